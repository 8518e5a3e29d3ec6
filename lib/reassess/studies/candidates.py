"""What each candidate of `next_tests` is worth, and what it costs."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from reassess.cases.next_tests import Candidate
from reassess.reliability.information import value_of_information, value_of_perfect_information
from reassess.studies.population import Population
from reassess.types import Array


def candidate_values(population: Population) -> pd.DataFrame:
    """The `value`, the `cost` and the `gain` of each `candidate` at each `count`."""
    candidates = population.case.next_tests.candidates
    rows = [(name, *row) for name, given in candidates.items() for row in _rows(population, given)]
    table = pd.DataFrame(rows, columns=["candidate", "count", "value", "cost"])
    return table.assign(gain=table["value"] - table["cost"])


def perfect_value(population: Population) -> float:
    """That of knowing everything but the future load."""
    return value_of_perfect_information(_costs(population), weights=population.in_service.weights)


def _costs(population: Population) -> Array:
    """Of leaving each sample as it is, and of repairing it."""
    given, failures = population.case.next_tests, population.outlook.failures
    return np.array([given.failure * failures, np.full(failures.size, given.repair)])


def _rows(population: Population, given: Candidate) -> Iterator[tuple[int, float, float]]:
    costs, weights = _costs(population), population.in_service.weights
    if given.variable:
        observed = population.samples[given.variable] / population.case.inputs[given.variable].mean
        for count in range(1, given.most + 1):
            error = given.error / np.sqrt(count)
            value = value_of_information(costs, observed, error, weights=weights)
            yield count, value, given.setup + count * given.each
    elif given.proof_load:
        carried = population.capacities > given.proof_load.value
        value = value_of_information(costs, carried.astype(float), weights=weights)
        risk = np.average(~carried, weights=weights)
        # What breaks must be repaired, even where leaving it would have been cheaper.
        leaving, repairing = costs[:, ~carried] @ weights[~carried] / weights.sum()
        yield 1, value, given.setup + risk * given.damage + max(repairing - leaving, 0)
