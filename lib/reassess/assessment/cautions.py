"""What a checker must be told about a posterior."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence

import numpy as np
from scipy.special import logsumexp

from reassess.assessment.population import Population, index_error
from reassess.evidence.base import Evidence
from reassess.probability.discrete import Discrete

SURPRISING = 0.01  # the chance of an event, given all other evidence
PULLED = 2.5  # a variable's shift by the likelihoods, in its own deviations
NOISY = 0.03  # a standard error of the index
NEGATIVE = 1e-3


def about_posterior(
    found: Population, evidence: Sequence[Evidence], named: Collection[str]
) -> Iterator[str]:
    """Yield cautions on samples with no result, precision, and evidence at odds with the prior.

    The distributions of the `named` variables are not the user's to mend.
    """
    yield from _lost(found)
    if math.isinf(found.estimate().cov):
        yield "Too few samples failed for an estimate, so beta is only a lower bound."
    elif found.outlook.pf < 0.99 and (error := index_error(found.outlook)) > NOISY:
        yield f"Beta has a standard error of {error:.2f}; raise settings.decision_samples."
    whole = found.log_prior_weights + found.log_likelihoods.sum(axis=0)
    for row, piece in enumerate(evidence):
        others = found.log_prior_weights + np.delete(found.log_likelihoods, row, axis=0).sum(axis=0)
        if piece.is_event and math.exp(logsumexp(whole) - logsumexp(others)) < SURPRISING:
            yield (
                f"The evidence and the prior disagree strongly: the case gives {piece.name} a "
                f"chance of less than {SURPRISING:.0%}. Beta then rests on that evidence alone."
            )
    beliefs = found.model.beliefs
    for name, marginal in beliefs.marginals.items():
        if isinstance(marginal, Discrete):
            continue
        shift = found.weights @ np.clip(marginal.to_standard(found.draw.values[name]), -8, 8)
        if abs(shift) > PULLED:
            yield (
                f"The evidence and the prior of '{name}' disagree strongly: it moves by "
                f"{abs(shift):.1f} standard deviations. Check both."
            )
        is_own = name not in (*named, *beliefs.signed) and marginal.quantile(0.5) > 0
        if is_own and (share := marginal.cdf(-1e-300)) > NEGATIVE:
            yield (
                f"'{name}' is negative in {share:.1%} of the samples, which were analysed with "
                "a value of almost zero. A lognormal, or a lower bound, would avoid that."
            )
    if (
        isinstance(entry := found.model.imposed.entry, str)
        and found.model.load is None
        and found.model.structure.corrosion_knots
    ):
        yield (
            f"'{entry}' is correlated with other variables, so its largest value is taken to come "
            "in the last year, when the bars have corroded most."
        )


def _lost(found: Population) -> Iterator[str]:
    share = found.weights @ found.lost / max(found.outlook.pf, 1e-300)
    if share >= 0.001:
        causes = Counter[str]()
        for cause, weight in zip(
            found.draw.problems[found.lost], found.weights[found.lost], strict=True
        ):
            causes[cause] += weight
        yield (
            f"{found.lost.sum()} of {found.lost.size} samples had no result, chiefly for this "
            "cause: "
            f"{causes.most_common(1)[0][0]}. They count as failed, and make up {share:.1%} of the "
            "failure probability. The other end of the interval counts them as safe."
        )
