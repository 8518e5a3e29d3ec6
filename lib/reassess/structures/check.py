"""A resistance against an effect: the load that fails a section, and the lines of a hand check."""

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

import numpy as np

from reassess.actions.action import Loading
from reassess.files.units import parse_unit
from reassess.markup import literal
from reassess.schema.block import resolve
from reassess.structures.state import Factors, State
from reassess.types import Array, Value

#: Each line's words and formula in Markdown, with its value in the unit that ends the text.
Lines: TypeAlias = Mapping[str, Value]
KN, KNM = 1e3, 1e6


class Effect(NamedTuple):
    """An effect is that of the `permanent` loads, and that of each unit of the `imposed` load.

    Both are in N and mm, and positive where they use up the resistance. A hand check shows them in
    `unit`. For several sections, they have a row for each, and `places` says where those are, in mm
    from the left end.
    """

    permanent: Value
    imposed: Value
    unit: str
    places: Value = -1.0


class Check(NamedTuple):
    """A check holds a mode's `resistance` in N and mm against an `effect`, with no factors.

    `lines` has the steps to that resistance for the hand check: each one's words and unit in
    Markdown, with its value in that unit.
    """

    resistance: Value
    effect: Effect
    lines: Lines = {}

    def failing(self, factors: Factors, mode: str) -> Array:
        """Return the imposed load (K_R R / K_E - E_G) / E_Q, by section and then by sample."""
        spare = factors.reduced(self.resistance, mode) - self.effect.permanent
        with np.errstate(divide="ignore", invalid="ignore"):
            loads = spare / np.abs(np.maximum(self.effect.imposed, 0))
        return np.atleast_2d(np.where(spare <= 0, 0.0, loads))

    def least(self, factors: Factors, mode: str) -> tuple[Array, Array]:
        """Return the imposed load that fails each sample at its weakest section, and that place."""
        loads = self.failing(factors, mode)
        return loads.min(axis=0), np.ravel(self.effect.places)[loads.argmin(axis=0)]

    def explained(self, state: State, loading: Loading, mode: str) -> Lines:
        """Return the whole hand check of one sample, at the section that fails first."""
        loads, (_, size, _) = self.failing(state.factors, mode), parse_unit(self.effect.unit)

        def there(value: Value) -> Value:
            return np.asarray(np.broadcast_to(value, loads.shape).flat[loads.argmin()])

        permanent, imposed = map(there, self.effect[:2])
        load = resolve(loading.entry, state.values)
        spare = there(state.factors.reduced(self.resistance, mode))
        name, label = self.effect.unit or "-", f" ({loading.unit.label})" * bool(loading.unit.label)
        factor = loading.rising.lasting
        lasting = {"the lasting factor on it": resolve(factor, state.values)} if factor != 1 else {}
        return {text: there(value) for text, value in self.lines.items()} | {
            f"effect of the permanent loads, $E_G$ ({name})": permanent / size,
            f"imposed load $Q${label}": load / loading.unit.size,
            **lasting,
            f"its effect $E_Q$ ({name})": imposed * load / size,
            f"model error in {literal(mode)}, $K_R$": there(state.factors.of(mode)),
            "model error of the loads, $K_E$": state.factors.load,
            "use, $K_E (E_G + E_Q) / K_R R$": (permanent + imposed * load) / spare,
            f"imposed load that fails it, by hand: $Q (K_R R / K_E - E_G) / E_Q${label}": (
                (spare - permanent) / imposed / loading.unit.size
            ),
        }


class Spot(NamedTuple):
    """A hand check is made at the `place` and under the arrangement that are worst for a `state`.

    `failing` is the imposed load at which the full model fails the sample that is being checked.
    """

    state: State
    place: float
    failing: float
