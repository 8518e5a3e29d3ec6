"""The `loads` block of a slab: its moments, as given or from its design."""

from typing import Annotated, Self, TypeAlias

from pydantic import model_validator

from reassess.cases.fields import (
    Block,
    Fraction,
    Multiplier,
    Years,
    fixed,
)
from reassess.errors import InputError
from reassess.files import units
from reassess.mechanics import slab

PartialFactor: TypeAlias = Annotated[float, fixed(units.NUMBER, 0.5, 3)]
Moment: TypeAlias = Annotated[float, fixed(units.MOMENT, 0, 1e11)]
BarCount: TypeAlias = Annotated[float, fixed(units.NUMBER, 1, 1000)]


class Design(Block):
    """The original design. The loads are those that use it up exactly."""

    width: Annotated[float, fixed(units.LENGTH, 10, 50_000)]
    """That of the strip."""
    depth: Annotated[float, fixed(units.LENGTH, 10, 5000)]
    """The effective depth."""
    bars: BarCount
    """The number of bars in it."""
    diameter: Annotated[float, fixed(units.LENGTH, 3, 60)]
    """That of the bars."""
    fck: Annotated[float, fixed(units.STRESS, 3, 200)]
    """The concrete's characteristic strength."""
    fyk: Annotated[float, fixed(units.STRESS, 100, 2500)]
    """The bars' characteristic yield strength."""
    gamma_c: PartialFactor
    """The partial factor of the concrete."""
    gamma_s: PartialFactor
    """That of the steel."""
    gamma_g: PartialFactor
    """That of the permanent load."""
    gamma_q: PartialFactor
    """That of the imposed load."""
    psi_0: Fraction
    """The imposed load's combination factor (EN 1990, eq. 6.10a)."""
    xi: Fraction
    """The permanent load's reduction factor (EN 1990, eq. 6.10b)."""
    load_ratio: Fraction
    """The imposed share of the characteristic moment."""

    @model_validator(mode="after")
    def _is_ductile(self) -> Self:
        if not slab.bars_yield(*self._section()):
            raise InputError("the bars of this design would not yield; check its depth and bars")
        return self

    def moments(self, load_ratio: float) -> tuple[float, float]:
        """The characteristic permanent and imposed moments, in N mm."""
        factors = slab.Combination(self.gamma_g, self.gamma_q, self.psi_0, self.xi)
        resistance = float(slab.moment_capacity(*self._section()))
        return slab.characteristic_moments(resistance, load_ratio, factors)

    def _section(self) -> tuple[float, float, float, float, float]:
        area = self.bars * float(slab.bar_area(self.diameter))
        return area, self.fyk / self.gamma_s, self.depth, self.fck / self.gamma_c, self.width


class CharacteristicMoments(Block):
    """The characteristic moments on the strip."""

    permanent: Moment
    """That of all permanent loads, the slab's own weight too."""
    imposed: Moment
    """That of the imposed load."""


class SlabLoads(Block):
    """The moments on the strip: either `characteristic` or `design`, and their scatter."""

    characteristic: CharacteristicMoments | None = None
    """The moments, where they are known."""
    design: Design | None = None
    """In place of them, the original design from which they follow."""
    permanent: Multiplier
    """The permanent moment, as a multiple of its characteristic value."""
    imposed: Multiplier
    """The largest imposed moment in `period`, as a multiple of its characteristic value."""
    period: Years
    """The reference period."""

    @model_validator(mode="after")
    def _has_one_origin(self) -> Self:
        if (self.characteristic is None) == (self.design is None):
            raise InputError("give either 'characteristic' moments or a 'design', not both")
        return self

    def moments(self, load_ratio: float | None = None) -> tuple[float, float]:
        """The characteristic permanent and imposed moments in N mm, or those at another ratio."""
        if load_ratio is not None and not 0 <= load_ratio <= 1:
            raise InputError(f"a load ratio lies between 0 and 1, not {load_ratio:g}")
        if self.design is not None:
            return self.design.moments(self.design.load_ratio if load_ratio is None else load_ratio)
        assert self.characteristic is not None
        permanent, imposed = self.characteristic.permanent, self.characteristic.imposed
        if load_ratio is None:
            return permanent, imposed
        return (1 - load_ratio) * (permanent + imposed), load_ratio * (permanent + imposed)
