"""How the engine comes by the resistance of a user's model: directly, or through a surrogate."""

import inspect
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reassess.cases.own.case import Functions, OwnCase, Resistance
from reassess.cases.own.solver import RUNS_FOLDER, SavedModel
from reassess.errors import InputError
from reassess.runs.campaign import Campaign
from reassess.runs.contract import taken_by
from reassess.runs.evaluator import Evaluator
from reassess.runs.versions import digest
from reassess.schema.block import resolve
from reassess.structures.modes import ONE_MODE
from reassess.surrogates.kriging import Kriging
from reassess.types import Array, Model, Values

SLOW, SURELY_SLOW, TIMED = 0.002, 0.5, 16  # seconds for a sample, and the samples that are timed
UNIT_SLIP = 150  # a resistance this many times the loads, or this fraction, is in another unit


@dataclass(frozen=True, eq=False)
class Surrogate:
    """A surrogate stands for a costly `model`, or for runs that were done elsewhere.

    `deviations` is how many of its standard deviations are added to its prediction. It works on the
    logarithms of what is lognormal, in which most resistances are nearly a plane.
    """

    case: OwnCase
    model: SavedModel | None
    names: list[str]
    fitted: tuple[Kriging, bool] | None = None
    runs: int = 0
    deviations: float = 0.0

    def refitted(self) -> "Surrogate":
        """Return the surrogate fitted through all runs so far."""
        table, results = self.model.saved() if self.model else self.case.table[:2]
        results = np.asarray(results)
        if self.case.runs and self.case.runs.leave_out_missing:
            table, results = table[np.isfinite(results)], results[np.isfinite(results)]
        is_log = not (results <= 0).any()
        points = self.points({name: table[name].to_numpy() for name in self.names}, len(table))
        kriging = Kriging.through(points, np.log(results) if is_log else results)
        return replace(self, fitted=(kriging, is_log), runs=len(table))

    @property
    def kriging(self) -> Kriging:
        """Return the kriging model of a surrogate that has been fitted."""
        assert self.fitted is not None
        return self.fitted[0]

    def points(self, values: Values, size: int) -> Array:
        """Return the variables as points, each in its standard deviations from its median."""
        rows = []
        for name, middle, sd, is_log in self._scales:
            x = np.broadcast_to(values[name], size)
            rows.append(
                (middle * np.log(np.maximum(x / middle, 1e-9)) if is_log else x - middle) / sd
            )
        return np.array(rows)

    def values(self, points: Array) -> dict[str, Array]:
        """Return the variables' values at some points. This is the inverse of `points`."""
        return {
            name: middle * np.exp(row * sd / middle) if is_log else middle + row * sd
            for (name, middle, sd, is_log), row in zip(self._scales, points, strict=True)
        }

    @cached_property
    def _scales(self) -> list[tuple[str, float, float, bool]]:
        given = {name: self.case.variables[name] for name in self.names}
        return [
            (name, float(it.marginal.quantile(0.5)), it.marginal.sd or 1.0, it.law == "lognormal")
            for name, it in given.items()
        ]

    def __call__(self, values: Values, size: int) -> Array:
        assert self.fitted is not None
        points = self.points(values, size)
        found = self.kriging(points, self.deviations)
        found = np.exp(np.minimum(found, 300)) if self.fitted[1] else found
        return np.where(self.kriging.clearance(points, self.deviations) > 0, found, np.nan)


def resistances_of(case: OwnCase, functions: Functions | None) -> dict[str, Resistance]:
    """Return each mode's resistance: a quick function itself, or a surrogate yet to be fitted."""
    if functions is not None:
        by_mode = dict(functions) if isinstance(functions, Mapping) else {ONE_MODE: functions}
        if not by_mode or not all(
            isinstance(mode, str) and mode not in ("", "load") for mode in by_mode
        ):
            raise InputError(
                "give resistance a function, or the name of each mode with its function"
            )
        return {mode: _of_function(case, mode, function) for mode, function in by_mode.items()}
    if solver := case.saved_model:
        _require_no_load(case, list(solver.sizes))
        return {ONE_MODE: Surrogate(case, solver, list(solver.sizes))}
    if case.runs:
        return {ONE_MODE: Surrogate(case, None, list(case.model_variables))}
    raise InputError(
        "the case has no structure, solver or runs; give one, or in Python a function, as in "
        "ra.assess(folder, resistance=function)"
    )


def require_same_unit(case: OwnCase) -> None:
    """Refuse a resistance that is out of all proportion to the loads."""
    means = case.values_with({})
    load = float(resolve(case.imposed.entry, means) + resolve(case.imposed.permanent, means))
    usual = [float(resistance(means, 1)[0]) for resistance in case.subject.resistances.values()]
    if load > 0 and (0 < min(usual) < load / UNIT_SLIP or min(usual) > 2 * UNIT_SLIP * load):
        raise InputError(
            f"at the means the resistance is {min(usual):.4g}, and the loads are {load:.4g} "
            f"{case.imposed.unit.dimension.unit}; a function takes and gives N, mm and MPa"
        )


def _of_function(case: OwnCase, mode: str, function: Model) -> Resistance:
    asked = inspect.signature(function).parameters if callable(function) else {}
    _require_no_load(case, list(asked))
    offered = [n for n in case.variables if n in case.model_variables or n in asked]
    if not (names := list(taken_by(function, offered))):
        raise InputError(
            f"the function of '{mode}' takes none of the variables {', '.join(offered)}"
        )
    evaluate = Evaluator(function, names)

    def direct(values: Values, size: int) -> Array:
        return evaluate.unchecked({n: np.broadcast_to(values[n], size).copy() for n in names})

    if (is_slow := case.settings.is_slow) is False:
        return direct
    folder = case.folder / RUNS_FOLDER / ("" if mode == ONE_MODE else digest(mode)[:8])
    saved = SavedModel(
        Campaign(_for_one_sample(function, tuple(names)), folder), dict.fromkeys(names, 1.0)
    )
    if is_slow or saved.campaign.saved() or _is_slow(case, direct):
        return Surrogate(case, saved, names)
    return direct


def _for_one_sample(function: Model, names: tuple[str, ...]) -> Callable[..., float]:
    def run(**values: float) -> float:
        samples = {name: np.array([values[name]]) for name in names}
        return float(Evaluator(function, names).unchecked(samples)[0])

    return run


def _is_slow(case: OwnCase, resistance: Resistance) -> bool:
    def seconds(values: Values, size: int) -> float:
        start = time.perf_counter()
        resistance(values, size)
        return (time.perf_counter() - start) / size

    means = case.values_with({})
    one = seconds(means, 1)
    one = one if one > 60 else min(one, seconds(means, 1))  # the first call may have compiled
    if not SLOW < one < SURELY_SLOW:
        return one > SLOW
    return (
        seconds({n: x.to_numpy() for n, x in case.inputs.sample(TIMED, seed=0).items()}, TIMED)
        > SLOW
    )


def _require_no_load(case: OwnCase, names: list[str]) -> None:
    """Refuse a model that takes a load or a model uncertainty.

    The engine applies these itself, so a model that took them would count them twice.
    """
    for name in set(names) & {case.imposed.entry, case.imposed.permanent}:
        raise InputError(f"the model takes '{name}', which is a load; let it give the resistance")
    for name in set(names) & set(case.model_uncertainty.variables):
        raise InputError(
            f"the model takes '{name}', which model_uncertainty applies as well; write 1 in its "
            "place there, or leave it out of the model"
        )
