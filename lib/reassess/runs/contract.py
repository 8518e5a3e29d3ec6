"""What a model owes every method: variables by name, and a result from each sample alone."""

import difflib
import inspect
from collections.abc import Callable, Collection, Mapping
from functools import partial

import numpy as np

from reassess.checks import suggestion
from reassess.errors import ContractError, InputError, warn
from reassess.types import Array, Model


def taken_by(model: Model, names: Collection[str]) -> tuple[str, ...]:
    """Return the names of the variables to pass to a model.

    It warns where one seems meant for the model, and is not passed.
    """
    if not callable(model):
        raise InputError(f"the model must be a function of the variables, not {model!r}")
    fixed = _fixed_by(model)
    if both := [name for name in names if name in fixed]:
        warn(
            f"both the partial and the inputs give {', '.join(both)}. The partial's value is "
            "used; take it out of one of them"
        )
    names = [name for name in names if name not in fixed]
    parameters = inspect.signature(getattr(model, "pyfunc", model)).parameters
    named = [it for it in parameters.values() if it.kind not in (it.VAR_KEYWORD, it.VAR_POSITIONAL)]
    takes_all = any(it.kind is it.VAR_KEYWORD for it in parameters.values())
    unused = {_plain(name): name for name in names if name not in parameters}
    for parameter in (it for it in named if it.name not in names and it.name not in fixed):
        if parameter.default is parameter.empty:
            raise InputError(
                f"the model takes '{parameter.name}', which is not a variable; "
                f"{suggestion(parameter.name, names)}"
            )
        # Beside **others, a likeness is more often chance: only another case or underscore counts.
        for near in difflib.get_close_matches(
            _plain(parameter.name), unused, 1, 0.8 + takes_all / 5
        ):
            warn(
                f"the variable '{unused[near]}' is unused, while the model's '{parameter.name}' "
                "keeps its default; if they are one, spell them alike"
            )
    return tuple(name for name in names if takes_all or name in parameters)


def require_no_mixing(
    run: Callable[[Mapping[str, Array]], Array],
    samples: Mapping[str, Array],
    results: Array,
    *,
    first_is_amid: bool,
) -> None:
    """Refuse a model that gives a sample another result alone than in a batch.

    It costs one or two runs. A model with noise of its own cannot be told apart, and passes.
    """
    known = np.flatnonzero(np.isfinite(results))
    if not known.size:
        return
    usual = np.sort(results[known])[[known.size // 4, -1 - known.size // 4]]
    # The first sample may itself hold a largest or least value, so a second is tried.
    furthest = known[np.abs(results[known] - results[known[0]]).argmax()]
    for row in {known[0]} if first_is_amid else {known[0], furthest}:
        sample = {name: values[row : row + 1] for name, values in samples.items()}
        alone = run(sample)[0]
        allowed = 1e-3 * (usual[1] - usual[0]) + 1e-9 * abs(alone)
        if abs(alone - results[row]) > allowed and run(sample)[0] == alone:
            raise ContractError(
                f"the model mixes its samples: one gives {alone:.6g} alone, and "
                f"{results[row]:.6g} among others. Give np.mean, np.sum, np.max and the like "
                "axis=0, as in np.mean([a, b], axis=0)"
            )


def _fixed_by(model: Model) -> set[str]:
    if not isinstance(model, partial):
        return set()
    by_position = inspect.signature(model.func).parameters.keys() - (
        inspect.signature(model).parameters.keys()
    )
    return {*model.keywords, *by_position, *_fixed_by(model.func)}


def _plain(name: str) -> str:
    return name.casefold().replace("_", "")
