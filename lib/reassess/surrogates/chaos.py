"""Sparse adaptive polynomial chaos (Novák et al., eqs. 3 to 5)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from reassess.checks import check_pairing, count
from reassess.errors import InputError, warn
from reassess.probability.joint import Joint, require_continuous
from reassess.probability.moments import Moments
from reassess.results import Result
from reassess.surrogates.basis import candidates, polynomials, squared
from reassess.surrogates.design import distinct_runs, germs_of, uniforms
from reassess.surrogates.selection import select, term_values
from reassess.types import Array

POOR_FIT, FAR_SHARE, CHUNK = 0.05, 0.05, 2**14


@dataclass(frozen=True, repr=False, eq=False)
class PolynomialChaos(Result):
    """A polynomial chaos expansion stands in for a model, and is called like one.

    Each row of `degrees` is a term, with its entry of `coefficients`. `loo_error` is the corrected
    leave-one-out error over the variance. It was used to choose the terms, so it flatters a small
    design. `reach` holds the design's least and largest germs. `numbers` has the inputs that were
    given as numbers, on which it does not depend.
    """

    inputs: Joint
    degrees: NDArray[np.int64]
    coefficients: Array
    loo_error: float
    calls: int
    reach: Array
    numbers: Mapping[str, float] = field(default_factory=dict)

    def __call__(self, /, **samples: ArrayLike) -> Array:
        """Return the expansion's value at each sample. Variables left out stay at their means."""
        check_pairing(samples)
        for name in samples.keys() & self.numbers.keys():
            if not np.allclose(samples.pop(name), self.numbers[name], 1e-9, 0):
                raise InputError(f"the expansion holds only for {name} = {self.numbers[name]:g}")
        for name in samples:
            self.inputs[name]
        given = np.broadcast_arrays(*(self.inputs.means | samples).values())
        flat, result, far = [np.ravel(column) for column in given], np.empty(given[0].size), 0
        for start in range(0, result.size, CHUNK):
            part = slice(start, start + CHUNK)
            germs = germs_of(
                self.inputs, {n: x[part] for n, x in zip(self.inputs, flat, strict=True)}
            )
            far += int(
                ((germs < self.reach[0] - 1) | (germs > self.reach[1] + 1)).any(axis=0).sum()
            )
            result[part] = self._at(germs)
        if far > FAR_SHARE * result.size:
            warn(f"{far / result.size:.0%} of the points lie over a deviation outside the design")
        return result.reshape(given[0].shape)[()]

    @property
    def mean(self) -> float:
        """Return the expansion's mean, which is its constant term."""
        return float(self.coefficients[0])

    @property
    def sd(self) -> float:
        """Return the expansion's standard deviation.

        It is the root of the sum of the squares of all coefficients but the constant.
        """
        return float(np.linalg.norm(self.coefficients[1:]))

    @property
    def skewness(self) -> float:
        """Return the expansion's skewness, exactly, from its coefficients."""
        return self.moments.skewness

    @property
    def kurtosis(self) -> float:
        """Return the expansion's kurtosis, exactly, from its coefficients.

        That of a normal distribution is 3.
        """
        return self.moments.kurtosis

    @cached_property
    def moments(self) -> Moments:
        """Return the expansion's mean, standard deviation, skewness and kurtosis."""
        degrees, scaled = self.degrees[1:], self.coefficients[1:] / self.sd
        square = squared(degrees, scaled, uniforms(self.inputs))
        third = sum(
            square.get(tuple(row), 0) * c for row, c in zip(degrees.tolist(), scaled, strict=True)
        )
        return Moments(self.mean, self.sd, float(third), float(sum(c**2 for c in square.values())))

    @property
    def sobol(self) -> pd.DataFrame:
        """Return the Sobol indices, which are each variable's share of the variance.

        `first` is its share by itself, and `total` its share with the others.
        """
        if self.inputs.correlation:
            raise InputError("Sobol indices need independent variables")
        shares, present = (self.coefficients[1:] / self.sd) ** 2, self.degrees[1:] > 0
        alone = shares * (present.sum(axis=1) == 1)
        return pd.DataFrame(
            {"first": alone @ present, "total": shares @ present}, self.inputs.names
        )

    def rows(self) -> dict[str, str]:
        rows = {name: f"{value:.4g}" for name, value in self.moments._asdict().items()}
        size = f"{len(self.degrees)} up to degree {self.degrees.sum(axis=1).max()}"
        return rows | {
            "terms": size,
            "LOO error": f"{self.loo_error:.2g}",
            "calls": str(self.calls),
        }

    def _at(self, germs: Array) -> Array:
        tables = list(map(polynomials, germs, self.degrees.max(axis=0), uniforms(self.inputs)))
        total = np.zeros(germs.shape[1])
        for row, term in zip(self.degrees.tolist(), self.coefficients.tolist(), strict=True):
            total += math.prod((t[d] for t, d in zip(tables, row, strict=True) if d), start=term)
        return total


def fit_pce(
    inputs: Joint, design: ArrayLike, response: ArrayLike, *, max_degree: int = 5
) -> PolynomialChaos:
    """Fit the expansion with the least leave-one-out error, of any degree up to `max_degree`.

    `design` has a column for each variable, and `response` a result for each of its rows.
    """
    require_continuous(inputs, "polynomial chaos", "fit one expansion for each of their values")
    numbers = {name: it.mean for name, it in inputs.marginals.items() if not it.sd}
    inputs = inputs.select(name for name in inputs if name not in numbers) if numbers else inputs
    germs, y = distinct_runs(inputs, design, response)
    highest = count("max_degree", max_degree)
    tables, flat = np.stack(polynomials(germs, highest, False), axis=1), uniforms(inputs)
    if any(flat):
        tables[flat] = np.stack(polynomials(germs[flat], highest, True), axis=1)
    fits = []
    for degree in range(1, highest + 1):
        degrees = candidates(len(inputs), degree)
        found = select(term_values(tables, degrees).T, y)
        fits.append((found.error, degrees[found.columns], found.coefficients))
        best = min(range(degree), key=lambda index: fits[index][0])
        # An odd or an even function gains nothing from every other degree.
        if found.error < 1e-20 or degree - best > 3:
            break
    error, degrees, coefficients = fits[best]
    if len(degrees) == 1:
        raise InputError(
            f"no polynomial of the variables explains these {y.size} results; add runs, and check "
            "that each result stands in the row of its inputs"
        )
    if error > POOR_FIT:
        warn(f"the expansion is poor: it misses {error:.0%} of the variance; add runs")
    reach = np.array([germs.min(axis=1), germs.max(axis=1)])[:, :, None]
    return PolynomialChaos(inputs, degrees, coefficients, error, np.size(response), reach, numbers)
