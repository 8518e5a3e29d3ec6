"""Named variables and their correlation."""

import math
from collections.abc import Iterable, Iterator, Mapping
from types import MappingProxyType

import numpy as np
import pandas as pd

from reassess.checks import count, finite, seed_or_new, suggestion
from reassess.errors import InputError
from reassess.probability.frozen import as_marginal
from reassess.probability.marginal import Marginal
from reassess.probability.nataf import cholesky, normal_correlation
from reassess.results import Result
from reassess.types import Array, Samples


class Joint(Result):
    """A joint distribution ties named variables together by the Nataf model.

    `marginals` maps each name to a distribution of this library or of SciPy, or to a number.
    `correlation` maps pairs of names to the Pearson correlation of the variables themselves.
    The variables of each of `groups` rise and fall together, as a defect does over a whole floor.
    Points in standard space have one row for each variable and one column for each sample.
    """

    def __init__(
        self,
        marginals: Mapping[str, object],
        correlation: Mapping[tuple[str, str], float] | None = None,
        groups: Iterable[Iterable[str]] = (),
    ) -> None:
        if not isinstance(marginals, Mapping) or not all(isinstance(n, str) for n in marginals):
            raise InputError("a Joint needs a dict from names to distributions")
        if not marginals:
            raise InputError("a Joint needs at least one variable")
        self._marginals = {name: as_marginal(name, given) for name, given in marginals.items()}
        self.names = tuple(marginals)
        self._correlation = self._checked({} if correlation is None else correlation)
        matrix = np.eye(len(self.names))
        for pair, pearson in self._correlation.items():
            i, j = map(self.names.index, pair)
            matrix[i, j] = matrix[j, i] = normal_correlation({n: self[n] for n in pair}, pearson)
        #: The lower Cholesky factor of the correlation of the variables' normal images.
        self.factor = cholesky(matrix, self.names)
        self.groups = self._grouped(groups)
        for first, *others in self.groups:
            self.factor[[self.names.index(name) for name in others]] = self.factor[
                self.names.index(first)
            ]

    def __getitem__(self, name: str) -> Marginal:
        if name not in self._marginals:
            raise InputError(f"there is no variable '{name}'; {suggestion(name, self.names)}")
        return self._marginals[name]

    def __len__(self) -> int:
        return len(self.names)

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    @property
    def marginals(self) -> Mapping[str, Marginal]:
        """Return each variable's marginal distribution."""
        return MappingProxyType(self._marginals)

    @property
    def correlation(self) -> Mapping[tuple[str, str], float]:
        """Return the Pearson correlations that are not zero, by pair of names."""
        return MappingProxyType(self._correlation)

    @property
    def means(self) -> dict[str, float]:
        """Return each variable's mean."""
        return {name: marginal.mean for name, marginal in self._marginals.items()}

    @property
    def discrete(self) -> list[str]:
        """Return the names of the variables that have no density."""
        return [name for name, marginal in self._marginals.items() if not marginal.continuous]

    def replace(self, /, **marginals: object) -> "Joint":
        """Return a copy with other distributions for some variables, and the same correlation."""
        for name in marginals:
            self[name]
        return Joint(self._marginals | marginals, self._correlation, self.groups)

    def select(self, names: Iterable[str]) -> "Joint":
        """Return the joint distribution of some of the variables."""
        kept = {name: self[name] for name in names}
        pairs = {p: r for p, r in self._correlation.items() if set(p) <= set(kept)}
        groups = [left for group in self.groups if len(left := [n for n in group if n in kept]) > 1]
        return Joint(kept, pairs, groups)

    def from_standard(self, u: Array) -> dict[str, Array]:
        """Return the variables' values at the independent standard normal points `u`."""
        images = self.factor @ u if self._correlation or self.groups else u
        return {
            name: marginal.from_standard(images[row])
            for row, (name, marginal) in enumerate(self._marginals.items())
        }

    def to_standard(self, values: Samples) -> Array:
        """Return the points in standard space of `values`, which inverts `from_standard`."""
        if self.groups:
            raise InputError(
                "grouped variables have no joint density; use one variable for each group"
            )
        images = np.array([self[n].to_standard(np.asarray(values[n], float)) for n in self.names])
        return np.asarray(np.linalg.solve(self.factor, images)) if self._correlation else images

    def logpdf(self, values: Samples) -> Array:
        """Return the logarithm of the joint density."""
        u = self.to_standard(values)
        copula = ((self.factor @ u) ** 2 - u**2).sum(axis=0) / 2 - np.log(
            self.factor.diagonal()
        ).sum()
        return np.asarray(copula + sum(self[n].logpdf(np.asarray(values[n], float)) for n in self))

    def sample(self, n: int, *, seed: int | None = None) -> pd.DataFrame:
        """Return `n` independent samples, one in each row."""
        rng = np.random.default_rng(seed_or_new(seed))
        return pd.DataFrame(self.from_standard(rng.standard_normal((len(self), count("n", n)))))

    def rows(self) -> dict[str, str]:
        pairs = {f"{a}, {b}": f"correlation {r:g}" for (a, b), r in self._correlation.items()}
        pairs |= {", ".join(group): "one group" for group in self.groups}
        return {name: repr(marginal) for name, marginal in self._marginals.items()} | pairs

    def _grouped(self, groups: Iterable[Iterable[str]]) -> tuple[tuple[str, ...], ...]:
        found, taken = tuple(map(tuple, groups)), {n for pair in self._correlation for n in pair}
        for name in (name for group in found for name in group):
            self[name]
            if name in taken:
                raise InputError(f"{name} can be in one group, and then have no correlation")
            taken.add(name)
        if any(len(group) < 2 for group in found):
            raise InputError("a group needs two or more names, as in [('a', 'b')]")
        return found

    def _checked(self, given: Mapping[tuple[str, str], float]) -> dict[tuple[str, str], float]:
        if not isinstance(given, Mapping):
            raise InputError("correlation is a dict such as {('R', 'S'): 0.3}")
        checked: dict[tuple[str, str], float] = {}
        for pair, value in given.items():
            if not isinstance(pair, tuple) or len(pair) != 2 or pair[0] == pair[1]:
                raise InputError(f"a correlation needs a pair of different names, not {pair!r}")
            label = f"the correlation of {pair[0]} and {pair[1]}"
            if not -1 < finite(label, value) < 1:
                raise InputError(
                    f"{label} must lie between -1 and 1, not {value:g}; "
                    "for full dependence use one variable"
                )
            if given.get((pair[1], pair[0]), value) != value:
                raise InputError(f"{label} is given twice, with different values")
            for name in pair:
                if value and not 0 < self[name].sd < math.inf:
                    raise InputError(f"{label} needs {name} to be uncertain, with a finite sd")
            if value and (pair[1], pair[0]) not in checked:
                checked[pair] = float(value)
        return checked


def require_continuous(inputs: object, method: str, cure: str) -> Joint:
    """Return `inputs`, or refuse it unless it is a `Joint` with a density."""
    joint = require_joint(inputs)
    if joint.groups:
        raise InputError(f"{method} needs a density, which grouped variables lack; {cure}")
    if joint.discrete:
        names = ", ".join(joint.discrete)
        raise InputError(f"{method} needs continuous variables, unlike {names}; {cure}")
    return joint


def require_joint(inputs: object) -> Joint:
    """Return `inputs`, or refuse it unless it is a `Joint`."""
    if not isinstance(inputs, Joint):
        raise InputError(f"inputs must be a Joint, not a {type(inputs).__name__}; wrap it in one")
    return inputs
