"""A frame's samples at each level of knowledge, and what they say of its confidence factor."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.sparse.csgraph import connected_components

from reassess.cases.frame import FrameCase, Variant
from reassess.errors import InputError
from reassess.evidence.levels import ERRORS
from reassess.mechanics.frame.model import analyse_batch
from reassess.probability.families import Lognormal
from reassess.probability.joint import Joint
from reassess.reliability.confidence import ConfidenceFactor, confidence_factor, robust_failure
from reassess.reliability.estimate import Estimate
from reassess.structures.state import State
from reassess.types import Array, Model
from reassess.updating.adaptive import adaptive_metropolis
from reassess.updating.chains import Posterior
from reassess.updating.evidence import Evidence, Measured, log_likelihood_of
from reassess.updating.summary import summarise

CODE_FACTORS = (1.0, 1.2, 1.35)  # EN 1998-3, Table 3.1
#: A notebook's own function `(case, **samples)` of Y. None stands for the built-in model.
OwnModel: TypeAlias = Callable[..., ArrayLike] | None


@dataclass(frozen=True, eq=False)
class Knowledge:
    """A level of knowledge holds a frame's samples given some `evidence`.

    `chains` has the acceptance and the effective sample size of each updated variable.
    """

    case: FrameCase
    evidence: list[Evidence]
    samples: pd.DataFrame
    chains: pd.DataFrame
    model: OwnModel = None

    @cached_property
    def results(self) -> pd.DataFrame:
        """Return the result of `analyse_many`, with a row for each sample."""
        return self.case.analyse_many(self.samples)

    @cached_property
    def ratios(self) -> Array:
        """Return Y, the ratio of demand to capacity, for each sample."""
        if self.model:
            return np.asarray(self.model(self.case, **self.case.values_with(dict(self.samples))))
        return np.asarray(self.results["demand_ratio"])

    @property
    def failure(self) -> Estimate:
        """Return the estimate of the probability that Y reaches 1."""
        effective = self.chains["effective"].min() if len(self.chains) else None
        return robust_failure(self.ratios, effective=effective)

    @property
    def lognormal(self) -> Lognormal:
        """Return the lognormal fitted to Y, without the frames that fail under gravity."""
        logs = np.log(self.ratios[np.isfinite(self.ratios)])
        if logs.size < 2:
            raise InputError("the frame fails under gravity alone; check its loads and sections")
        return Lognormal.from_log(log_mean=logs.mean(), log_sd=max(logs.std(ddof=1), 1e-6))

    def factor(self, *, on_tested_means: bool = False) -> ConfidenceFactor:
        """Return the confidence factor on the prior means, or on the means of the test results.

        The codes apply it to the latter.
        """
        means = tested_means(self.evidence) if on_tested_means else {}
        return confidence_factor(
            lambda factors: factored(self.case, factors, means, self.model),
            self.ratios,
            exceedance=self.case.settings.exceedance,
        )


def levels_of_knowledge(
    case: FrameCase,
    n: int,
    levels: Sequence[Sequence[Evidence]] | None = None,
    *,
    model: OwnModel = None,
    likelihood: Callable[[Sequence[Evidence]], Model] = log_likelihood_of,
    sampler: Callable[..., list[Posterior]] = adaptive_metropolis,
) -> list[Knowledge]:
    """Return the prior knowledge, and then that of each level with all levels before it.

    The levels are by default the case's own. Variables that nothing has tested keep the same
    samples throughout. `likelihood` turns a batch of evidence into its log-likelihood, and
    `sampler` is called as `adaptive_metropolis` is.
    """
    levels, seed = evidence_of(case) if levels is None else levels, case.settings.seed
    samples = [case.inputs.sample(n, seed=seed) for _ in range(len(levels) + 1)]
    chains: list[dict[str, tuple[float, float]]] = [{} for _ in samples]
    for offset, names in enumerate(_independent_blocks(case.inputs), 1):
        own = [[piece for piece in level if piece.name in names] for level in levels]
        if not any(own):
            continue
        first = next(index for index, level in enumerate(own) if level)
        models = [likelihood(level) for level in own[first:]]
        posteriors = sampler(models, case.inputs.select(names), n, seed=seed + offset)
        for index, posterior in enumerate(posteriors, first + 1):
            samples[index][names] = posterior.thinned(n)
            for name, effective in posterior.diagnostics["effective"].items():
                chains[index][name] = posterior.acceptance, effective
    known = []
    for index, (drawn, found) in enumerate(zip(samples, chains, strict=True)):
        table = pd.DataFrame(found.values(), list(found), ["acceptance", "effective"])
        so_far = [piece for level in levels[:index] for piece in level]
        known.append(Knowledge(case, so_far, drawn, table, model))
    return known


def evidence_of(case: FrameCase) -> list[list[Evidence]]:
    """Return the tests and the findings that each of a frame's `levels` adds."""
    return [[*level.pieces] for level in case.levels]


def factored(
    case: FrameCase,
    factors: ArrayLike,
    means: Mapping[str, float] | None = None,
    model: OwnModel = None,
) -> Array:
    """Return Y of the frame as drawn, with its concrete and its steel weakened by `factors`.

    For an own `model`, the factors divide those strengths that are variables.
    """
    state, frame = State(case.values_with(means or {})), case.structure
    factors = np.atleast_1d(np.asarray(factors, dtype=float))
    if model is None:
        properties = frame.properties(state).weakened(factors)
        return analyse_batch(case.geometry, properties, factors.size).states[:, 0]
    entries = [frame.fc, frame.fy, frame.fu, *(storey.fc for storey in frame.storeys)]
    entries += [section.stirrups.fy for section in frame.sections.values()]
    weakened = {name: state.values[name] / factors for name in _named_by(case, entries)}
    return np.full(factors.size, model(case, **dict(state.values) | weakened), float)


def variant_of(case: FrameCase, given: Variant) -> FrameCase:
    """Return a copy of a frame's case with other spans, heights, bars or analysis."""
    frame = case.structure
    beams = {name for storey in frame.storeys for name in storey.beams}
    sections = {
        name: section.with_bars(given.beam_steel if name in beams else given.column_steel)
        for name, section in frame.sections.items()
    }
    return case.with_structure(
        bays=[span * given.bays for span in frame.bays],
        storeys=[s.model_copy(update={"height": s.height * given.heights}) for s in frame.storeys],
        sections=sections,
        **given.model_dump(include={"p_delta", "rigid_joints"}, exclude_none=True),
    )


def tested_means(evidence: Sequence[Evidence]) -> dict[str, float]:
    """Return each tested variable's mean result, by its most accurate method."""
    means, tests = {}, [piece for piece in evidence if isinstance(piece, Measured)]
    for name in dict.fromkeys(test.name for test in tests):
        error = min(test.error for test in tests if test.name == name)
        best = [summarise(t.results) for t in tests if (t.name, t.error) == (name, error)]
        means[name] = float(np.average([s.mean for s in best], weights=[s.n for s in best]))
    return means


def synthetic_results(case: FrameCase, seed: int) -> list[list[Evidence]]:
    """Return the case's tests made again, on a frame drawn from the prior.

    The findings of inspections stay as they are.
    """
    rng, truth = np.random.default_rng([case.settings.seed, seed]), case.inputs.sample(1, seed=seed)

    def redrawn(test: Measured) -> Measured:
        errors = rng.lognormal(0, test.error, summarise(test.results).n)
        return replace(test, results=truth[test.name][0] * errors)

    return _with_tests(case, redrawn)


def agreeing_cores(case: FrameCase, count: int) -> list[Evidence]:
    """Return this many synthetic cores of each concrete, which all show its prior median."""
    medians = {name: case.inputs[name].quantile(0.5) for name in _concretes(case)}
    return [Measured(n, np.full(count, median), ERRORS["core"]) for n, median in medians.items()]


def results_at(case: FrameCase, strength: float) -> list[list[Evidence]]:
    """Return the case's tests with synthetic results that do not scatter.

    Each test of concrete shows this `strength` in MPa, and any other its variable's prior mean.
    """

    def showing(test: Measured) -> Measured:
        value = strength if test.name in _concretes(case) else case.inputs[test.name].mean
        return replace(test, results=np.full(summarise(test.results).n, value))

    return _with_tests(case, showing)


def variance_shares(knowledge: Knowledge) -> pd.Series:
    """Return the share of the variance of ln Y that each variable explains by itself."""
    standing = np.isfinite(knowledge.ratios)
    logs, shares = pd.Series(np.log(knowledge.ratios[standing])), {}
    for name, values in knowledge.samples[standing].reset_index(drop=True).items():
        classes = values if values.nunique() <= 20 else pd.qcut(values, 20, duplicates="drop")
        shares[name] = logs.groupby(classes, observed=True).transform("mean").var() / logs.var()
    return pd.Series(shares)


def _with_tests(case: FrameCase, remade: Callable[[Measured], Measured]) -> list[list[Evidence]]:
    return [
        [remade(e) if isinstance(e, Measured) else e for e in level] for level in evidence_of(case)
    ]


def _concretes(case: FrameCase) -> list[str]:
    return _named_by(case, [storey.fc or case.structure.fc for storey in case.structure.storeys])


def _named_by(case: FrameCase, entries: Sequence[object]) -> list[str]:
    """Return the variables that some entries of the case file point to, in every storey."""
    return [each for name, own in case.families.items() if name in entries for each in own]


def _independent_blocks(inputs: Joint) -> list[list[str]]:
    """Return the groups of variables that are updated together.

    Correlated variables share a group, and every other has its own.
    """
    count, labels = connected_components(inputs.factor != 0, directed=False)
    return [[str(n) for n in np.array(inputs.names)[labels == block]] for block in range(count)]
