"""The tendons of a beam or of a deck's girder, and what all prestressed members share."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from reassess.errors import InputError
from reassess.files import units
from reassess.mechanics.corrosion import embrittled
from reassess.mechanics.materials import Steel
from reassess.mechanics.prestress import tendon as rules
from reassess.mechanics.prestress.member import DEEP, Gross, Phase, Prestressed
from reassess.mechanics.slab import bar_area
from reassess.probability.families import Normal
from reassess.probability.marginal import Marginal
from reassess.schema.block import Block, resolve
from reassess.schema.fields import SteelStrength, fixed, uncertain, whole
from reassess.schema.priors import LOSS, PRESTRESSING
from reassess.structures.corroding import Corroding, SectionLoss, mean_loss
from reassess.structures.rc_section import DISTANCE, TRACE, SteelArea
from reassess.structures.state import State
from reassess.types import Value, Values

#: The variable for the true losses over the estimated ones, with the JCSS's scatter.
LOSSES, LOSSES_ERROR = "error of the losses", Normal(mean=1, cov=0.3)
MOST_LOSS = 0.8
#: A duct that is not given has this many times its steel's area, up to a diameter in mm and a share
#: of its web; all assumed.
DUCT_AREA, WIDEST_DUCT, MOST_OF_WEB = 2.5, 100.0, 0.6
Depth = Annotated[float | str, uncertain(*DISTANCE, "effective depth")]


class TendonBlock(Block):
    """Bonded tendons follow a parabola. Depths count from the precast concrete's top."""

    area: SteelArea
    """The area of all the tendons' steel at this depth."""
    depth: Depth
    """The tendons' depth at midspan."""
    end_depth: Depth | None = None
    """The tendons' depth at the supports. They are straight if it is left out."""
    stress: SteelStrength
    """The tendons' prestress before the losses."""
    loss: Annotated[float | str, uncertain(units.NUMBER, 0, MOST_LOSS, LOSS)] | None = None
    """The share of the prestress that is lost. `20% as drawn` gives it the JCSS's scatter."""
    fu: Annotated[float | str, uncertain(units.STRESS, 100, 2500, PRESTRESSING)]
    """The tendons' tensile strength as a mean, or their grade, such as `Y1860`."""
    fy: SteelStrength | None = None
    """The tendons' 0.1% proof stress."""
    form: Literal["strand", "wire"] = "strand"
    """The form of the steel: strands of seven wires, or single indented wires."""
    relaxation: Literal["normal", "low"] = "normal"
    """The steel's relaxation, for estimated losses. Modern steels have a low one."""
    Es: Annotated[float | str, uncertain(units.STRESS, 150_000, 220_000)] = 195_000.0
    """The tendons' elastic modulus."""
    rupture_strain: Annotated[float | str, uncertain(units.NUMBER, 0.01, 0.2)] = 0.035
    """The strain at which a tendon breaks."""
    bonded: bool = True
    """Whether the tendons are bonded along their length. Only those that are can be assessed."""
    pretensioned: bool = False
    """Whether bond alone anchors the tendons. Otherwise they have anchors, and grouted ducts."""
    diameter: Annotated[float, fixed(units.LENGTH, 2, 40)] | None = None
    """The diameter of one strand or wire. Tendons that are pretensioned or that corrode need it."""
    end_anchorage: Annotated[float, fixed(units.LENGTH, 0, 5000)] = 200.0
    """The length by which pretensioned tendons run on past the face of each support."""
    duct: Annotated[float, fixed(units.LENGTH, 0, 300)] | None = None
    """The outer diameter of a duct. Half of it is taken off the web, where it lies in that."""
    ducts: Annotated[int, whole(1, 50)] | None = None
    """The number of ducts that lie side by side."""
    section_loss: SectionLoss = 0.0
    """The share of `area` that is lost today at the worst section, with any broken wires."""

    @model_validator(mode="after")
    def _can_be_assessed(self) -> Self:
        if not self.bonded:
            raise InputError(
                "unbonded and external tendons cannot be assessed: their stress at failure depends "
                "on the whole member's deflection, which the model does not follow"
            )
        if self.pretensioned and not self.diameter:
            raise InputError("pretensioned tendons need their diameter, for their bond")
        unused = {"duct", "ducts"} if self.pretensioned else {"end_anchorage"}
        if given := unused & self.model_fields_set:
            raise InputError(
                f"tendons take no {min(given)} with `pretensioned: {self.pretensioned}`"
            )
        return self

    def fallback(self, key: str) -> str:
        ducts = {"duct": "assumed from the steel's area", "ducts": "one in each web"}
        return {
            "loss": "estimated by EN 1992-1-1, with a CoV of 30%",
            "fy": f"{rules.FORMS[self.form].proof} $f_u$",
            **({} if self.pretensioned else ducts),
        }.get(key, "")

    def as_stressed(self, values: Values, first: Phase, webs: int, factor: float) -> rules.Tendon:
        """Return the tendon before any loss, with its strengths over `factor`."""
        it, form, width = self.resolved(values), rules.FORMS[self.form], first.rectangles[0][2]
        fy = form.proof * it.fu if self.fy is None else it.fy
        steel = Steel(fy / factor, it.Es, it.fu / factor, it.rupture_strain)
        depths = it.depth, it.depth if self.end_depth is None else it.end_depth
        height = np.max(np.broadcast_arrays(*(b for _, b, _ in first.rectangles)), axis=0)
        # No tail of a tolerance passes the formwork. A wrong drawing is refused, at the means.
        middle, end = (np.clip(x, 1, height - 1) if np.ndim(x - height) else x for x in depths)
        found = rules.Tendon(it.area, it.stress, steel, middle, end)
        if self.pretensioned:
            fc = first.concrete.fc
            return found._replace(
                bond=rules.bond_of(form, it.diameter, it.stress, fc, it.end_anchorage)
            )
        count = self.ducts or webs
        if self.duct is not None:
            return found._replace(duct=self.duct, ducts=count * bool(self.duct))
        duct = np.sqrt(4 / np.pi * DUCT_AREA * np.abs(it.area) / count)
        duct = np.minimum(np.minimum(duct, WIDEST_DUCT), MOST_OF_WEB * width / count)
        return found._replace(duct=duct, ducts=count, lowest=DEEP * height)

    def loss_in_time(self, state: State, current: Value) -> Value:
        """Return the mean share of its area that a wire loses, under a current in µA/cm²."""
        years = np.maximum(state.years - (0.0 if state.lag is None else state.lag), 0)
        return mean_loss(self.wire, 0.0, current, years)

    def corroded(self, tendon: rules.Tendon, state: State, how: "Prestressing") -> rules.Tendon:
        """Return what corrosion has left of the tendon, which breaks sooner for it."""
        today = np.clip(resolve(self.section_loss, state.values), 0, 1)
        coming = self.loss_in_time(state, how.current(state.values))
        if not np.any(today + coming):
            return tendon
        wires = tendon.area / bar_area(self.wire)
        left = (1 - today) * how.force_left(
            coming, self.wire, wires, state.values, is_measured=False
        )
        steel = (
            tendon.steel if how.corrosion == "uniform" else embrittled(tendon.steel, today + coming)
        )
        return tendon._replace(area=tendon.area * np.maximum(left, TRACE), steel=steel)

    @property
    def wire(self) -> float:
        """Return the diameter in mm of one wire, which is a third of a strand's."""
        return (self.diameter or 15.0) / (3 if self.form == "strand" else 1)


class Prestressing(Corroding):
    """These keys of a `structure` block say how it is prestressed."""

    tendons: Annotated[list[TendonBlock], Field(min_length=1, max_length=20)]
    """The tendons of the beam, or of each girder."""
    humidity: Annotated[float, fixed(units.NUMBER, 0.2, 1)] = 0.5
    """The air's relative humidity, for estimated losses. It is about 80% outdoors."""

    @abstractmethod
    def phases(self, state: State) -> Sequence[Phase]:
        """Return the member's phases of construction, each with the even load that comes on it."""

    @property
    @abstractmethod
    def web_count(self) -> int:
        """Return the number of the member's webs."""

    @property
    def slips_in_bending(self) -> bool:
        """Return whether a tendon's slip counts in bending, since shear is checked elsewhere."""
        is_elsewhere = any(mode.elsewhere for mode in self.modes())
        return is_elsewhere and any(it.pretensioned for it in self.tendons)

    def stressed(self, state: State, tendon_factor: float = 1.0) -> Prestressed:
        """Return the member with its tendons after all losses, and as yet with no other steel.

        The member stands, so a sample whose concrete is too weak for the prestress has shed the
        excess by creep. One that is overstressed even at its means gets no such relief.
        """
        member = self._after_losses(state, tendon_factor)
        excess = member.overstress
        if not np.any(excess > 1) or self._after_losses(self.means, 1.0).overstress > 1:
            return member
        tendons = [it._replace(stress=it.stress / np.maximum(excess, 1)) for it in member.tendons]
        return replace(member, tendons=tendons)

    def _after_losses(self, state: State, tendon_factor: float) -> Prestressed:
        phases, values, tendons = self.phases(state), state.values, []
        for given in self.tendons:
            own = given.as_stressed(values, phases[0], self.web_count, tendon_factor)
            if (loss := resolve(given.loss, values)) is None:
                loss = np.clip(self.estimated_loss(given) * values.get(LOSSES, 1.0), 0, MOST_LOSS)
            tendons.append(
                given.corroded(own._replace(stress=own.stress * (1 - loss)), state, self)
            )
        span = sum(self.span_lengths)
        return Prestressed(span, phases, tendons, slips_in_bending=self.slips_in_bending)

    def estimated_loss(self, given: TendonBlock) -> float:
        """Return the share of its stress that a tendon loses by EN 1992-1-1, at the means."""
        first, values, span = self.phases(self.means)[0], self.means.values, sum(self.span_lengths)
        own, *every = (
            it.as_stressed(values, first, self.web_count, 1.0) for it in (given, *self.tendons)
        )
        area, centroid, inertia, _ = Gross.of(first.rectangles)
        flexible = [
            1 / area + (own.depth - centroid) * (it.depth - centroid) / inertia for it in every
        ]
        restraint = sum(it.area * unit for it, unit in zip(every, flexible, strict=True))
        pressed = sum(it.area * it.stress * unit for it, unit in zip(every, flexible, strict=True))
        pressed -= first.load * span**2 / 8 * (own.depth - centroid) / inertia
        tops, bottoms, widths = np.array(sorted(first.rectangles), dtype=float).T
        faces = np.abs(np.diff(widths, prepend=0, append=0)).sum()
        thickness = 2 * area / (2 * (bottoms - tops).sum() + faces)
        terms = first.concrete.fc, max(float(pressed), 0.0), restraint, thickness, self.humidity
        return rules.estimated_loss(
            own, span, rules.Surroundings(*map(float, terms)), given.relaxation
        )

    @property
    def own_variables(self) -> dict[str, Marginal]:
        is_estimated = any(it.loss is None for it in self.tendons)
        return {**super().own_variables, **({LOSSES: LOSSES_ERROR} if is_estimated else {})}

    def require_tendons(self) -> None:
        """Raise an `InputError` if the member cannot be built as its means give it."""
        with np.errstate(all="ignore"):
            faults = self.stressed(self.means).faults()
        for fault in (text for text, where in faults.items() if np.any(where)):
            raise InputError(
                fault.replace(": it", "").replace("its stress", "its stress after losses")
            )

    def tendon_doubts(self) -> Iterator[str]:
        """Yield the cautions on what is assumed of the tendons."""
        member = self.stressed(self.means)
        for number, (given, own) in enumerate(zip(self.tendons, member.tendons, strict=True), 1):
            name = f"tendon {number}" if self.tendons[1:] else "the tendons"
            if given.loss is None:
                yield (
                    f"The losses of {name} are estimated at {self.estimated_loss(given):.0%}, for "
                    f"{given.relaxation} relaxation and a humidity of {self.humidity:.0%}."
                )
            elif not isinstance(given.loss, str):
                yield (
                    f"The losses of {name} are taken as certain. They scatter by about 30%; to "
                    f"allow for that, write '{given.loss:.0%} as drawn'."
                )
            if own.bond:
                yield (
                    f"The prestress of {name} builds up over {own.bond.transfer:.0f} mm, from "
                    f"{given.end_anchorage:.0f} mm beyond the support. A slip counts as a failure "
                    f"in {'bending' if self.slips_in_bending else 'shear'}."
                )
        if not all(it.pretensioned for it in self.tendons):
            yield (
                "Tendons that are not pretensioned are taken to have sound anchors, and ducts "
                "that are fully grouted. Voids in the grout are not seen."
            )
