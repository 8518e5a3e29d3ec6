"""The state of a structure: its variables' values, its model uncertainties and its corrosion."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reassess.mechanics.states import Limits
from reassess.runs.workers import over_blocks
from reassess.structures.modes import BENDING, SHEAR
from reassess.structures.spans import OWN_PART
from reassess.types import Value, Values

BLOCK = 2048  # samples at a time, which bounds the memory


class Factors(NamedTuple):
    """These model uncertainties act on the effects of all loads, and on each mode's resistance."""

    load: Value = 1.0
    resistance: Mapping[str, Value] = {}

    def of(self, mode: str) -> Value:
        """Return the factor on the resistance in a mode."""
        return self.resistance.get(mode, 1.0)

    def reduced(self, resistance: Value, mode: str) -> Value:
        """Return the load effect that uses up a resistance in a mode, K_R R / K_E."""
        return self.of(mode) * resistance / self.load

    def on_loads(self) -> "Factors":
        """Return the same factors as a nonlinear model takes them, with none left on bending.

        Weakening a whole structure by K_R is the same as raising every load on it by 1 / K_R.
        """
        bending = self.of(BENDING)
        return Factors(self.load / bending, {SHEAR: self.of(SHEAR) / bending})


class State(NamedTuple):
    """A state holds samples of a structure. Each entry is a number, or an array over the samples.

    `values` has the variables by name, in N, mm and MPa, and `factors` the model uncertainties.
    The outermost steel has corroded for `years`, and the bars behind it for `lag` years less.
    """

    values: Values
    factors: Factors = Factors()
    years: Value = 0.0
    #: The bars' lag in years; None outside a verdict, where only steel with a diameter corrodes.
    lag: Value | None = None

    @property
    def size(self) -> int:
        """Return the number of samples."""
        load, resistance = self.factors
        return max(map(np.size, (*self.values.values(), load, *resistance.values(), self.years)))

    @property
    def exact(self) -> "State":
        """Return the same samples with no model uncertainty."""
        values = {n: x for n, x in self.values.items() if not n.startswith(OWN_PART)}
        return self._replace(values=values, factors=Factors())

    def rows(self, chosen: slice | NDArray[np.intp]) -> "State":
        """Return some of the samples."""

        def part(x: Value) -> Value:
            return np.ravel(x)[chosen] if np.size(x) > 1 else x

        values, resistance = (
            {n: part(x) for n, x in it.items()} for it in (self.values, self.factors.resistance)
        )
        lag = None if self.lag is None else part(self.lag)
        return State(values, Factors(part(self.factors.load), resistance), part(self.years), lag)


def limits_of(analyse: Callable[[State], Limits], state: State) -> Limits:
    """Return the limits of all samples, analysed a block at a time."""
    return Limits.joined(found for _, found in over_blocks(analyse, state.rows, state.size, BLOCK))
