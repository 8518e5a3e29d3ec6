"""Models of road traffic, in N and mm, and the distribution of their largest load."""

import math
from functools import cache, partial
from typing import NamedTuple

import scipy  # loads its slow parts only when they are used

from reassess.checks import positive, suggestion
from reassess.errors import InputError
from reassess.files import units
from reassess.mechanics.beam.moving import Train
from reassess.probability.families import Gumbel, Normal
from reassess.probability.marginal import normal_quadrature
from reassess.schema.priors import NamedPrior

LANE = 3000.0  # the width that a lane's load covers
#: The CoV of a year's largest load, and of a factor that lasts, by Slobbe et al. One year in a
#: thousand, their product exceeds the load model.
ANNUAL, LASTING, EXCEEDED = 0.075, 0.142, 0.001
CALIBRATION = "the calibration of Slobbe et al. (TNO), for traffic as heavy as the model implies"


class TrafficModel(NamedTuple):
    """A traffic model puts one of its `vehicles` in each lane, with that vehicle's lane load.

    `axle_shares` and `lane_shares` scale these in the second lane and on, the last for all the
    rest. `verge` is the load in MPa beside the lanes, and `track` the distance between wheels.
    """

    vehicles: tuple[Train, ...]
    track: float
    dynamic_factor: float
    source: str
    axle_shares: tuple[float, ...] = (1,)
    lane_shares: tuple[float, ...] = (1,)
    verge: float = 0.0
    #: Further vehicles that are tried on a beam with inner supports.
    over_piers: tuple[Train, ...] = ()
    #: The factor on all loads with one, two or more lanes loaded, the last for all the rest.
    presence: tuple[float, ...] = ()

    def loaded_lanes(self, count: int) -> list[list[tuple[float, float]]]:
        """Return each way to load some lanes: every lane's share of the axles and the lane load.

        Where the factor falls with the number of loaded lanes, fewer lanes may do more harm.
        """
        full = [(_nth(self.axle_shares, i), _nth(self.lane_shares, i)) for i in range(count)]
        ways = []
        for last in range(count) if self.presence else ():
            factors = [_nth(self.presence, last) * (lane <= last) for lane in range(count)]
            ways.append([(f * a, f * b) for f, (a, b) in zip(factors, full, strict=True)])
        return ways or [full]


def _nth(values: tuple[float, ...], index: int) -> float:
    return values[min(index, len(values) - 1)]


_AXLES, _SHORTEST = (35e3, 145e3, 145e3), (0, 4300, 8600)
_TRUCKS = tuple(
    Train((0, 4300, 4300 + rear), _AXLES, 9.3) for rear in (4300, 5500, 6700, 7900, 9000)
)
_TANDEM = (Train((0, 1200), (110e3, 110e3), 9.3),)
_PAIRS = tuple(
    Train(
        (*_SHORTEST, *(x + 8600 + gap for x in _SHORTEST)),
        tuple(0.9 * f for f in 2 * _AXLES),
        0.9 * 9.3,
    )
    for gap in (15_000, 18_000, 22_000, 27_000, 33_000, 40_000, 50_000)
)
_aashto = partial(
    TrafficModel,
    track=1800,
    dynamic_factor=1.33,
    source="AASHTO LRFD, 3.6.1.2; the dynamic allowance, the pair of trucks and the factors for "
    "the number of loaded lanes at second hand",
    presence=(1.2, 1.0, 0.85, 0.65),
)
MODELS = {
    "LM1": TrafficModel(
        (Train((0, 1200), (300e3, 300e3), 9e-3 * LANE),),
        track=2000,
        dynamic_factor=1.0,
        source="EN 1991-2, Tables 4.1 and 4.2, at second hand",
        axle_shares=(1, 2 / 3, 1 / 3, 0),
        lane_shares=(1, 2.5 / 9),
        verge=2.5e-3,
    ),
    "HL-93": _aashto((*_TRUCKS, *_TANDEM), over_piers=_PAIRS),
    "AASHTO truck": _aashto(_TRUCKS, over_piers=_PAIRS),
    "AASHTO tandem": _aashto(_TANDEM),
}
MODELS["load model 1"] = MODELS["LM1"]


def traffic_model(name: str) -> TrafficModel:
    """Return the traffic model that has this name."""
    if name not in MODELS:
        raise InputError(f"no model of traffic is called '{name}'; {suggestion(name, MODELS)}")
    return MODELS[name]


def lanes_of(carriageway: float) -> tuple[int, float]:
    """Return the number of lanes on a carriageway, and their width in mm (EN 1991-2, Table 4.1)."""
    if 5400 <= carriageway < 2 * LANE:
        return 2, carriageway / 2
    return max(int(carriageway / LANE + 1e-9), 1), min(carriageway, LANE)


def largest_traffic(period: float) -> tuple[NamedPrior, NamedPrior]:
    """Return the priors of load model 1's largest multiple and of the lasting factor on it.

    The multiple is the largest in a `period` of years.
    """
    sd, plain = ANNUAL * _annual_mean(), units.parse_unit("")
    mean = _annual_mean() + sd * math.sqrt(6) / math.pi * math.log(positive("period", period))
    source = f"{CALIBRATION}: the largest in {period:g} years"
    largest, lasting = Gumbel(mean=mean, sd=sd), Normal(mean=1, cov=LASTING)
    return (
        NamedPrior("LM1", "multiple of the traffic", largest, 1.0, plain, source),
        NamedPrior("LM1", "lasting factor on the traffic", lasting, 1.0, plain, CALIBRATION),
    )


@cache
def _annual_mean() -> float:
    u, weights = normal_quadrature(16)

    def excess(mean: float) -> float:
        below = Gumbel(mean=mean, cov=ANNUAL).cdf(1 / (1 + LASTING * u))
        return float(1 - weights @ below - EXCEEDED)

    return float(scipy.optimize.brentq(excess, 0.3, 1))
