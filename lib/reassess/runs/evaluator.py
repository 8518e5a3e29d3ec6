"""The seam through which every method evaluates its model."""

import inspect
from collections.abc import Collection, Mapping
from typing import Literal, TypeAlias
from warnings import catch_warnings

import numpy as np

from reassess.checks import suggestion
from reassess.errors import InputError, ModelError, NoResultWarning
from reassess.runs import workers
from reassess.types import Array, Model

#: What to do with a sample whose result is NaN: stop, or count it as a failure.
OnNan: TypeAlias = Literal["raise", "fail"]


class Evaluator:
    """Calls a model with the variables that it takes, checks its results and counts them."""

    def __init__(self, model: Model, names: Collection[str], on_nan: OnNan = "raise") -> None:
        if on_nan not in ("raise", "fail"):
            raise InputError(f"on_nan must be 'raise' or 'fail', not {on_nan!r}")
        self.model, self.on_nan = model, on_nan
        self.names = _taken_by(model, names)
        self.calls = 0
        self.nans = 0

    def __call__(self, samples: Mapping[str, Array]) -> Array:
        """One number for each sample; minus infinity for a NaN that counts as a failure."""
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

    def unchecked(self, samples: Mapping[str, Array]) -> Array:
        """One number for each sample, NaN included."""
        size = len(next(iter(samples.values())))
        # Each method deals with NaN itself, so the model's own word of it would only repeat.
        with np.errstate(all="ignore"), catch_warnings(action="ignore", category=NoResultWarning):
            results = self._shared_out({name: samples[name] for name in self.names}, size)
        self.calls += size
        if results.dtype.kind not in "fiu":
            raise ModelError(
                f"the model must return real numbers, such as R - S, not values of {results.dtype}"
            )
        if results.shape == (size,):
            return results.astype(float, copy=False)
        if results.ndim == 0 and (size == 1 or self._is_constant(samples, float(results))):
            return np.full(size, float(results))
        raise ModelError(
            f"the model must return one number for each of {size} samples, but its result has "
            f"the shape {results.shape}; use np.minimum, not np.min, to combine arrays"
        )

    def _shared_out(self, samples: Mapping[str, Array], size: int) -> Array:
        model = self.model
        if min(workers.shares(), size) > 1 and not getattr(model, "spreads_itself", False):
            found = list(workers.over_blocks(lambda part, _: model(**part), samples, size))
            if all(np.shape(result) == (length,) for _, length, result in found):
                return np.concatenate([result for _, _, result in found])
        return np.asarray(model(**samples))  # the checks describe a result of the wrong shape

    def _is_constant(self, samples: Mapping[str, Array], value: float) -> bool:
        """Tell a model that is a constant from one that wrongly reduces its arrays."""
        ends = (slice(None, 1), slice(-1, None))
        return all(self.model(**{n: samples[n][end] for n in self.names}) == value for end in ends)


def _taken_by(model: Model, names: Collection[str]) -> tuple[str, ...]:
    if not callable(model):
        raise InputError(f"the model must be a function of the variables, not {model!r}")
    parameters = inspect.signature(model).parameters
    for name, parameter in parameters.items():
        named = parameter.kind not in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL)
        if named and parameter.default is parameter.empty and name not in names:
            raise InputError(
                f"the model takes '{name}', which is not a variable; {suggestion(name, names)}"
            )
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values()):
        return tuple(names)
    return tuple(name for name in names if name in parameters)
