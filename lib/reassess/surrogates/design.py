"""The runs that an expansion is fitted to: as germs, and whether they can bear it."""

from collections import Counter
from collections.abc import Mapping
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtr

from reassess.checks import check_pairing, require_unmasked, suggestion
from reassess.errors import InputError, warn
from reassess.probability.families import Uniform
from reassess.probability.joint import Joint
from reassess.types import Array

SAME_RUN = 1e-3  # in deviations
LEAST_COVERED = 0.4  # of a variable's probability, between its least and its largest run


def uniforms(inputs: Joint) -> list[bool]:
    """Return whether each variable takes Legendre's polynomials."""
    return [isinstance(m, Uniform) and not inputs.correlation for m in inputs.marginals.values()]


def germs_of(inputs: Joint, samples: Mapping[str, Array]) -> Array:
    """Return the samples' germs: independent variables of mean 0 and variance 1, a row each."""
    if inputs.correlation:
        return inputs.to_standard(samples)
    rows = zip(inputs.marginals.items(), uniforms(inputs), strict=True)
    return np.array(
        [
            (samples[n] - m.mean) / m.sd if flat else m.to_standard(samples[n])
            for (n, m), flat in rows
        ]
    )


def distinct_runs(inputs: Joint, design: ArrayLike, response: ArrayLike) -> tuple[Array, Array]:
    """Return the germs and the result of each different run.

    A repeated run gets its mean result. Left in, its twin would predict it, and the leave-one-out
    error would vanish.
    """
    columns, y = _numbers(inputs, design, response)
    with np.errstate(all="ignore"):
        germs = germs_of(inputs, columns)
    for index, run in np.argwhere(~(np.abs(germs) < 8))[:1]:
        name = inputs.names[index]
        raise InputError(
            f"run {run + 1} has {name} = {columns[name][run]:g}, which its distribution "
            "rules out; check the unit"
        )
    keys = [row.tobytes() for row in np.rint(germs.T / SAME_RUN).astype(np.int64)]
    firsts: dict[bytes, int] = {}
    twins = [firsts.setdefault(key, run) for run, key in enumerate(keys)]
    if len(kept := list(firsts.values())) < (least := len(inputs) + 3):
        raise InputError(
            f"{len(kept)} different runs are too few; {len(inputs)} variables need {least}"
        )
    germs, y = germs[:, kept], np.bincount(twins, y)[kept] / np.bincount(twins)[kept]
    if np.ptp(y) <= 1e-12 * np.abs(y).max():
        raise InputError("the response is constant, so there is nothing to fit; check the model")
    values = np.array(list(columns.values()))[:, kept]
    _check_spread(inputs, np.sort(values))
    _check_pairs(inputs.names, values, germs)
    return germs, y


def _numbers(
    inputs: Joint, design: ArrayLike, response: ArrayLike
) -> tuple[dict[str, Array], Array]:
    if not isinstance(design, Mapping | pd.DataFrame):
        raise InputError(
            "the design must be a DataFrame or a dict, with a column for each variable"
        )
    for name in (name for name in inputs if name not in design):
        raise InputError(f"the design has no column '{name}'; {suggestion(name, design.keys())}")
    given = {name: design[name] for name in inputs} | {"the response": response}
    check_pairing(given)
    for name, values in given.items():
        require_unmasked(name, values)
    try:
        *rows, y = (np.asarray(values, dtype=float) for values in given.values())
    except (TypeError, ValueError):
        raise InputError("the design and the response must hold numbers only") from None
    if y.ndim != 1 or any(row.shape != y.shape for row in rows):
        raise InputError(f"give one result for each run; the response has the shape {y.shape}")
    if (bad := np.flatnonzero(~np.isfinite(y))).size:
        raise InputError(
            f"{bad.size} of {y.size} results are NaN or infinite, the first in run {bad[0] + 1}; "
            "mend those runs, or leave them out knowingly"
        )
    return dict(zip(inputs, rows, strict=True)), y


def _check_spread(inputs: Joint, ordered: Array) -> None:
    """Refuse or warn of runs that do not span a variable's range.

    The expansion's moments are those of each variable's whole range.
    """
    for (name, marginal), ends in zip(inputs.marginals.items(), ordered[:, [0, -1]], strict=True):
        if ends[0] == ends[1]:
            raise InputError(f"{name} is the same in every run, so its effect is unknown; vary it")
        low, high = ndtr(marginal.to_standard(ends))
        if (
            isinstance(marginal, Uniform)
            and (np.abs(ends - marginal.mean) > 1.74 * marginal.sd).any()
        ):
            warn(f"some runs lie outside the range of {name}; check its distribution and its unit")
        elif high - low < LEAST_COVERED:
            warn(
                f"the design is too narrow: its runs span {high - low:.0%} of the probability of "
                f"{name}, and the rest is extrapolated. Spread them, as latin_hypercube does"
            )


def _check_pairs(names: tuple[str, ...], values: Array, germs: Array) -> None:
    """Warn of two variables that do not move both together and apart in the design.

    Their effects then cannot be told.
    """
    centred = germs - germs.mean(axis=1, keepdims=True)
    centred /= np.sqrt((centred**2).sum(axis=1, keepdims=True))
    for i, j in np.argwhere(np.abs(np.triu(centred @ centred.T, 1)) > 0.999)[:1]:
        warn(f"{names[i]} and {names[j]} move as one in the design, so their effects are mixed up")
    if np.diff(np.sort(values)).all():
        return
    moved = [row != Counter(row.tolist()).most_common(1)[0][0] for row in values]
    for i, j in combinations(range(len(names)), 2):
        if not (moved[i] & moved[j]).any():
            warn(
                f"no run moves both {names[i]} and {names[j]}: one variable at a time shows no "
                "interaction. Vary them together, as latin_hypercube does"
            )
            return
