"""Chloride ingress by diffusion (fib Bulletin 34), in mm and years. Contents share any one unit."""

from dataclasses import dataclass

import numpy as np
import scipy  # loads its slow parts only when they are used
from numpy.typing import ArrayLike
from scipy.special import erfc, erfcinv

from reassess.checks import check_pairing, finite, positive, series
from reassess.errors import InputError
from reassess.results import Result
from reassess.types import Array, Value

# As a share of the highest content. A few points can fit far better than they were measured.
LEAST_ERROR = 0.03


def content(
    depth: Value, years: Value, surface: Value, diffusion: Value, initial: Value = 0.0
) -> Array:
    """Return the chloride content at a depth in mm, after some years.

    `diffusion` is the apparent diffusion coefficient of that age.
    """
    return np.asarray(
        initial + (surface - initial) * erfc(depth / (2 * np.sqrt(diffusion * years)))
    )


def initiation(
    cover: Value,
    critical: Value,
    surface: Value,
    diffusion: Value,
    *,
    age: float,
    ageing: Value = 0.0,
    initial: Value = 0.0,
) -> Array:
    """Return the age at which the bars see the critical content; infinite if they never do.

    `diffusion` is the apparent coefficient at `age`, and falls with the power `ageing` of time.
    """
    with np.errstate(all="ignore"):
        share = np.clip((critical - initial) / np.maximum(surface - initial, 1e-300), 0, 1)
        ratio = (np.maximum(cover, 0) / (2 * erfcinv(share))) ** 2 / (diffusion * age)
        return np.where(share < 1, age * ratio ** (1 / (1 - ageing)), np.inf)


@dataclass(frozen=True, repr=False, eq=False)
class ProfileFit(Result):
    """A chloride profile's fit holds its diffusion coefficient and its surface content.

    `covariance` is that of the logarithms of `diffusion`, in mm²/year, and of `surface`. The
    `surface` content is that at the `convection` depth.
    """

    diffusion: float
    surface: float
    covariance: Array
    points: int
    convection: float = 0.0

    def rows(self) -> dict[str, str]:
        errors = np.sqrt(self.covariance.diagonal())
        return {
            "diffusion": f"{self.diffusion:.3g} mm²/year ± {errors[0]:.0%}",
            "surface": f"{self.surface:.3g} ± {errors[1]:.0%}",
            "points": str(self.points),
        }


def fit_profile(
    depths: ArrayLike,
    contents: ArrayLike,
    age: float,
    *,
    initial: float = 0.0,
    convection: float = 0.0,
) -> ProfileFit:
    """Fit one chloride profile by least squares.

    Points in front of its highest are washed out, and left out. Diffusion starts at the
    `convection` depth in mm (JCSS Probabilistic Model Code, 2.21).
    """
    check_pairing({"depths": depths, "contents": contents})
    x, c, age = series("depths", depths), series("contents", contents), positive("age", age)
    if x.size != c.size or min(x.min(), c.min()) < 0:
        raise InputError("give a content for each depth, and none that is negative")
    if finite("convection", convection) < 0:
        raise InputError(f"the convection depth cannot be negative, as {convection:g} is")
    kept = x >= max(x[c.argmax()], convection)
    x, c = x[kept] - convection, c[kept]
    if np.unique(x).size < 3 or c.max() <= initial:
        raise InputError(
            "the profile cannot be fitted: fewer than three depths follow its highest content"
        )

    def misfit(logs: Array) -> Array:
        return np.asarray(
            (content(x, age, np.exp(logs[1]), np.exp(logs[0]), initial) - c) / c.max()
        )

    starts = [np.log([(share * x.max()) ** 2 / age, c.max()]) for share in (0.1, 0.3, 1)]
    found = min(
        (scipy.optimize.least_squares(misfit, s, bounds=(s - 12, s + 12)) for s in starts),
        key=lambda f: f.cost,
    )
    variance = max(2 * found.cost / (x.size - 2), LEAST_ERROR**2)
    information = found.jac.T @ found.jac
    if not found.success or np.linalg.eigvalsh(information)[0] < variance:
        raise InputError(
            "the profile cannot be fitted: it is too flat, steep or ragged to fix a coefficient"
        )
    diffusion, surface = np.exp(found.x)
    return ProfileFit(
        float(diffusion), float(surface), variance * np.linalg.inv(information), x.size, convection
    )
