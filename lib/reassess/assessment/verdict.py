"""From a reliability index and its numerical interval to a verdict."""

from typing import Literal, TypeAlias

Verdict: TypeAlias = Literal["meets", "misses", "too close", "none"]


def verdict_of(beta_interval: tuple[float, float], target: float | None) -> Verdict:
    """`meets` if the whole interval reaches the target, and `misses` if none of it does."""
    if target is None:
        return "none"
    low, high = beta_interval
    return "meets" if low >= target else "misses" if high < target else "too close"
