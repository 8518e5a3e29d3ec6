"""What a proof load would gain, and what it would risk."""

from typing import NamedTuple

from reassess.assessment.population import Population
from reassess.errors import InputError
from reassess.reliability.conditional import Outlook

#: A test that is likelier than this to break the structure is not advised. The limit is our own.
MOST_RISK = 0.05


class ProofTest(NamedTuple):
    """A proof test holds a `load`, the `risk` that it breaks the structure, and the outlook if not.

    The load is in the unit of the imposed load.
    """

    load: float
    risk: float
    after: Outlook | None

    @property
    def is_advised(self) -> bool:
        """Return whether the risk is low enough for the test to be advised."""
        return self.risk <= MOST_RISK


def proof_test(population: Population, load: float) -> ProofTest:
    """Return the risk of a proof load, and the outlook if the structure carries it.

    There is no outlook after a load that hardly any sample stands.
    """
    outlook, capacities = population.outlook, population.capacities
    risk = outlook.test_risk(capacities, load) + float(population.weights @ population.lost)
    try:
        return ProofTest(load, risk, outlook.proven(capacities, load))
    except InputError:
        return ProofTest(load, risk, None)


def least_proof_test(population: Population, target: float) -> ProofTest | None:
    """Return the test with the least proof load that lifts the index to the target.

    It is None if the target is met, or if no load that one sample in twenty stands reaches it.
    """
    try:
        load = population.outlook.least_proof_load(population.capacities, target)
    except InputError:  # hardly any sample stands even a small load
        return None
    return proof_test(population, load) if load else None
