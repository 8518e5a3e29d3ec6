"""Running a costly model only where the verdict hangs on it.

The engine samples the posterior on the surrogate. The same samples, on the surrogate's bounds,
show which of them leave the index in doubt, and the model is run at the most telling of those.
Each step depends on the saved runs alone, so a verdict that was cut off goes on where it was.
"""

import math
import sys
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import ndtri

from reassess.assessment.engine import Engine, Progress
from reassess.assessment.gathering import gather
from reassess.assessment.own.resistances import Surrogate, require_same_unit, resistances_of
from reassess.assessment.population import Population
from reassess.assessment.sampler import Aim, likelihoods_of
from reassess.cases.own.case import Functions, OwnCase, Resistance
from reassess.files.units import Quantity
from reassess.surrogates.kriging import BOUND, first_design

TOLERANCE = 0.04  # between the bounds of the index
ROUGH = 4000, 0.02  # the samples and the standard error of a step
LEAST_BATCHES = 2  # about the failures, before the surrogate's word is taken


def own_engine(
    case: OwnCase, functions: Functions | None, seed: int, progress: Progress | None
) -> Engine:
    """Return the engine for a user's model, after any runs that its verdict needs."""
    resistances, settings = resistances_of(case, functions), case.settings
    if not (slow := [it for it in resistances.values() if isinstance(it, Surrogate)]):
        require_same_unit(ready := case.with_resistances(resistances))
        return Engine(ready, gather(ready), seed, progress)
    case.with_resistances(resistances)  # so that a wrong mode is refused before any run
    gather(case)
    least = sum(_start(it, seed, progress) for it in slow)
    done = 0
    while True:
        resistances = {
            m: it.refitted() if isinstance(it, Surrogate) else it for m, it in resistances.items()
        }
        step = Step(case, resistances, seed)
        runnable = {mode: it for mode, it in step.surrogates.items() if it.model}
        is_settled = sum(step.doubt) <= TOLERANCE and (step.runs >= least or not runnable)
        if is_settled or not runnable or done >= settings.most_runs:
            break
        for mode, surrogate in runnable.items():
            if count := min(settings.batch, settings.most_runs - done):
                assert surrogate.model is not None
                if progress:
                    progress("your model where the verdict is in doubt", step.runs)
                surrogate.model(**step.next_runs(mode, count))
                done += count
    ready = case.with_resistances(resistances, *step.in_words(is_settled=is_settled))
    return Engine(ready, gather(ready), seed, progress, step.doubt, step.runs)


def _start(surrogate: Surrogate, seed: int, progress: Progress | None) -> int:
    """Say what is to come, run a first design, and return the fewest runs for a verdict."""
    if (model := surrogate.model) is None:
        return 0
    case, (table, results) = surrogate.case, model.saved()
    u = first_design(len(surrogate.names), seed)
    least: int = u.shape[1] + LEAST_BATCHES * case.settings.batch
    expected = f"{least} to {least + 10 * len(surrogate.names)} runs are expected"
    said = f"your model: {expected}, and {np.isfinite(results).sum()} are saved"
    progress(said, 0) if progress else print(f"Running {said}.", file=sys.stderr)
    if np.isnan(results).any():  # the cause may have been mended
        model(**table[np.isnan(results)])
    if len(table) < u.shape[1]:
        design = case.inputs.select(surrogate.names).from_standard(u)
        medians = {n: case.inputs[n].quantile(0.5) for n in design}
        least_values = {n: 0.05 * x if x > 0 else -np.inf for n, x in medians.items()}
        model(**{n: np.maximum(x, least_values[n]) for n, x in design.items()})
    return least


@dataclass(frozen=True, eq=False)
class Step:
    """A step of the learning holds a rough posterior on the surrogates as they are."""

    case: OwnCase
    resistances: Mapping[str, Resistance]
    seed: int

    @property
    def surrogates(self) -> dict[str, Surrogate]:
        """Return the surrogates by mode."""
        return {m: it for m, it in self.resistances.items() if isinstance(it, Surrogate)}

    @property
    def runs(self) -> int:
        """Return the number of runs behind the surrogates of all modes."""
        return sum(it.runs for it in self.surrogates.values())

    @cached_property
    def doubt(self) -> tuple[float, float]:
        """Return how far the true index may lie below and above the index on the surrogates."""
        found = [self._on_bound(way, *self.surrogates) for way in (-1, 0, 1)]
        betas = [-ndtri(np.clip(it.outlook.pf, 1e-16, 1 - 1e-16)) for it in found]
        return float(betas[1] - min(betas)), float(max(betas) - betas[1])

    def next_runs(self, mode: str, count: int) -> pd.DataFrame:
        """Return the runs that tell most about the index, and about the load the target allows."""
        surrogate, found = self.surrogates[mode], self._population
        is_smooth = not self.case.inputs.select(surrogate.names).discrete
        if is_smooth and surrogate.model and (across := surrogate.kriging.across_failures()).size:
            return pd.DataFrame(surrogate.values(across[:, :count]))
        weak, strong = (self._on_bound(way, mode) for way in (-1, 1))
        factors, target = [1.0], self.case.target
        if target and 0 < (allowed := found.factor_for(target.beta)) < math.inf:
            factors.append(allowed)
        doubts = np.full(found.draw.size, 1e-12)
        for share, factor in zip((1, 0.3), factors, strict=False):
            change = np.abs(
                weak.weights * weak.chances(None, factor)
                - strong.weights * strong.chances(None, factor)
            )
            doubts += share * change / max(change.sum(), 1e-300)
        points = surrogate.points(found.draw.values, found.draw.size)
        rng = np.random.default_rng([self.seed, surrogate.runs])
        rows = surrogate.kriging.most_telling(points, doubts, count, rng)
        return pd.DataFrame({name: found.draw.values[name][rows] for name in surrogate.names})

    def in_words(self, *, is_settled: bool) -> list[str]:
        """Return the cautions on a verdict that rests on the surrogates."""
        below, above = self.doubt
        found = [
            f"Beta comes from a surrogate through {self.runs} runs of your model. Its error, "
            f"{below:.2f} down and {above:.2f} up, is in the interval. It cannot see a way to fail "
            "that no run has met."
        ]
        if failed := sum(it.kriging.failed.shape[1] for it in self.surrogates.values()):
            found.append(f"{failed} runs have no result. Samples about those count as failed.")
        if bridged := sum(it.kriging.bridged for it in self.surrogates.values()):
            found.append(
                f"{bridged} runs gave no result, but lie between near ones that did. They are "
                "taken for numerical trouble, and the surrogate bridges them. Check their logs."
            )
        if self.case.runs and self.case.runs.leave_out_missing and self.case.table[1].isna().any():
            found.append(
                "Runs without a result are left out. If they were weak ones, beta is too high."
            )
        if not is_settled and self.case.runs:
            units = {n: it.unit for n, it in self.case.variables.items()}
            runs = self.next_runs(next(iter(self.surrogates)), self.case.settings.batch)
            texts = (
                ", ".join(f"{n} = {Quantity(float(f'{x:.4g}'), units[n])}" for n, x in row.items())
                for _, row in runs.iterrows()
            )
            found.append(f"More runs would narrow that, most of all these: {'; '.join(texts)}.")
        elif not is_settled:
            found.append(
                f"The budget of {self.case.settings.most_runs} runs ended before the surrogate had "
                "settled. Assess the case again to go on, or raise settings.most_runs."
            )
        return found

    @cached_property
    def _engine(self) -> Engine:
        require_same_unit(case := self.case.with_resistances(self.resistances))
        return Engine(case, gather(case), self.seed)

    @cached_property
    def _population(self) -> Population:
        target = self.case.target.beta if self.case.target else None
        aim = Aim(*ROUGH, whole=True, target=target, settles=False)
        return self._engine.posterior(self._engine.gathered.pieces, aim, "")

    def _on_bound(self, way: int, *modes: str) -> Population:
        """Return this step's samples, with the surrogates of some modes at a bound."""
        if not way:
            return self._population
        moved = {mode: replace(self.surrogates[mode], deviations=way * BOUND) for mode in modes}
        case = self.case.with_resistances({**self.resistances, **moved})
        model = replace(self._population.model, structure=case.subject)
        draw = model.draw(self._population.draw.u)
        logs = likelihoods_of(self._engine.gathered.pieces, model, draw)
        return replace(self._population, model=model, draw=draw, log_likelihoods=logs)
