"""The errors and the warning that the library raises."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import ParamSpec, TypeVar

Given = ParamSpec("Given")
Outcome = TypeVar("Outcome")


class ReassessError(Exception):
    """This error is the base of every error that a user can cause."""


class InputError(ReassessError, ValueError):
    """An argument or a file is wrong. The message names it, and the cure."""


class UnknownKindError(InputError):
    """A case file names a kind of structure that nothing has defined so far."""


class ConvergenceError(ReassessError):
    """A search ended without an answer."""


class ModelError(ReassessError):
    """A model gave no usable result for a sample."""


class ContractError(ModelError):
    """A model's results are not one real number for each sample, and from that sample alone."""


class ReassessWarning(UserWarning):
    """A result stands, but must be read with care."""


class NoResultWarning(ReassessWarning):
    """Some samples of a batch have NaN for their result."""


class OutlierWarning(ReassessWarning):
    """A test result lies far from the others."""


def warn(message: str, category: type[ReassessWarning] = ReassessWarning) -> None:
    """Issue a `ReassessWarning` at the line that called the library."""
    warnings.warn(message, category, stacklevel=3)


def attempt(
    method: Callable[Given, Outcome], *arguments: Given.args, **options: Given.kwargs
) -> Outcome | None:
    """Return a method's result or, with a warning that gives the cause, None."""
    try:
        return method(*arguments, **options)
    except ReassessError as error:
        name = getattr(getattr(method, "func", method), "__name__", "the method")
        warn(f"{name} gave no result: {error}")
        return None


@contextmanager
def noted_warnings() -> Iterator[list[str]]:
    """Yield a list that gets the text of each `ReassessWarning` within the block.

    The warnings are still issued, after it.
    """
    notes: list[str] = []
    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            yield notes
    finally:
        notes += [str(w.message) for w in caught if issubclass(w.category, ReassessWarning)]
        for warning in caught:
            warnings.warn_explicit(
                warning.message, warning.category, warning.filename, warning.lineno
            )
