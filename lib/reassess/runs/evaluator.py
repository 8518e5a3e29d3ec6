"""The seam through which every method evaluates its model."""

import math
import re
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from contextvars import ContextVar
from typing import Literal, TypeAlias
from warnings import catch_warnings

import numpy as np

from reassess.errors import ContractError, InputError, ModelError
from reassess.runs import workers
from reassess.runs.contract import require_no_mixing, taken_by
from reassess.types import Array, Model, Values

#: What to do with a sample whose result is NaN: stop, or count it as a failure.
OnNan: TypeAlias = Literal["raise", "fail"]
#: How NumPy objects to a model that is written for numbers, with `math` or with `if`.
FOR_NUMBERS = re.compile(r"truth value of an array|converted to Python scalar|define __round__")

#: Each method deals with NaN itself, so within one a model's own word of it would only repeat.
IN_A_METHOD = ContextVar("in a method", default=False)


class Evaluator:
    """An evaluator calls a model with the variables that it takes.

    It checks the results and counts them. `checks` counts the runs that the check of its first
    batch has added to the `calls`.
    """

    def __init__(self, model: Model, names: Collection[str], on_nan: OnNan = "raise") -> None:
        if on_nan not in ("raise", "fail"):
            raise InputError(f"on_nan must be 'raise' or 'fail', not {on_nan!r}")
        self.model, self.on_nan = model, on_nan
        self.names = taken_by(model, names)
        self.calls = self.checks = self.nans = 0
        # A model that shares out its own runs takes each sample alone.
        self._given, self._is_checked = model, getattr(model, "spreads_itself", False)
        self._shares = 1 if self._is_checked else workers.shares()

    def __call__(self, samples: Mapping[str, Array]) -> Array:
        """Return one result for each sample; minus infinity for a NaN that counts as a failure."""
        results = self.unchecked(samples)
        bad = np.isnan(results)
        if not bad.any():
            return results
        if self.on_nan == "raise":
            first = int(bad.argmax())
            shown = ", ".join(f"{name} = {samples[name][first]:.6g}" for name in self.names)
            raise ModelError(
                f"the model gave NaN for {bad.sum()} of {bad.size} samples, such as {shown}. "
                "Truncate the inputs to where the model holds or, in a simulation, "
                "pass on_nan='fail' to count such samples as failures"
            )
        self.nans += int(bad.sum())
        return np.where(bad, -np.inf, results)

    def one_by_one(self, samples: Mapping[str, Array]) -> Array:
        """Return one result for each sample, running each alone, for a method of very few runs.

        Alone the samples cannot mix, and need no check.
        """
        if self._is_checked or self._shares > 1:
            return self(samples)
        rows = range(len(next(iter(samples.values()))))
        return np.concatenate([self({n: x[[row]] for n, x in samples.items()}) for row in rows])

    def tried_out(self, from_standard: Callable[[Array], Mapping[str, Array]], u: Array) -> Array:
        """Return the results at points near each other, in a batch spread to show any mixing.

        The first point must have a result.
        """
        spread = np.hstack([u, u[:, :1] + 0.7, u[:, :1] - 0.3])
        try:
            results = self.unchecked(from_standard(spread), first_is_amid=True)[:-2]
        except ContractError:
            raise
        except ModelError:  # it may hold at the points themselves
            results = self.unchecked(from_standard(u))
        if math.isnan(results[0]):
            self(from_standard(u[:, :1]))  # raises, and shows the sample
        return results

    def unchecked(self, samples: Mapping[str, Array], *, first_is_amid: bool = False) -> Array:
        """Return one result for each sample, NaN included."""
        results = self._run(samples)
        self.calls += results.size
        if results.size > 1 and not self._is_checked:
            self._is_checked = True
            require_no_mixing(self._run_again, samples, results, first_is_amid=first_is_amid)
        return results

    def _run_again(self, sample: Mapping[str, Array]) -> Array:
        """Run one sample again, alone.

        The result is NaN where the model cannot take one sample, which no method needs it to.
        """
        self.checks += 1
        with suppress(Exception), catch_warnings(action="ignore"):
            return self._run(sample)
        return np.array([np.nan])

    def _run(self, samples: Mapping[str, Array]) -> Array:
        size = len(next(iter(samples.values())))
        given = samples if len(samples) == len(self.names) else {n: samples[n] for n in self.names}
        with np.errstate(all="ignore"):
            try:
                results = self._shared_out(given, size)
            except (TypeError, ValueError) as error:
                if not FOR_NUMBERS.search(str(error)) or self.model is not self._given:
                    raise
                self.model = np.vectorize(self._given, otypes=[float])
                results = self._shared_out(given, size)
        if results.dtype.kind not in "fiu":
            raise ContractError(
                f"the model must return real numbers, such as R - S, not values of {results.dtype}"
            )
        if results.shape in ((size,), (size, 1), (1, size)):
            return results.astype(float, copy=False).reshape(size)
        if results.ndim == 0 and (size == 1 or self._is_constant(samples, float(results))):
            return np.full(size, float(results))
        raise ContractError(
            f"the model must return one number for each of {size} samples, but its result has "
            f"the shape {results.shape}; use np.minimum, not np.min, to combine arrays"
        )

    def _shared_out(self, samples: Mapping[str, Array], size: int) -> Array:
        model = self.model
        if self._shares > 1 and size > 1:

            def part(rows: slice) -> tuple[int, Values]:
                own = {n: np.asarray(x)[rows] if np.ndim(x) else x for n, x in samples.items()}
                return rows.stop - rows.start, own

            found = list(workers.over_blocks(lambda it: _quietly(model, it[1]), part, size))
            if all(np.shape(result) == (length,) for (length, _), result in found):
                return np.concatenate([result for _, result in found])
        # The checks describe a result of the wrong shape.
        return np.asarray(_quietly(model, samples))

    def _is_constant(self, samples: Mapping[str, Array], value: float) -> bool:
        """Tell a model that is a constant from one that wrongly reduces its arrays."""
        ends = (slice(None, 1), slice(-1, None))
        return all(self.model(**{n: samples[n][end] for n in self.names}) == value for end in ends)


def _quietly(model: Model, samples: Values) -> Array:
    token = IN_A_METHOD.set(True)
    try:
        return np.asarray(model(**samples))
    finally:
        IN_A_METHOD.reset(token)
