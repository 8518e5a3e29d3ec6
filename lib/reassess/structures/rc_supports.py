"""A beam's supports, and what follows if they cannot pull."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import model_validator

from reassess.actions.action import Loading
from reassess.errors import InputError
from reassess.files import units
from reassess.markup import number
from reassess.mechanics.beam.model import Restraint
from reassess.mechanics.beam.statics import Load, Support
from reassess.schema.block import Block, resolve
from reassess.schema.fields import uncertain
from reassess.structures.beam import SIDE, Beam
from reassess.structures.check import KN, KNM, Check, Effect
from reassess.structures.state import State
from reassess.types import Array, Values

OVERTURNING = "overturning"
HARMLESS = 1e-15  # of the length; the arm of a load that never tips the beam, to keep all finite
WEIGHTLESS = 1.0  # N mm; a beam with no weight still stands until a load tips it


class SupportBlock(Block):
    """A support is `pin`, `roller`, `fixed` or `free`, or a mapping with springs."""

    kind: Literal["pin", "roller", "fixed", "free"] = "pin"
    """The kind of support. At least one must be a `pin` or `fixed`. The tip of a cantilever is
    `free`."""
    vertical_stiffness: Annotated[float | str, uncertain(units.LINE_FORCE, 1, 1e12)] | None = None
    """The stiffness of the support's vertical spring; rigid if left out."""
    rotational_stiffness: Annotated[float | str, uncertain(units.MOMENT, 1e3, 1e18)] | None = None
    """The stiffness of the support's rotational spring, such as `500 kN m/rad`. If it is left out,
    a fixed support is rigid and any other turns freely."""
    free_rotation: Annotated[float | str, uncertain(units.NUMBER, 0, 0.1)] = 0.0
    """The rotation, either way, before the support takes any moment."""
    direct: bool = False
    """Whether the beam's end rests on top of this support, whose pressure then clamps the bottom
    bars. Their `end_anchorage` is assumed to count one and a half times."""

    @model_validator(mode="before")
    @classmethod
    def _from_word(cls, given: object) -> object:
        return {"kind": given} if isinstance(given, str) else given

    @model_validator(mode="after")
    def _gap_has_a_restraint(self) -> Self:
        if self.free_rotation and not self.support.rotation:
            raise InputError("free_rotation needs 'kind: fixed' or a rotational_stiffness")
        return self

    @property
    def support(self) -> Support:
        """Return which movements the support resists: vertical ones, rotation, both or neither."""
        return Support(
            vertical=self.kind != "free" or self.vertical_stiffness is not None,
            rotation=self.kind == "fixed" or self.rotational_stiffness is not None,
        )

    def restraint(self, values: Values) -> Restraint:
        """Return the support's springs and free rotation for these values of the variables."""
        entries = self.vertical_stiffness or np.inf, self.rotational_stiffness or np.inf
        return Restraint(*(resolve(entry, values) for entry in (*entries, self.free_rotation)))


def pivots(beam: Beam) -> list[tuple[float, int]]:
    """Return each support about which an overhang could tip the beam, and the way it would turn."""
    supports, at = (elastic := beam.elastic).supports, elastic.supports_at
    if any(support.rotation for support in supports):
        return []
    held = at[[support.vertical for support in supports]]
    sides = (held[0], -1, supports[0]), (held[-1], 1, supports[-1])
    return [(float(x), way) for x, way, outermost in sides if not outermost.vertical]


def overturning(beam: Beam, state: State, loading: Loading) -> Check:
    """Return the moment that holds a beam down against that which tips it, about each pivot.

    A spread load that may be absent does not count where it helps.
    """
    beams, rows = beam.placings(loading), []
    sized = list(
        zip(beams[0].permanent_sizes(state.values), beams[0].unit_permanent_loads, strict=True)
    )
    per_unit = loading.rising.per_unit(state.values, beam.length)
    for pivot, way in pivots(beam):
        tipping = holding = np.zeros(state.size)
        for size, load in sized:
            tips, holds = _moments(load, pivot, way)
            tipping, holding = tipping + size * tips, holding + size * holds
        rising = max(
            sum(
                tips - holds * (load.start == load.end or load in placed.pattern.fixed)
                for load in loads
                for tips, holds in [_moments(load, pivot, way)]
            )
            for placed in beams
            for loads in placed.arrangements
        )
        rising = max(rising, HARMLESS * beam.length)
        rows.append((holding + WEIGHTLESS, tipping, np.full(state.size, rising * per_unit)))
    holding, tipping, imposed = np.swapaxes(rows, 0, 1)
    places = np.array([pivot for pivot, _ in pivots(beam)])
    lines = {"moment of the permanent loads that holds the beam down, $R$ (kN m)": holding / KNM}
    return Check(holding, Effect(tipping, imposed, "kN m", places), lines)


def _moments(load: Load, pivot: float, way: int) -> tuple[float, float]:
    """Return the moments about a pivot of a load's parts beyond it and behind it."""
    near, far = sorted(way * (x - pivot) for x in (load.start, load.end))
    if near == far:
        return load.force * max(near, 0), load.force * max(-near, 0)
    half = load.force / (far - near) / 2
    return half * (max(far, 0) ** 2 - max(near, 0) ** 2), half * (
        min(near, 0) ** 2 - min(far, 0) ** 2
    )


def about_pulls(beam: Beam, loading: Loading, *, held_down: bool) -> Iterator[str]:
    """Yield a caution for each support that would pull before the beam fails, at the means."""
    elastic, means, loaded = beam.elastic, beam.means, beam.loaded(loading)
    loose = [i for i, it in enumerate(elastic.supports) if it.vertical and not it.rotation]
    if len(beam.span_lengths) == 1 and not any(it.rotation for it in elastic.supports):
        return

    sides = np.add.outer(elastic.supports_at[loose], [-SIDE, SIDE]).ravel()

    @cache
    def of_one(load: Load) -> Array:
        return np.asarray(np.diff(elastic.effects(sides, [load])[1])[::2])

    def reactions(loads: Sequence[Load]) -> Array:
        return np.asarray(sum(map(of_one, loads), np.zeros(len(loose))))

    per_unit = loading.rising.per_unit(means.values, beam.length)
    standing = reactions(beam.standing_loads(means.values, loading))
    lifting = -per_unit * np.min([reactions(it) for it in loaded.arrangements], axis=0)
    failing = float(np.min(beam.failing_loads(means, loading).loads))
    mean, unit = float(resolve(loading.entry, means.values)), loading.unit
    for index, weight, rate in zip(loose, standing, lifting, strict=True):
        if not (most := max(rate, 0) * 1.001 * failing - weight) > 1:
            continue
        when = "under the permanent loads"
        if weight > 0:
            when = f"once the imposed load passes {number(weight / rate / unit.size)} {unit.label}"
        if held_down:
            usual, most = (number(max(x, 0) / KN) for x in (rate * mean - weight, most))
            yield (
                f"Support {index + 1} must hold the beam down {when.strip()}. Elastically, it "
                f"pulls with {usual} kN under the mean loads, and {most} kN when the beam fails. "
                "Its ties are not checked; make sure that they hold the larger force."
            )
        else:
            yield (
                f"Support {index + 1} lifts {when.strip()}, and the verdict counts on no pull from "
                "it. If the beam is tied down there, say 'held_down: true'."
            )
