"""The `paper` blocks: the printed tables from which a study repeats its paper's calculation."""

from collections.abc import Mapping
from typing import Literal

from reassess.identification.budget import ErrorSources
from reassess.probability.families import Normal
from reassess.schema.block import Block
from reassess.schema.fields import AnyQuantity, Fraction, Number
from reassess.updating.normal_gamma import NormalGamma
from reassess.updating.summary import Summary


class PrintedErrors(Block):
    """These keys give one curve's errors, and the specimens' peaks in kN or kN m."""

    experimental: list[Fraction]
    numerical: list[Fraction]
    peaks: list[Number]


class PrintedNormal(Block):
    """A printed normal distribution has a mean and a standard deviation."""

    mean: AnyQuantity
    sd: AnyQuantity

    @property
    def marginal(self) -> Normal:
        """Return the normal distribution, in the library's units."""
        return Normal(mean=self.mean.value, sd=self.sd.value)


class PrintedFramework(Block):
    """These keys hold what a paper prints. Its failure load is `load_share` of all rising loads."""

    load_share: Fraction = 1.0
    critical: dict[str, list[str]] = {}
    errors: dict[str, PrintedErrors]
    sets: dict[str, dict[str, AnyQuantity]]
    updated: dict[str, dict[str, PrintedNormal]]
    resistances: dict[str, PrintedNormal]
    loads: dict[str, PrintedNormal] = {}

    def values(self, name: str) -> dict[str, float]:
        """Return one printed set of parameters; for `initial` none, which leaves the means."""
        given: Mapping[str, AnyQuantity] = {} if name == "initial" else self.sets[name]
        return {variable: quantity.value for variable, quantity in given.items()}

    @property
    def error_sources(self) -> dict[str, ErrorSources]:
        """Return the inputs of each curve's error budget."""
        return {name: ErrorSources(**dict(given)) for name, given in self.errors.items()}


class LogStatistics(Block):
    """These statistics are of the logarithm of a value in mm or MPa."""

    mean: Number
    sd: Number
    n: Number
    dof: Number


class PrintedUpdate(Block):
    """A printed update holds a prior and its tests, rounded as the paper prints them."""

    prior: LogStatistics
    tests: LogStatistics

    def posterior(self, *, shift: bool) -> NormalGamma:
        """Return the prior updated by the tests, with or without the shift between their means."""
        tests = Summary(n=int(self.tests.n), mean=self.tests.mean, sd=self.tests.sd, log=True)
        return NormalGamma(**self.prior.model_dump(), log=True).update(tests, shift=shift)


class SlabPaper(Block):
    """These inputs only serve to repeat the calculation of Botte et al. A fork leaves them out."""

    table_2: dict[str, dict[Literal["mean", "sd"], AnyQuantity]]
    updates: dict[str, PrintedUpdate]

    @property
    def parameter_sd(self) -> dict[str, dict[str, float]]:
        """Return the standard deviations of the parameters, as printed."""
        return {name: {p: q.value for p, q in row.items()} for name, row in self.table_2.items()}
