"""The moments on a slab, as given or from its design, of which its loads are multiples."""

from collections.abc import Mapping
from typing import Annotated, Self, TypeAlias

from pydantic import model_validator

from reassess.actions.action import Imposed, Loading, Size
from reassess.errors import InputError
from reassess.files import units
from reassess.mechanics import slab
from reassess.schema.block import Block
from reassess.schema.fields import Fraction, fixed
from reassess.schema.variables import Variable

PartialFactor: TypeAlias = Annotated[float, fixed(units.NUMBER, 0.5, 3)]
Moment: TypeAlias = Annotated[float, fixed(units.MOMENT, 0, 1e11)]
BarCount: TypeAlias = Annotated[float, fixed(units.NUMBER, 1, 1000)]


class Design(Block):
    """These keys give the original design. The loads are those that use it up exactly."""

    width: Annotated[float, fixed(units.LENGTH, 10, 50_000)]
    """The width of the strip."""
    depth: Annotated[float, fixed(units.LENGTH, 10, 5000)]
    """The effective depth."""
    bars: BarCount
    """The number of bars in the strip."""
    diameter: Annotated[float, fixed(units.LENGTH, 3, 60)]
    """The diameter of the bars."""
    fck: Annotated[float, fixed(units.STRESS, 3, 200)]
    """The concrete's characteristic strength."""
    fyk: Annotated[float, fixed(units.STRESS, 100, 2500)]
    """The bars' characteristic yield strength."""
    gamma_c: PartialFactor
    """The partial factor of the concrete."""
    gamma_s: PartialFactor
    """The partial factor of the steel."""
    gamma_g: PartialFactor
    """The partial factor of the permanent load."""
    gamma_q: PartialFactor
    """The partial factor of the imposed load."""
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

    def moments(self, load_ratio: float | None = None) -> tuple[float, float]:
        """Return the characteristic permanent and imposed moments in N mm, at any load ratio."""
        load_ratio = self.load_ratio if load_ratio is None else load_ratio
        factors = slab.Combination(self.gamma_g, self.gamma_q, self.psi_0, self.xi)
        resistance = float(slab.moment_capacity(*self._section()))
        return slab.characteristic_moments(resistance, load_ratio, factors)

    def _section(self) -> tuple[float, float, float, float, float]:
        area = self.bars * float(slab.bar_area(self.diameter))
        return area, self.fyk / self.gamma_s, self.depth, self.fck / self.gamma_c, self.width


class CharacteristicMoments(Block):
    """These keys give the characteristic moments on the strip."""

    permanent: Moment
    """The characteristic moment of all permanent loads, the slab's own weight too."""
    imposed: Moment
    """The characteristic moment of the imposed load."""

    def moments(self, load_ratio: float | None = None) -> tuple[float, float]:
        """Return the two moments in N mm, or their sum shared out by another load ratio."""
        if load_ratio is None:
            return self.permanent, self.imposed
        total = self.permanent + self.imposed
        return (1 - load_ratio) * total, load_ratio * total


class Multiple(Imposed):
    """This imposed load is a multiple of the characteristic moment that its `origin` gives."""

    origin: CharacteristicMoments | Design

    def size(self, loading: Loading, variables: Mapping[str, Variable]) -> Size:
        moment = self.origin.moments()[1] / 1e6
        return Size("the imposed load", "characteristic moment", moment, "kN m")
