"""How the bars of a slab or a beam corrode."""

from typing import Annotated, Literal, Self, TypeAlias

import numpy as np

from reassess.files import units
from reassess.mechanics import corrosion
from reassess.probability.families import Gumbel, Lognormal
from reassess.probability.marginal import Marginal
from reassess.schema.block import resolve
from reassess.schema.fields import Multiplier, fixed, uncertain
from reassess.structures.base import Structure
from reassess.structures.modes import BENDING, default_errors
from reassess.types import Value, Values

#: The variables for the deepest pit and for the error of the model of pitting. No variable of a
#: case can have these names.
PIT, PIT_ERROR = "pitting factor", "model error in pitting"
#: The loss from which that error acts in full. The scatter of tested beams grows up to about here.
FULL_ERROR = 0.07
SectionLoss: TypeAlias = Annotated[float | str, uncertain(units.NUMBER, 0, 0.95)]


class Corroding(Structure):
    """These keys of a `structure` block say how its steel is lost."""

    corrosion: Literal["pitting", "uniform"] | None = None
    """The kind of corrosion. If it is left out, the verdict takes `pitting`, and `margin(years)`
    the `uniform` law."""
    pitting_length: Annotated[float, fixed(units.LENGTH, 20, 1e5)] = 500.0
    """The length of bar, about the critical section, whose deepest pit counts."""

    pitting_error: Multiplier | None = None
    """The model uncertainty of the force that pitted steel keeps. It acts in full from a loss of
    7%, and not at all on sound steel. If it is left out, the verdict takes that of tested beams,
    unless the case gives its own factor on bending, which then stands for both."""

    fallbacks = {"corrosion": "pitting, where steel is lost"}

    def fallback(self, key: str) -> str:
        if key == "pitting_error" and PIT_ERROR in self.pit_variables:
            mean, cov, source, *_ = default_errors()["pitting"]
            return f"lognormal with a mean of {mean:.2f} and a CoV of {cov:.0%}, from {source}"
        return super().fallback(key)

    @property
    def corrodes_how(self) -> str:
        """Return in words how the verdict lets the steel corrode."""
        return "uniformly" if self.corrosion == "uniform" else "with pits"

    @property
    def pit_variables(self) -> dict[str, Marginal]:
        """Return the variables of pitting, or none if no steel is lost or it is lost uniformly."""
        if self.corrosion == "uniform" or not (self.corrosion_knots or self.has_section_loss):
            return {}
        sd, error = np.pi / np.sqrt(6) / corrosion.PIT_RATES[1], default_errors()["pitting"]
        found: dict[str, Marginal] = {PIT: Gumbel(mean=corrosion.MEAN_PIT, sd=sd)}
        if self.pitting_error is None and BENDING not in self._own_errors:
            found[PIT_ERROR] = Lognormal(mean=error.mean, cov=error.cov)
        return found

    @property
    def own_variables(self) -> dict[str, Marginal]:
        return self.pit_variables

    @property
    def without_pits(self) -> Self:
        """Return a copy that loses its steel uniformly, as the code's check takes it."""
        return self.model_copy(update={"corrosion": "uniform"})

    def current(self, values: Values) -> Value:
        """Return the corrosion current in µA/cm² when corrosion starts, or 0 if there is none."""
        return 0.0

    def pitting_doubts(self) -> list[str]:
        """Return a caution if the steel pits, and nothing stands for the error of that model."""
        if list(self.pit_variables) != [PIT] or self.pitting_error is not None:
            return []
        return [
            "The case's own factor on bending is taken to hold the error of pitting too. Corroded "
            "beams scatter far more than sound ones; if it does not allow for that, leave it out "
            "or give a pitting_error."
        ]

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
        given = self.pitting_error
        error = values.get(PIT_ERROR, 1.0) if given is None else resolve(given, values)
        left = corrosion.force_left(loss, factor) * error ** np.minimum(loss / FULL_ERROR, 1)
        return np.minimum(left, 1 - loss)  # no error brings back steel that is gone


class CorrodingInTime(Corroding):
    """This structure's steel corrodes through the years if the case gives a current."""

    corrosion_current: Annotated[float | str, uncertain(units.NUMBER, 0.01, 100)] | None = None
    """The corrosion current in µA/cm² when corrosion starts. With it, the verdict lets the steel
    corrode."""

    def current(self, values: Values) -> Value:
        return resolve(self.corrosion_current or 0.0, values)

    @property
    def corrosion_knots(self) -> int:
        """Return the number of ages at which a sample is analysed, or 0 with no corrosion current.

        They are few, since each costs an analysis.
        """
        return 9 * (self.corrosion_current is not None)


def mean_loss(diameter: Value, measured: Value, current: Value, years: Value) -> Value:
    """Return the share of a bar's area that is gone: the `measured` loss, and then the years'."""
    start = diameter * np.sqrt(1 - np.clip(measured, 0, 1))
    return 1 - (corrosion.bar_diameter(start, current, years) / diameter) ** 2
