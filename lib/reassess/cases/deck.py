"""The case of a girder deck, or of runs that stand for one, with the analyses of its study."""

from collections.abc import Iterator
from functools import cached_property
from typing import cast

import pandas as pd
from numpy.typing import ArrayLike

from reassess.cases.batching import in_blocks, one_sample, results_of, state_of, table_of
from reassess.cases.case import NEED_LOADS
from reassess.cases.own.few_runs import FewRuns
from reassess.errors import InputError
from reassess.mechanics.deck.analysis import DeckAnalysis, analyse_deck
from reassess.mechanics.deck.model import LIMIT_STATES, Batch, Geometry, analyse_batch
from reassess.structures.girder_deck import GirderDeck
from reassess.structures.state import State
from reassess.types import Array, Model, Samples


class BridgeCase(FewRuns):
    """This case takes its results from a `structure`, a `solver` or a table of `runs`."""

    structure: GirderDeck | None = None
    """The deck. Leave it out where a `solver` or `runs` give the results."""

    @cached_property
    def geometry(self) -> Geometry:
        """Return the deck's geometry under its truck."""
        return self.subject.geometry()

    def analyse(self, /, **values: float) -> DeckAnalysis:
        """Return the deck's response up to its peak load.

        Variables left out stay at their means.
        """
        return analyse_deck(self.geometry, self.subject.properties(one_sample(self, values)))

    def analyse_many(self, samples: Samples) -> pd.DataFrame:
        """Return the truck's weight at each limit state, for each row of `samples`."""
        return table_of(self._batches(samples), samples)

    def resistance(self, /, **samples: ArrayLike) -> Array:
        """Return the truck's weight in N at the peak, or the solver's result, for each sample."""
        if self.solver:
            return super().resistance(**samples)
        return self.model("peak")(**samples)  # type: ignore[no-any-return]

    def model(self, state: str, *, tendon_factor: float = 1.0) -> Model:
        """Return the model of the truck's weight at `decompression`, `cracking` or the `peak`."""
        if state not in LIMIT_STATES:
            raise InputError(f"the limit states are {', '.join(LIMIT_STATES)}, not '{state}'")

        def weight(**samples: ArrayLike) -> Array:
            batches = self._batches(samples, tendon_factor, state)
            column = LIMIT_STATES.index(state)
            return results_of(samples, (batch.states[:, column] for batch in batches))

        return weight

    @property
    def subject(self) -> GirderDeck:
        return cast(GirderDeck, super().subject)

    @property
    def refused(self) -> dict[str, str]:
        why = "needs `loads`; without them, this study takes its beta from 'safety'"
        keys = ("target", "model_uncertainty", "levels", "load_test", *NEED_LOADS)
        if self.loads is None:
            return dict.fromkeys(keys, why)
        return {} if self.structure else {"loads": "these loads need a deck under `structure`"}

    def _batches(
        self, samples: Samples, tendon_factor: float = 1.0, until: str = "peak"
    ) -> Iterator[Batch]:
        def analyse(block: State) -> Batch:
            properties = self.subject.properties(block, tendon_factor)
            return analyse_batch(self.geometry, properties, block.size, until)

        return in_blocks(analyse, state_of(self, samples))
