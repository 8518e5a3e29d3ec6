"""How the bars of a slab or a beam corrode."""

from typing import Annotated, Literal, TypeAlias

import numpy as np

from reassess.files import units
from reassess.mechanics import corrosion
from reassess.probability.families import Gumbel
from reassess.probability.marginal import Marginal
from reassess.schema.block import Block
from reassess.schema.fields import fixed, uncertain
from reassess.types import Value, Values

#: The variable for the deepest pit. No variable of a case can have this name.
PIT = "pitting factor"
SectionLoss: TypeAlias = Annotated[float | str, uncertain(units.NUMBER, 0, 0.95)]


class Corroding(Block):
    """These keys of a `structure` block say how its steel is lost."""

    corrosion: Literal["pitting", "uniform"] | None = None
    """The kind of corrosion. If it is left out, the verdict takes `pitting`, and `margin(years)`
    the `uniform` law."""
    pitting_length: Annotated[float, fixed(units.LENGTH, 20, 1e5)] = 500.0
    """The length of bar, about the critical section, whose deepest pit counts."""

    fallbacks = {"corrosion": "pitting, where steel is lost"}

    @property
    def corrodes_how(self) -> str:
        """Return in words how the verdict lets the steel corrode."""
        return "uniformly" if self.corrosion == "uniform" else "with pits"

    @property
    def pit_variables(self) -> dict[str, Marginal]:
        """Return the variable for the deepest pit, or none if the corrosion is uniform."""
        sd = np.pi / np.sqrt(6) / corrosion.PIT_RATES[1]
        return {} if self.corrosion == "uniform" else {PIT: Gumbel(mean=corrosion.MEAN_PIT, sd=sd)}

    def pits(self, values: Values, *, is_measured: bool) -> bool:
        """Return whether a loss of steel comes with pits.

        Unless the corrosion is `uniform`, a loss that `is_measured` does so in every call.
        """
        return self.corrosion == "pitting" or (
            not self.corrosion and (PIT in values or is_measured)
        )

    def force_left(
        self, loss: Value, diameter: Value, bars: Value, values: Values, *, is_measured: bool
    ) -> Value:
        """Return the share of some bars' yield force that is left after a mean loss of area."""
        if not self.pits(values, is_measured=is_measured):
            return 1 - loss
        factor = corrosion.pit_factor(
            values.get(PIT, corrosion.MEAN_PIT), diameter, self.pitting_length, bars
        )
        return corrosion.force_left(loss, factor)


def mean_loss(diameter: Value, measured: Value, current: Value, years: Value) -> Value:
    """Return the share of a bar's area that is gone: the `measured` loss, and then the years'."""
    start = diameter * np.sqrt(1 - np.clip(measured, 0, 1))
    return 1 - (corrosion.bar_diameter(start, current, years) / diameter) ** 2
