"""A bracket around a root, narrowed by the Illinois rule, for use inside compiled loops."""

from typing import NamedTuple

from reassess.runs.compiled import compiled


class Bracket(NamedTuple):
    """A bracket holds the two ends between which a root lies.

    The function is `below` (negative) at `low` and `above` at `high`; `side` moved last.
    """

    low: float
    below: float
    high: float
    above: float
    side: int


@compiled
def next_trial(bracket: Bracket) -> float:
    """Return where the chord crosses zero, or the bracket's middle once one side has stalled."""
    share = 0.5 if abs(bracket.side) > 3 else bracket.below / (bracket.below - bracket.above)
    return bracket.low + share * (bracket.high - bracket.low)


@compiled
def narrowed(bracket: Bracket, trial: float, value: float) -> Bracket:
    """Return the bracket after a trial.

    An end that stays twice counts half, which pulls the chord.
    """
    if value < 0:
        above = bracket.above / 2 if bracket.side < 0 else bracket.above
        return Bracket(trial, value, bracket.high, above, min(bracket.side, 0) - 1)
    below = bracket.below / 2 if bracket.side > 0 else bracket.below
    return Bracket(bracket.low, below, trial, value, max(bracket.side, 0) + 1)
