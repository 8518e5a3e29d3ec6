"""The one verdict: whether a structure is safe enough, on all its evidence."""

import math
import os
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from reassess.assessment.cautions import about_posterior
from reassess.assessment.design_point import mean_point
from reassess.assessment.engine import NO_EVIDENCE, Engine, Progress
from reassess.assessment.factors.code_check import code_check
from reassess.assessment.factors.partial_factors import PartialFactors, partial_factors
from reassess.assessment.gathering import gather
from reassess.assessment.population import Population, Question
from reassess.assessment.verdict import Verdict, verdict_of, worse_of
from reassess.cases.case import Case
from reassess.cases.own.case import Functions, OwnCase
from reassess.cases.reader import load_case, load_own_case
from reassess.cases.target import LEAST_COST, Target
from reassess.checks import count
from reassess.errors import ConvergenceError, InputError
from reassess.evidence.material_tests import Results
from reassess.evidence.proof_load import Served, Service
from reassess.files.document import dotted
from reassess.markup import listing
from reassess.reliability.estimate import Estimate
from reassess.results import Result
from reassess.structures.base import Structure
from reassess.structures.modes import SIZES

COLUMNS = ["beta", "pf", "beta_low", "beta_high"]
#: The caution that repeats a warning which reading the case has given.
ON_READING = "On reading the case: {}."


@dataclass(frozen=True, repr=False, eq=False)
class Assessment(Result):
    """An assessment holds the verdict on a structure, its reliability index and its cautions.

    The `verdict` is `meets`, `misses`, `too close` or `none`; the `cautions` say why there is none.
    `interval` is the 95% interval of `pf`. `modes` has a row for each mode of failure, the
    governing one first. `allowed_factor` is that on the load to come, or on a frame's `ag`, at
    which `beta` equals the target. What needs a load or a target is NaN without it.

    Where the evidence is unlikely under a prior, `set_aside` is a second assessment without that
    prior. The `verdict` and the `allowed_factor` then hold for both, and `beta` for the first.
    """

    beta: float
    pf: float
    interval: tuple[float, float]
    calls: int
    verdict: Verdict
    modes: pd.DataFrame
    allowed_factor: float
    cautions: tuple[str, ...]
    seed: int
    engine: Engine | None
    set_aside: "Assessment | None" = None

    @property
    def deciding(self) -> "Assessment":
        """Return the assessment on which decisions rest: of the two, that with the lower index."""
        return self.set_aside if self.set_aside and self.set_aside.beta < self.beta else self

    @cached_property
    def steps(self) -> pd.DataFrame:
        """Return a table of beta with no evidence, and then after each piece of it.

        The steps are computed when first asked for.
        """
        rows: dict[str, Mapping[str, object]] = {}
        if self.engine:
            names = [NO_EVIDENCE, *(piece.name for piece in self.engine.gathered.pieces)]
            for pieces, name in enumerate(names):
                found = self.engine.step(pieces)
                rows[name] = (
                    {"note": found} if isinstance(found, str) else _row(found) | {"note": ""}
                )
        index = pd.Index(rows, name="evidence")
        return pd.DataFrame(list(rows.values()), index, [*COLUMNS, "note"])

    @cached_property
    def partial_factors(self) -> PartialFactors | None:
        """Return the check with partial factors for the target.

        It holds the `utilisation` by mode, the design `values`, and `notes`. A frame, or a case
        with no target, has None.
        """
        if not (self.engine and self.engine.case.target and self.engine.case.imposed.period):
            return None
        return partial_factors(self.engine, self.engine.case.target.beta)

    @cached_property
    def code_check(self) -> pd.DataFrame | None:
        """Return the plain check by the Eurocodes with their own factors, with a row for each mode.

        Its `utilisation` is the design `effect` over the design `resistance`, which are in `unit`.
        Only beams, slabs, columns and decks have such a check; any other structure has None.
        """
        return code_check(self.engine) if self.engine else None

    @property
    def statement(self) -> str:
        """Return the verdict with its scope, such as `meets, in bending only`."""
        only = extent_of(self.engine.structure) if self.engine else ""
        return f"{self.verdict}, {only}" if only and self.verdict == "meets" else self.verdict

    def rows(self) -> dict[str, str]:
        rows = {"verdict": self.statement}
        if self.engine:
            rows |= self.engine.whole.estimate().rows() | {"calls": str(self.calls)}
            rows["governing mode"] = self.modes.index[0]
        if self.set_aside:
            rows["beta with a prior set aside"] = f"{self.set_aside.beta:.2f}"
        if math.isfinite(self.allowed_factor):
            rows["allowed factor"] = f"{self.allowed_factor:.2f}"
        return rows | {f"caution {i}": text for i, text in enumerate(self.cautions, 1)}


def assess(
    case: Case | str | os.PathLike[str],
    seed: int | None = None,
    *,
    resistance: Functions | None = None,
    progress: Progress | None = None,
) -> Assessment:
    """Weigh all the evidence of a case, or of the case in a folder, and give the verdict.

    The seed is by default that of the case's settings. `progress` is called with what is being
    computed, and its number of analyses so far.

    `resistance` is your own model, in place of any that the case has: a function of its variables
    that gives the load at failure in N, mm and MPa, or a mapping of modes to such functions. A slow
    one is run only where it matters, and its runs are saved beside the case.
    """
    if not isinstance(case, Case | str | os.PathLike):
        raise InputError(f"assess takes a folder or a loaded case, not a {type(case).__name__}")
    if resistance is not None and not isinstance(case, OwnCase):
        case = load_own_case(next(iter(case.files)) if isinstance(case, Case) else case)
    case = case if isinstance(case, Case) else load_case(case)
    seed = case.settings.seed if seed is None else count("seed", seed, least=0)
    read = [ON_READING.format(text) for text in case.cautions]
    if not case.loadings:
        why, none = "There is no verdict, since the case has no imposed load.", math.nan
        modes = pd.DataFrame(columns=[*COLUMNS, "place"]).rename_axis("mode")
        return Assessment(
            none, none, (none, none), 0, "none", modes, none, (why, *read), seed, None
        )
    if isinstance(case, OwnCase):
        # It brings a library that takes a second to import.
        from reassess.assessment.own.learning import own_engine

        engine = own_engine(case, resistance, seed, progress)
    else:
        engine = Engine(case, gather(case), seed, progress)
    first = _assessed(engine)
    return _with_second(replace(first, cautions=(*_cautions(engine), *read)))


def _with_second(first: Assessment) -> Assessment:
    """Return an assessment with a second one beside it, if the evidence contradicts a prior."""
    if not (first.engine and (doubting := first.engine.doubting)):
        return first
    what = listing(it.what for it in doubting.set_aside)
    doubt = f"The drawing or the model may be wrong: {what}."
    try:
        second = _assessed(doubting)
    except ConvergenceError as error:
        caution = f"{doubt} With that prior set aside there is no result, since {error}."
        verdict = worse_of(first.verdict, "none")
        return replace(first, verdict=verdict, cautions=(caution, *first.cautions))
    beta = f"{'at least ' * (not second.interval[0])}{second.beta:.2f}"
    caution = (
        f"{doubt} With that prior set aside, beta is {beta}. Both indices must reach the "
        "target, and the decisions rest on the lower one."
    )
    at = int(first.verdict == "none")  # the reason for no verdict stays the first caution
    return replace(
        first,
        verdict=worse_of(first.verdict, second.verdict),
        allowed_factor=min(first.allowed_factor, second.allowed_factor),
        cautions=(*first.cautions[:at], caution, *first.cautions[at:]),
        set_aside=second,
    )


def _assessed(engine: Engine) -> Assessment:
    """Return the assessment by one engine, as yet without cautions."""
    found, target, verdict = engine.whole, engine.case.target, _by_index(engine)
    estimate = found.estimate()
    return Assessment(
        beta=estimate.beta,
        pf=estimate.pf,
        interval=estimate.interval,
        calls=engine.runs or estimate.calls,
        verdict="none" if verdict == "meets" and engine.structure.unchecked else verdict,
        modes=_modes(found),
        allowed_factor=found.factor_for(target.beta) if target else math.nan,
        cautions=(),
        seed=engine.seed,
        engine=engine,
    )


def _by_index(engine: Engine) -> Verdict:
    target = engine.case.target
    return verdict_of(engine.whole.estimate().beta_interval, target.beta if target else None)


def _cautions(engine: Engine) -> Iterator[str]:
    case, found, pieces = engine.case, engine.whole, engine.gathered.pieces
    yield from _scope(engine, _by_index(engine))
    yield from about_posterior(found, pieces, [n for n, it in case.variables.items() if it.named])
    yield from engine.gathered.cautions
    yield from dict.fromkeys(text for piece in pieces for text in piece.cautions(found.model))
    yield from case.doubts()
    yield from _untested(engine)
    yield from _defaults(engine)


def extent_of(structure: Structure) -> str:
    """Return words such as `in bending only` if some modes are not checked, or else no words."""
    checked = structure.checked
    return f"in {listing(checked)} only" * (len(checked) < len(structure.modes()))


def _row(estimate: Estimate) -> dict[str, object]:
    return dict(zip(COLUMNS, (estimate.beta, estimate.pf, *estimate.beta_interval), strict=True))


def _modes(found: Population) -> pd.DataFrame:
    """Return a table of the index of each mode on its own, and where that mode is likeliest."""
    rows, exact = {}, found.analysed
    for index, mode in enumerate(found.model.modes):
        failing = pd.Series(exact.weights * exact.failures(index) * ~exact.lost)
        by_place = failing.groupby(exact.draw.places[0, index]).sum()
        place = found.model.structure.place(by_place.idxmax()) if failing.any() else ""
        rows[mode] = _row(found.estimate(index)) | {"place": place}
    table, whole = pd.DataFrame(list(rows.values()), pd.Index(rows, name="mode")), found.estimate()
    # No mode fails more often than the whole structure, whatever its own samples' noise.
    table["beta_low"] = table["beta_low"].clip(lower=whole.beta_interval[0])
    table["beta"], table["pf"] = table["beta"].clip(whole.beta), table["pf"].clip(upper=whole.pf)
    # A bound from few failures may be far above the truth, so the estimates set the order.
    estimates = [found.audited(Question(index))[0] for index in range(len(rows))]
    return table.iloc[np.argsort(np.negative(estimates), kind="stable")]


def _scope(engine: Engine, verdict: Verdict) -> Iterator[str]:
    """Yield a caution for each thing that the verdict does not cover."""
    structure = engine.structure
    if engine.case.target is None:
        yield "There is no verdict, since the case has no target."
    elif isinstance(engine.case.target, Target) and engine.case.target.standard == LEAST_COST:
        yield (
            "The target is that of the least expected cost. It sets no limit to the risk to life, "
            "so compare beta with a standard's target too."
        )
    for mode, cure in structure.unchecked.items():
        outcome = "There is no verdict" if verdict == "meets" else "Beta may be lower still"
        yield f"{outcome}: {mode} may govern, and could not be checked. To mend that, {cure}."
    if elsewhere := [mode.name for mode in structure.modes() if mode.elsewhere]:
        are = f"{listing(elsewhere)} {'are' if elsewhere[1:] else 'is'} checked elsewhere"
        yield f"The case says that {are}, so all this holds {extent_of(structure)}."
    if structure.corrosion_knots and engine.whole.model.beliefs.dated is None:
        start = f"{years:g} years ago" if (years := engine.gathered.service) else "today"
        yield f"The steel is taken to corrode {structure.corrodes_how}, starting {start}."
    if (pieces := engine.gathered.pieces) and isinstance(pieces[-1], Service):
        years = engine.gathered.service
        without = engine.step(len(engine.gathered.pieces) - 1)
        beta = "could not be found" if isinstance(without, str) else f"is {without.beta:.2f}"
        load = "survived" if isinstance(pieces[-1], Served) else "imposed"
        yield (
            f"Without the {years:g} years of service, beta {beta}. They count only if the "
            f"{load} load of the case really came."
        )


def _untested(engine: Engine) -> Iterator[str]:
    """Yield a caution where a model has no tests, or none of this structure's size."""
    sizes = engine.structure.sizes(mean_point(engine.whole).values)
    for mode, known in engine.structure.checked.items():
        if not (known.tests or known.validated) and engine.case.structure:
            yield f"The model of {mode} has not been validated against a series of tests."
        for name, (low, high) in known.ranges.items():
            if not low <= (size := float(sizes[name])) <= high:
                form = ".0f" if high >= 10 else ".3g"
                here = f"{size:{form}} {SIZES.get(name, '')}".strip()
                yield (
                    f"The model of {mode} is outside the range of its tests: {name} is {here} "
                    f"here, and was {low:{form}} to {high:{form}} there."
                )


def _defaults(engine: Engine) -> Iterator[str]:
    tested = (it for it in engine.gathered.pieces if isinstance(it, Results))
    # Where a survey and tests share a variable, the survey comes last and gives the prior.
    weights = {it.of: it.has_default_weights for it in tested}
    yield from _other_steels(engine.case, weights)
    if (survey := engine.case.site_tests) and survey.prior and weights:
        yield "The prior of site_tests stands in place of the concrete's own distribution."
    yield from _default_priors(engine.case, [name for name in weights if weights[name]])
    actions = engine.case.loads.actions if engine.case.loads else ()
    yield from (text for action in actions for text in action.cautions())
    defaults = engine.defaults.items()
    parts = [
        f"for {mode}, a mean of {it.mean:.2f} and a CoV of {it.cov:.0%}" for mode, it in defaults
    ]
    if parts:
        yield f"Default model uncertainties were applied: {'; '.join(parts)}."


def _default_priors(case: Case, names: Sequence[str]) -> Iterator[str]:
    """Yield one caution for all the tested variables whose priors have the same default weight."""
    alike: dict[str, list[str]] = {}
    for name in names:
        variable = case.random_variables[name]
        n, dof = variable.tested_belief.n, variable.tested_belief.dof
        origin = (
            "which is assumed for a size" if variable.is_size else "as the JCSS has for concrete"
        )
        weight = f"n = {n:g} result{'s' * (n != 1)} with {dof:g} degrees of freedom, {origin}"
        alike.setdefault(weight, []).append(f"'{name}'")
    for weight, group in alike.items():
        whose = "The distribution of each" if group[1:] else "Its distribution"
        yield (
            f"No prior is given for {listing(group)}. {whose} is weighed against the tests as "
            f"{weight}."
        )


def _other_steels(case: Case, tested: Container[str]) -> Iterator[str]:
    """Yield a caution that says which of several named steels the tests count for."""
    steels = [n for n, it in case.variables.items() if it.named and it.named.of == "bars"]
    entries = (it for it in case.entries if it.place[0] == "structure" and it.text in steels)
    places = [dotted(it.place[1:-1] or it.place[1:]) for it in entries if it.text in tested]
    if places and (others := [f"'{name}'" for name in steels if name not in tested]):
        yield (
            f"The tests of steel count for {listing(places)} only. Give the results of any other "
            f"steel under {listing(others)}."
        )
