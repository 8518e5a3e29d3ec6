"""A reinforced concrete frame under an earthquake (`kind: rc-frame`)."""

from collections.abc import Callable
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from reassess.actions.action import Loading
from reassess.checks import suggestion
from reassess.errors import InputError, ModelError
from reassess.files import units
from reassess.mechanics.frame import model
from reassess.mechanics.frame.analysis import FrameAnalysis, analyse_frame
from reassess.mechanics.frame.eurocode8 import DETAILING
from reassess.mechanics.frame.n2 import GRAVITY, Spectrum, acceleration
from reassess.mechanics.materials import Faults, Steel
from reassess.mechanics.states import Limits
from reassess.schema.block import Input, resolve
from reassess.schema.fields import BarStrength, ConcreteStrength, SteelStrength, fixed, uncertain
from reassess.structures.base import Structure
from reassess.structures.check import KN, Lines, Spot
from reassess.structures.frame_parts import FrameSection, Site, Storey
from reassess.structures.modes import BENDING, SHEAR, Mode, bending_and_shear, default_errors
from reassess.structures.sketch import Sketch, View
from reassess.structures.state import State, limits_of
from reassess.types import Value, Values


def member_of(name: str, storey: int, section: str = "") -> str:
    """Return the name that a variable has in a storey, counted from 0, or in a section of it."""
    return f"{name}_{storey + 1}_{section}".removesuffix("_")


class RcFrame(Structure):
    """The frame is plane, stands on fixed bases, and is measured between centre lines."""

    kind = "rc-frame"
    scope = (
        "Four pushovers of a plane frame, with the N2 demand; rotations and shear by EN 1998-3, "
        "annex A. Joints, infills, foundations and the scatter between records are not checked."
    )

    bays: Annotated[
        list[Annotated[float, fixed(units.LENGTH, 500, 30_000)]], Field(min_length=1, max_length=30)
    ]
    """The spans of the bays, from left to right."""
    storeys: Annotated[list[Storey], Field(min_length=1, max_length=40)]
    """The storeys, from the ground up."""
    sections: dict[str, FrameSection]
    """The members' sections, under the names that `storeys` uses."""
    fc: ConcreteStrength
    """The concrete's cylinder strength, as a mean and not a characteristic value."""
    fy: BarStrength
    """The bars' yield strength, as a mean and not a characteristic value."""
    fu: SteelStrength | None = None
    """The bars' tensile strength, reached at a strain of 10%. No hardening, if left out."""
    Es: Annotated[float | str, uncertain(units.STRESS, 150_000, 250_000)] = 200_000.0
    """The bars' elastic modulus."""
    detailing: Literal["seismic", "not seismic", "smooth bars"]
    """The detailing of the members. Only seismic hoops confine. Smooth bars count as not seismic
    too."""
    rotation_share: Annotated[float, fixed(units.NUMBER, 0.1, 1)] = 0.75
    """The share of the ultimate rotation that may be used: 0.75 for significant damage, 1 for near
    collapse."""
    rotation_factor: Annotated[float | str, uncertain(units.NUMBER, 0.2, 5)] = 1.5
    """The factor that divides the mean ultimate rotation: 1.5 for primary members."""
    p_delta: bool = False
    """Whether the gravity loads act on the sway."""
    rigid_joints: bool = True
    """Whether members end at the joints' faces. Otherwise their hinges lie on the centre lines."""
    site: Site
    """The site, whose spectrum gives the earthquake."""
    shear_checked_elsewhere: bool = False
    """Whether to turn the check of shear off. The verdict is then for bending only."""

    @model_validator(mode="after")
    def _is_a_frame(self) -> Self:
        for number, storey in enumerate(self.storeys, 1):
            for names, count in (
                (storey.columns, len(self.bays) + 1),
                (storey.beams, len(self.bays)),
            ):
                if len(names) not in (1, count):
                    raise InputError(
                        f"storey {number} names {len(names)} sections for {count} members"
                    )
                for name in (name for name in names if name not in self.sections):
                    hint = suggestion(name, self.sections)
                    raise InputError(f"storey {number}: there is no section '{name}'; {hint}")
        roof = self.storeys[-1]
        if not (roof.beam_load or roof.column_load or roof.weight):
            raise InputError("the roof has no mass; give it a load or a weight")
        return self

    fallbacks = {"fu": "no hardening"}

    @property
    def used_sections(self) -> list[tuple[int, str]]:
        """Return each storey, counted from 0, paired with the name of each section that it has."""
        pairs = ((i, name) for i, s in enumerate(self.storeys) for name in (*s.columns, *s.beams))
        return list(dict.fromkeys(pairs))

    def geometry(self) -> model.Geometry:
        """Return the frame's geometry: its bays, its storeys and each member's section."""
        used, bays = self.used_sections, len(self.bays)

        def numbers(storey: int, names: list[str], count: int) -> list[int]:
            return [used.index((storey, str(name))) for name in np.resize(names, count)]

        return model.Geometry(
            bays=tuple(self.bays),
            heights=tuple(storey.height for storey in self.storeys),
            columns=[numbers(i, s.columns, bays + 1) for i, s in enumerate(self.storeys)],
            beams=[numbers(i, s.beams, bays) for i, s in enumerate(self.storeys)],
            p_delta=self.p_delta,
            rigid_joints=self.rigid_joints,
        )

    def properties(self, state: State) -> model.Properties:
        """Return the frame's properties in a state, whose factor on the loads is on `ag`."""
        values, factors = state.values, state.factors

        def within(storey: int, section: str = "") -> Callable[[Input], Value]:
            def value(entry: Input) -> Value:
                if not isinstance(entry, str):
                    return entry
                names = member_of(entry, storey, section), member_of(entry, storey), entry
                return next(values[name] for name in names if name in values)

            return value

        storeys = []
        for index, given in enumerate(self.storeys):
            value = within(index)
            steel = Steel(value(self.fy), value(self.Es), value(self.fu or self.fy), 0.1)
            loads = value(given.beam_load), value(given.column_load)
            weight = None if given.weight is None else value(given.weight)
            storeys.append(model.Storey(value(given.fc or self.fc), steel, *loads, weight))
        is_smooth = self.detailing == "smooth bars"
        confined = {"confined": float(self.detailing == "seismic")}
        strengths = [storey.fc or self.fc for storey in self.storeys]
        sections = [
            (i, own.fields(within(i, name), self.fy, strengths[i], is_smooth=is_smooth) | confined)
            for i, name in self.used_sections
            for own in [self.sections[name]]
        ]
        (soil, *corners), value = self.site.shape, within(0)
        share = self.rotation_share * DETAILING[self.detailing] / value(self.rotation_factor)
        site = dict(zip(("TB", "TC", "TD"), corners, strict=True)) | {
            "ground": value(self.site.ag) * soil * GRAVITY * factors.load,
            "amplification": self.site.amplification,
            "share": share * factors.of(BENDING),
            "shear": factors.of(SHEAR),
        }
        return model.Properties(storeys, sections, site)

    def modes(self) -> list[Mode]:
        """Return the two modes. The error of the rotations changes between 45 and 55 MPa."""
        fc = max(float(resolve(entry, self.means.values)) for entry in self.concretes)
        usual, strong = (default_errors()[f"chord rotation{it}"] for it in ("", " above 50 MPa"))
        rotation = usual.towards(strong, (fc - 45) / 10)
        return bending_and_shear(rotation, "cyclic shear", elsewhere=self.shear_checked_elsewhere)

    def doubts(self, loading: Loading) -> list[str]:
        has_laps = any(section.lap_length for section in self.sections.values())
        if not has_laps or self.detailing != "smooth bars":
            return []
        return [
            "The laps are of smooth bars, for which the rules are assumed. "
            "They are taken as straight unless a section says 'hooks: true'."
        ]

    def failing_loads(self, state: State, loading: Loading) -> Limits:
        """Return the factor on the site's earthquake that fails each sample in each mode."""
        geometry, modes = self.geometry(), len(self.checked)
        found = limits_of(
            lambda it: model.frame_limits(geometry, self.properties(it), it.size), state
        )
        return Limits(found.loads[:, :modes], found.places[:, :modes], found.problems)

    def faults(self, values: Values) -> Faults:
        return self.properties(State(values)).faults()

    def place(self, where: float) -> str:
        """Return the name of the member that has this number."""
        return self.geometry().names[int(where)]

    @property
    def concretes(self) -> list[Input]:
        entries = [storey.fc or self.fc for storey in self.storeys]
        own = [member_of(str(entry), index) for index, entry in enumerate(entries)]
        pairs = zip(own, entries, strict=True)
        return list(dict.fromkeys(name if name in self._means else entry for name, entry in pairs))

    def sizes(self, values: Values) -> dict[str, Value]:
        sections = self.properties(State(values)).sections
        fc = min(float(resolve(entry, values)) for entry in self.concretes)
        return {"fc": fc, "depth": max(float(fields["height"]) for _, fields in sections)}

    def explain(self, state: State, loading: Loading, mode: str, spot: Spot) -> Lines:
        properties = self.properties(state)
        analysis = analyse_frame(self.geometry(), properties)
        pushes, member = analysis.pushes, analysis.members.iloc[int(spot.place)]
        if not pushes["capacity"].all():
            raise ModelError("at this point the frame fails under gravity alone")
        if mode == BENDING:
            limit, event = "capacity", "a rotation is used up"
            rotation = min(member["hogging_ultimate_rotation"], member["sagging_ultimate_rotation"])
            own = {
                "the member's mean rotation at collapse, by eq. A.1 (%)": 100 * rotation,
                "the share of it that may be used, with $K_R$": properties.site["share"],
            }
        else:
            limit, event = "sheared", "a member fails in shear"
            shear = member["load"] * member["clear"] / 2
            resistance = min(member["strut"] + member["truss"], member["crushing"])
            own = {
                "the member's shear from its own load, $w L / 2$ (kN)": shear / KN,
                "its resistance to gravity by EN 1992-1-1, 6.2 (kN)": member["static"] / KN,
                "its resistance to cycles by eq. A.12, before it yields (kN)": resistance / KN,
            }
        push = pushes.loc[(pushes["demand"] / pushes[limit]).idxmax()]
        spectrum = Spectrum(*(float(properties.site[name]) for name in Spectrum._fields))
        response = acceleration(spectrum, push["period"])
        elastic = response * (push["period"] / (2 * np.pi)) ** 2
        return own | {
            "model error of the loads, $K_E$": state.factors.load,
            "soil's acceleration $K_E\\, a_g S$ (g)": spectrum.ground / GRAVITY,
            "period of the governing push, $T^*$ (s)": push["period"],
            "spectrum $S_e(T^*)$ (g)": response / GRAVITY,
            r"elastic displacement $d_e = S_e (T^* / 2\pi)^2$ (mm)": elastic,
            r"participation $\Gamma$": push["gamma"],
            "factor for short periods, $c$": push["demand"] / (push["gamma"] * elastic),
            r"demand at the roof, $d = c\, \Gamma d_e$ (mm)": push["demand"],
            f"model error in {mode}, $K_R$": state.factors.of(mode),
            f"with it, the pushover's roof displacement when {event}, $d_u$ (mm)": push[limit],
            "demand over capacity, $d / d_u$": np.divide(push["demand"], push[limit]),
        }

    def outline(self, values: Values, loading: Loading) -> Sketch:
        return self.sketch_of(analyse_frame(self.geometry(), self.properties(State(values))))

    def sketch_of(self, analysis: FrameAnalysis) -> Sketch:
        """Return the frame with the hinges of its governing push, and the member that gives out."""
        view, geometry = View(), self.geometry()
        xs, ys = (np.append(0, np.cumsum(it)) / 1e3 for it in (geometry.bays, geometry.heights))
        members = analysis.members.itertuples()
        for place, member in zip(geometry.layout.places, members, strict=True):
            i, s = place["position"], place["storey"]
            start = np.array([xs[i], ys[s if place["lean"] else s + 1]])
            end = np.array([xs[i if place["lean"] else i + 1], ys[s + 1]])
            role = "failed" if member.usage > 0.999 else "member"
            view.add("line", tuple(start), tuple(end), role=role)
            for share, plastic in ((0.1, member.plastic_start), (0.9, member.plastic_end)):
                if plastic:
                    view.add("dot", tuple(start + share * (end - start)), role="load")
        view.add("line", (-0.5, 0), (xs[-1] + 0.5, 0))
        for left, right in pairwise(xs):
            view.add("dimension", (left, -0.6), (right, -0.6), text=f"{right - left:.3g} m")
        for low, high in pairwise(ys):
            view.add("dimension", (-1, low), (-1, high), text=f"{high - low:.3g} m")
        key = "Dots are plastic hinges; the red member gives out."
        return Sketch(f"The frame as drawn, at its capacity in bending. {key}", [view], height=4.2)
