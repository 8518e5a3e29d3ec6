"""What the engine needs of a piece of evidence, and what a case needs of its block."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple, Protocol

from pydantic import PrivateAttr

from reassess.actions.action import Loading
from reassess.files.document import Place
from reassess.probability.marginal import Marginal
from reassess.samples.beliefs import Beliefs
from reassess.samples.model import Draw, Model
from reassess.schema.block import Block, Context
from reassess.schema.variables import Variable
from reassess.structures.base import Structure
from reassess.types import Array
from reassess.updating.normal_gamma import NormalGamma
from reassess.updating.results import Censored
from reassess.updating.summary import Summary

#: The chance under its prior below which a piece of evidence is a surprise.
UNLIKELY = 0.05


class Surprise(NamedTuple):
    """A surprise says `what` is unlikely under a prior, and how to `set_aside` that prior."""

    what: str
    set_aside: Callable[[Beliefs], Beliefs]


class Evidence:
    """A piece of evidence has a `name`, and a conjugate update or a likelihood.

    A new kind overrides one of the two.
    """

    name: str
    #: Whether the likelihood is the probability of an event, such as having stood.
    is_event = False
    #: Whether it comes from other specimens, which share only a part of the models' errors.
    is_of_sisters = False
    #: Whether its likelihood takes a nonlinear analysis of every sample.
    is_slow = False

    def priors(self) -> Mapping[str, NormalGamma]:
        """Return the parameters that this evidence updates, as they are before any evidence."""
        return {}

    def variables(self) -> Mapping[str, Marginal]:
        """Return the evidence's own unknowns, such as an error that all its readings share."""
        return {}

    def update(self, beliefs: Beliefs) -> Beliefs:
        """Return the beliefs after this evidence."""
        return beliefs

    def log_likelihood(self, model: Model, draw: Draw) -> Array | float:
        """Return each sample's log likelihood, on a scale on which 0 is a good fit.

        A sample that has no result gets NaN.
        """
        return 0.0

    def surprises(self, model: Model, draw: Draw, weights: Array) -> Iterable[Surprise]:
        """Return the priors under which this evidence is unlikely, given the posterior's samples.

        The engine itself finds the variables that a likelihood moves too far.
        """
        return ()

    def cautions(self, model: Model) -> list[str]:
        """Return what a checker should know of this evidence."""
        return []


class Tested(NamedTuple):
    """These `results` were measured on the variable `of`, or else are a survey's cores in MPa."""

    of: str
    results: Array | Censored | Summary
    method: str = ""


class Holder(Protocol):
    """A block of evidence sees this much of the case that holds it."""

    example: bool

    @property
    def variables(self) -> Mapping[str, Variable]: ...
    @property
    def random_variables(self) -> Mapping[str, Variable]: ...
    @property
    def subject(self) -> Structure: ...
    @property
    def loading(self) -> Loading: ...
    @property
    def tested(self) -> list[Tested]: ...
    def is_synthetic(self, *place: str | int) -> bool: ...


@dataclass
class Gathered:
    """These `pieces` of a case's evidence count, the years of service last.

    `cautions` says what does not count, or counts only in part.
    """

    case: Holder
    pieces: list[Evidence] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    synthetic: list[str] = field(default_factory=list)
    #: The years of service so far, whether or not they prove anything, and those to look ahead.
    service: float = 0.0
    ahead: float = 0.0

    def counts(self, what: str, *place: str | int) -> bool:
        """Return whether the evidence at a place of the file is real, or the case an example."""
        made_up = self.case.is_synthetic(*place)
        if made_up and what not in self.synthetic:
            self.synthetic.append(what)
        return self.case.example or not made_up


class EvidenceBlock(Block):
    """A kind of evidence has one of these as its block, which stands at a `place` of the file."""

    #: Whether the block can be read only against a structure that has no faults.
    needs_structure: ClassVar[bool] = True
    _tested: list[Tested] = PrivateAttr(default_factory=list)

    @property
    def tested(self) -> list[Tested]:
        """Return the block's sets of test results, each of which gets a row in the report."""
        return self._tested

    def read(self, case: Holder, place: Place, context: Context) -> None:
        """Read the block's tables, and raise an `InputError` where it does not fit its case."""

    def gather(self, found: Gathered, place: Place) -> None:
        """Add the block's pieces of evidence, and its cautions, to those that are found."""
        raise NotImplementedError
