"""What the engine needs of a piece of evidence."""

from collections.abc import Mapping

from reassess.assessment.beliefs import Beliefs
from reassess.assessment.model import Draw, Model
from reassess.probability.marginal import Marginal
from reassess.types import Array
from reassess.updating.normal_gamma import NormalGamma


class Evidence:
    """A `name`, and a conjugate update or a likelihood. A new kind overrides one of the two."""

    name: str
    #: Whether the likelihood is the probability of an event, such as having stood.
    is_event = False

    def priors(self) -> Mapping[str, NormalGamma]:
        """The parameters that it updates, as they are before any evidence."""
        return {}

    def variables(self) -> Mapping[str, Marginal]:
        """Unknowns of its own, such as an error that all its readings share."""
        return {}

    def update(self, beliefs: Beliefs) -> Beliefs:
        """The beliefs after it."""
        return beliefs

    def log_likelihood(self, model: Model, draw: Draw) -> Array | float:
        """For each sample, on a scale on which 0 is a good fit; NaN where it has no result."""
        return 0.0

    def cautions(self, model: Model) -> list[str]:
        """What a checker should know of it."""
        return []
