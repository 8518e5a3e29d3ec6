"""From a reliability index and its numerical interval to a verdict."""

from typing import Literal, TypeAlias

Verdict: TypeAlias = Literal["meets", "misses", "too close", "none"]


def worse_of(first: Verdict, second: Verdict) -> Verdict:
    """Return the verdict on a structure that must satisfy two assessments."""
    return min(first, second, key=["misses", "too close", "none", "meets"].index)


def verdict_of(beta_interval: tuple[float, float], target: float | None) -> Verdict:
    """Return the verdict on an interval of the reliability index.

    It is `meets` if the whole interval reaches the target, `misses` if none of it does, and else
    `too close`. With no target it is `none`.
    """
    if target is None:
        return "none"
    low, high = beta_interval
    return "meets" if low >= target else "misses" if high < target else "too close"
