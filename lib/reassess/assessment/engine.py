"""From a case and some of its evidence to a posterior."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self, TypeAlias

from reassess.assessment.gathering import gather
from reassess.assessment.guided import GuidedSampler
from reassess.assessment.population import Population
from reassess.assessment.sampler import Aim, Sampler
from reassess.assessment.surprise import surprises_of
from reassess.cases.case import Case
from reassess.errors import ConvergenceError, InputError, ReassessError
from reassess.evidence.base import Evidence, Gathered, Surprise
from reassess.probability.marginal import Marginal
from reassess.reliability.estimate import Estimate
from reassess.runs.threads import one_thread
from reassess.samples.beliefs import Beliefs
from reassess.samples.guide import Guided, Known, Unguidable
from reassess.samples.model import Model
from reassess.structures.base import Structure
from reassess.structures.modes import LOAD, DefaultError, default_errors, factor_name
from reassess.structures.spans import own_name

#: The standard errors of the index that are aimed at: for the verdict, and for the steps to it.
ERROR, STEP_ERROR = 0.007, 0.02
STEP_SAMPLES = 2000
NO_EVIDENCE = "no evidence"
#: A function that is told what is being computed, and the number of analyses so far.
Progress: TypeAlias = Callable[[str, int], None]


class Step(str):
    """A step is what is being computed, with the `share` of it that is thought to be done."""

    share: float

    def __new__(cls, title: str, share: float = 0.0) -> Self:
        step = super().__new__(cls, title)
        step.share = share
        return step


@dataclass(frozen=True, eq=False)
class Engine:
    """The engine samples the posterior of a case that has a load, given its evidence."""

    case: Case
    gathered: Gathered
    seed: int
    progress: Progress | None = None
    #: Where a surrogate stands for the model, `doubt` is how far the index may lie below and above
    #: that on the surrogate, and `runs` is the number of runs behind the surrogate.
    doubt: tuple[float, float] = (0.0, 0.0)
    runs: int = 0
    #: The surprises whose priors this engine has set aside.
    set_aside: tuple[Surprise, ...] = ()
    #: The samples that a first assessment has analysed in full, from which a fit can start.
    known: Sequence[Known] = ()
    _steps: dict[int, Estimate | str] = field(default_factory=dict)

    @cached_property
    def structure(self) -> Structure:
        """Return the structure that is assessed."""
        return self.case.subject

    @cached_property
    def defaults(self) -> dict[str, DefaultError]:
        """Return the default model uncertainties for those that the case leaves out.

        Each stands under `load` or its mode.
        """
        errors = self.structure.checked | {LOAD: default_errors()[LOAD]}
        return {mode: it for mode, it in errors.items() if mode not in self.case.factors}

    def model(self, evidence: Sequence[Evidence]) -> Model:
        """Return the model of the case with only this evidence, after its conjugate updates."""
        case = self.case
        parameters = {n: v.belief for n, v in case.random_variables.items() if v.belief}
        parameters |= {n: prior for piece in evidence for n, prior in piece.priors().items()}
        further = self._errors(any(piece.is_of_sisters for piece in evidence))
        further |= self.structure.own_variables
        further |= {n: marginal for piece in evidence for n, marginal in piece.variables().items()}
        inputs = case.inputs if case.variables else None
        beliefs = Beliefs.of(inputs, parameters, further, case.signed_variables)
        if not beliefs.prior:
            raise InputError("nothing in the case is uncertain; add a 'variables' block")
        for surprise in self.set_aside:
            beliefs = surprise.set_aside(beliefs)
        for piece in evidence:
            beliefs = piece.update(beliefs)
        factors, found = case.factors | {m: factor_name(m) for m in self.defaults}, self.gathered
        years = found.service, found.ahead
        return Model(
            self.structure, case.loadings, case.trial, beliefs, factors, *years, self.doubt
        )

    def _errors(self, has_sisters: bool) -> dict[str, Marginal]:
        """Return the default model errors, split into a shared and an own part where that tells."""
        by_span, found = self.structure.span_errors, dict[str, Marginal]()
        for mode, default in self.defaults.items():
            if mode in by_span:
                found |= {factor_name(mode): default.shared, **by_span[mode]}
            elif has_sisters and mode != LOAD:
                found |= {factor_name(mode): default.shared, own_name(mode): default.own}
            else:
                found[factor_name(mode)] = default.marginal
        return found

    def posterior(
        self, evidence: Sequence[Evidence], aim: Aim, title: str, known: Sequence[Known] = ()
    ) -> Population:
        """Return the posterior samples after some of the evidence.

        A slow model is guided by a fit, which starts from any samples that are `known`.
        """

        def report(calls: int, share: float) -> None:
            if self.progress:
                self.progress(Step(title, share), calls)

        report(0, 0.0)
        model = self.model(evidence)
        gains = self.structure.is_slow and not any(piece.is_slow for piece in evidence)
        # Unless the load is integrated out, an audit sees too few of a fit's errors to judge it.
        if gains and self.case.settings.guided and model.load is not None:
            with suppress(Unguidable, ConvergenceError), one_thread():
                guided = Guided.like(model, known)
                return GuidedSampler(guided, evidence, aim, self.seed, report).run()
        return Sampler(model, evidence, aim, self.seed, report).run()

    @property
    def _known(self) -> Sequence[Known]:
        return model.known if isinstance(model := self.whole.model, Guided) else ()

    def step(self, pieces: int) -> Estimate | str:
        """Return the estimate after the first `pieces` of evidence, or why there is none."""
        evidence = self.gathered.pieces[:pieces]
        if pieces == len(self.gathered.pieces):
            return self.whole.estimate()
        if pieces not in self._steps:
            title = f"after {evidence[-1].name}" if evidence else f"with {NO_EVIDENCE}"
            try:
                found = self.posterior(evidence, Aim(STEP_SAMPLES, STEP_ERROR), title, self._known)
                self._steps[pieces] = found.estimate()
            except ReassessError as error:
                self._steps[pieces] = str(error)
        return self._steps[pieces]

    @cached_property
    def whole(self) -> Population:
        """Return the posterior after all the evidence."""
        target = self.case.target.beta if self.case.target else None
        aim = Aim(self.case.settings.decision_samples, ERROR, True, target, sum(self.doubt) < 0.1)
        title = "with a prior set aside" if self.set_aside else "for the verdict"
        return self.posterior(self.gathered.pieces, aim, title, self.known)

    @cached_property
    def doubting(self) -> "Engine | None":
        """Return the engine without the priors that the evidence contradicts, if there are any."""
        found = () if self.set_aside else surprises_of(self.whole, self.gathered.pieces)
        return replace(self, set_aside=found, _steps={}, known=self._known) if found else None


def posterior_of(case: Case) -> Population:
    """Return the posterior samples on which the case's verdict rests."""
    return Engine(case, gather(case), case.settings.seed).whole
