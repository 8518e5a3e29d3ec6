"""The `loads.roof` block."""

from collections.abc import Mapping, Sequence

from reassess.actions.action import Loading, Priors, Size
from reassess.actions.background import IMPOSED, SNOW
from reassess.actions.span_loads import SpanLoads
from reassess.actions.strip import Characteristic, Strip
from reassess.mechanics.beam.moving import Pattern
from reassess.mechanics.beam.statics import Load
from reassess.schema.block import Input
from reassess.schema.variables import Variable
from reassess.types import Values

#: The variables that a roof adds to its case.
SNOW_LOAD, USUAL_SNOW_LOAD, SNOW_FACTOR = "snow_load", "usual_snow_load", "snow_factor"


class Roof(Strip):
    """A roof rests on the beam. Its snow lies evenly on all spans."""

    snow: Characteristic
    """The characteristic load of snow on the roof, such as `1.1 kN/m2`: that on the ground, times
    the roof's shape coefficient."""

    @property
    def category(self) -> str:
        return "snow"

    @property
    def is_named(self) -> bool:
        return True

    @property
    def lasting(self) -> Input:
        return SNOW_FACTOR

    def entry(self, *, leads: bool) -> Input:
        return SNOW_LOAD if leads else USUAL_SNOW_LOAD

    def priors(
        self, period: float, means: Values, spans: Sequence[float], *, alone: bool
    ) -> Priors:
        named = {SNOW_LOAD: SNOW.largest("snow", self.snow, period)}
        named[SNOW_FACTOR] = SNOW.factor("snow")
        # A floor's largest load stays for years, and so meets the worst snow of all of them.
        usual = SNOW.largest("snow", self.snow, min(period, IMPOSED.renewal))
        return named | ({} if alone else {USUAL_SNOW_LOAD: usual})

    def cautions(self) -> list[str]:
        return [
            "The snow follows the model on which the Eurocodes were calibrated. It lies evenly, "
            "with no drifts."
        ]

    def pattern(self, beam: SpanLoads) -> Pattern:
        return Pattern((Load(1.0, 0.0, beam.length),))

    def size(self, loading: Loading, variables: Mapping[str, Variable]) -> Size:
        return super().size(loading, variables)._replace(words="the snow load")
