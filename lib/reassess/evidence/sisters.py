"""Specimens that were loaded to failure. They are sisters of the structure, and not itself."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import scipy  # loads its slow parts only when they are used
from scipy.special import ndtr, ndtri

from reassess.actions.action import Loading
from reassess.errors import InputError
from reassess.evidence.base import Evidence
from reassess.samples.beliefs import Beliefs
from reassess.samples.model import Draw, Model
from reassess.samples.proposal import log_sum
from reassess.schema.block import resolve
from reassess.structures.spans import own_name
from reassess.structures.state import Factors, State
from reassess.types import Array

POWER = 12  # there are 2 to this power possible sisters
STRONGER = 1.25  # a second model error, to find how it acts through the permanent loads
CLASSES = 24
IMPOSSIBLE = 1e-4
NEVER = 1e30  # N; stands for the load of a mode that no load brings about


class Possible(NamedTuple):
    """The possible sisters form classes, which fail at `loads + (K - 1) slopes` in each mode.

    `loads` and `slopes` are by mode and class.
    """

    loads: Array
    slopes: Array
    shares: Array
    error: float
    lost: float


@dataclass(frozen=True, eq=False)
class Sisters(Evidence):
    """Sisters failed at `loads` in N, and share model errors with the structure.

    Their materials, their sizes and their own part of each default error are drawn afresh, and
    integrated out. `error` is the deviation of a load's logarithm that is left.
    """

    name: str
    loading: Loading
    loads: Sequence[float]
    error: float
    _found: dict[Beliefs, Possible] = field(default_factory=dict)
    is_of_sisters = True

    def log_likelihood(self, model: Model, draw: Draw) -> Array:
        sisters = self._sisters(model)
        shared = (resolve(model.factors[mode], draw.values) for mode in model.modes)
        errors = np.array([np.broadcast_to(k, draw.size) for k in shared])
        total = np.zeros(draw.size)
        for rows in np.array_split(np.arange(draw.size), -(-draw.size // 2000)):
            loads = sisters.loads[:, None] + (errors[:, rows, None] - 1) * sisters.slopes[:, None]
            logs = np.log(np.maximum(loads.min(axis=0), 1e-9))
            for load in self.loads:
                misses = (np.log(load) - logs) / sisters.error
                total[rows] += log_sum((np.log(sisters.shares) - misses**2 / 2).T)
        return total

    def cautions(self, model: Model) -> list[str]:
        sisters, found = self._sisters(model), []
        factors = [model.factors[mode] for mode in model.modes]
        medians = [
            model.beliefs.prior[k].quantile(0.5) if isinstance(k, str) else k for k in factors
        ]
        loads = sisters.loads + (np.array(medians)[:, None] - 1) * sisters.slopes
        governing = int((loads @ sisters.shares).argmin())
        if not isinstance(factors[governing], str):
            mode, logs = model.modes[governing], np.log(np.maximum(loads.min(axis=0), 1e-9))
            if sisters.shares @ ndtr((np.log(min(self.loads)) - logs) / sisters.error) < IMPOSSIBLE:
                raise InputError(
                    f"a specimen failed far below the model, whose error in {mode} is fixed; "
                    "leave that factor out of model_uncertainty, or make it a variable"
                )
            found.append(
                f"The specimens that failed cannot inform the model's error in {mode}, which the "
                "case fixes."
            )
        if sisters.lost:
            found.append(
                f"{sisters.lost:.2%} of the possible specimens had no result, and were left out "
                "of their likelihood."
            )
        return found

    def _sisters(self, model: Model) -> Possible:
        if model.beliefs not in self._found:
            self._found[model.beliefs] = self._analysed(model)
        return self._found[model.beliefs]

    def _analysed(self, model: Model) -> Possible:
        points = scipy.stats.qmc.Sobol(len(model.beliefs.prior), seed=0).random_base2(POWER)
        values = model.beliefs.from_standard(ndtri(points.T))
        own = {mode: values.get(own_name(mode), 1.0) for mode in model.modes}
        factors = (Factors(1.0, {m: k * x for m, x in own.items()}) for k in (1.0, STRONGER))
        plain, stronger = (model.limits(State(values, it), self.loading).loads for it in factors)
        plain, stronger = np.minimum([plain, stronger], NEVER)
        kept = np.isfinite(plain + stronger).all(axis=1) & (plain > 0).all(axis=1)
        if not kept.any():
            raise InputError(
                "no possible specimen carries its permanent loads; check the structure"
            )
        table = np.hstack([plain, (stronger - plain) / (STRONGER - 1)])[kept]
        logs = np.log(plain[kept])
        widths = np.maximum(
            np.ptp(np.quantile(logs, [0.001, 0.999], axis=0), axis=0) / CLASSES, 1e-6
        )
        # Classes no narrower than the error needs keep the sums short.
        widths = np.maximum(widths, self.error / 2)
        classes = np.unique(np.rint(logs / widths), axis=0, return_inverse=True)[1].ravel()
        counts = np.bincount(classes)
        means = np.array([np.bincount(classes, column) / counts for column in table.T])
        error = max(self.error, widths[int(logs.mean(axis=0).argmin())] / 2)
        lost = float(np.isnan(plain + stronger).any(axis=1).mean())
        return Possible(
            means[: plain.shape[1]], means[plain.shape[1] :], counts / counts.sum(), error, lost
        )
