"""Telling whether the model that a notebook defines is the library's, or one of its own."""

import warnings

import numpy as np

from reassess.errors import InputError, ReassessWarning
from reassess.probability.joint import Joint
from reassess.studies.beams.stages import cut_at_zero
from reassess.types import Model, Samples

#: The samples scatter this many times as widely as the variables, so that they reach the tails.
WIDENING, SAMPLES = 2.0, 200


def wide_samples(inputs: Joint) -> Samples:
    """Return samples that reach far enough into the tails to tell two models apart there."""
    scores = np.random.default_rng(0).standard_normal((len(inputs), SAMPLES))
    return cut_at_zero(inputs).from_standard(WIDENING * scores)


def differ(own: Model, built_in: Model, samples: Samples) -> bool:
    """Return whether two models differ on any sample for which the built-in one has a result."""
    with warnings.catch_warnings(action="ignore", category=ReassessWarning):
        found = own(**samples)
        try:
            expected = np.asarray(built_in(**samples))
        except InputError:  # the case has no model but the notebook's
            return True
    rounding = 1e-9 * np.abs(expected[np.isfinite(expected)]).max(initial=0)
    return not (np.isclose(found, expected, rtol=0, atol=rounding) | np.isnan(expected)).all()
