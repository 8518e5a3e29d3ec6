"""What each candidate of `next_tests` is worth, and what it costs."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import ndtr

from reassess.assessment.design_point import quantiles
from reassess.assessment.population import Population
from reassess.assessment.proof import proof_test
from reassess.cases.next_tests import Candidate, NextTests
from reassess.reliability.information import value_of_information, value_of_perfect_information
from reassess.types import Array

REACH = ndtr([-5, 5])  # a Student's tails beyond these would leave its middle no classes


def candidate_values(population: Population, given: NextTests) -> pd.DataFrame:
    """Return a table of the `value`, `cost` and `gain` of each `candidate` at each `count`."""
    rows = [
        (name, *row)
        for name, it in given.candidates.items()
        for row in _rows(population, given, it)
    ]
    table = pd.DataFrame(rows, columns=["candidate", "count", "value", "cost"])
    return table.assign(gain=table["value"] - table["cost"])


def perfect_value(population: Population, given: NextTests) -> float:
    """Return the value of perfect information: of knowing everything but the future load."""
    return value_of_perfect_information(_costs(population, given), weights=population.weights)


def is_advisable(population: Population, candidate: Candidate) -> bool:
    """Return whether a candidate test can be advised.

    Every test can but a proof load that is too likely to break the structure, or one on a structure
    with an unchecked mode.
    """
    if not (load := candidate.proof_load):
        return True
    return (
        not population.model.structure.unchecked and proof_test(population, load.value).is_advised
    )


def _costs(population: Population, given: NextTests) -> Array:
    """Return the expected cost of leaving each sample as it is, and the cost of repairing it."""
    failures = population.outlook.failures
    return np.array([given.failure * failures, np.full(failures.size, given.repair)])


def _rows(
    population: Population, stakes: NextTests, given: Candidate
) -> Iterator[tuple[int, float, float]]:
    costs, weights = _costs(population, stakes), population.weights
    if given.variable:
        values = population.draw.values[given.variable]
        low, high = quantiles(values, weights, REACH)
        observed = np.clip(values, low, high)
        observed = observed / (weights @ observed)
        for count in range(1, given.most + 1):
            error = given.error / np.sqrt(count)
            value = value_of_information(costs, observed, error, weights=weights)
            yield count, value, given.setup + count * given.each
    elif given.proof_load:
        carried = population.capacities > given.proof_load.value
        value = value_of_information(costs, carried.astype(float), weights=weights)
        risk = proof_test(population, given.proof_load.value).risk
        # What breaks must be repaired, even where leaving it would have been cheaper.
        leaving, repairing = costs[:, ~carried] @ weights[~carried]
        yield 1, value, given.setup + risk * given.damage + max(repairing - leaving, 0)
