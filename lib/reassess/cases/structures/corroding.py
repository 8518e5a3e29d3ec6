"""How the bars of a slab or a beam corrode."""

from typing import Annotated, Literal, TypeAlias

import numpy as np

from reassess.cases.fields import Block, fixed, uncertain
from reassess.files import units
from reassess.mechanics import corrosion
from reassess.probability.families import Gumbel
from reassess.probability.marginal import Marginal
from reassess.types import Value, Values

#: Among the variables' values: the years since the outermost steel began to corrode, the years by
#: which the bars follow the stirrups, and the deepest pit. No variable can have these names.
CORRODED, LAG, PIT = "years of corrosion", "years between stirrups and bars", "pitting factor"
SectionLoss: TypeAlias = Annotated[float | str, uncertain(units.NUMBER, 0, 0.95)]


class Corroding(Block):
    """The keys of a `structure` block on how its steel is lost."""

    corrosion: Literal["pitting", "uniform"] | None = None
    """Left out, the verdict takes `pitting`, and `margin(years)` the `uniform` law."""
    pitting_length: Annotated[float, fixed(units.LENGTH, 20, 1e5)] = 500.0
    """The length of bar, about the critical section, whose deepest pit counts."""

    @property
    def pit_variables(self) -> dict[str, Marginal]:
        """The deepest pit, unless the corrosion is uniform."""
        sd = np.pi / np.sqrt(6) / corrosion.PIT_RATES[1]
        return {} if self.corrosion == "uniform" else {PIT: Gumbel(mean=corrosion.MEAN_PIT, sd=sd)}

    def pits(self, values: Values, *, is_measured: bool) -> bool:
        """Whether a loss comes with pits. One that `is_measured` does so in every call."""
        return self.corrosion == "pitting" or (
            not self.corrosion and (PIT in values or is_measured)
        )

    def force_left(
        self, loss: Value, diameter: Value, bars: Value, values: Values, *, is_measured: bool
    ) -> Value:
        """The share of some bars' yield force that is left after a mean loss of their area."""
        if not self.pits(values, is_measured=is_measured):
            return 1 - loss
        factor = corrosion.pit_factor(
            values.get(PIT, corrosion.MEAN_PIT), diameter, self.pitting_length, bars
        )
        return corrosion.force_left(loss, factor)


def mean_loss(diameter: Value, measured: Value, current: Value, years: Value) -> Value:
    """The share of a bar's area that is gone: a `measured` one, and then the years' on top."""
    start = diameter * np.sqrt(1 - np.clip(measured, 0, 1))
    return 1 - (corrosion.bar_diameter(start, current, years) / diameter) ** 2
