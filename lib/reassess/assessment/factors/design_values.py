"""Design values for a target, by EN 1990's Annex C, and how much of the resistance they use.

A variable's design value is its posterior fractile at alpha times beta. The resistance as a whole
has an alpha of 0.8, and the loads one of 0.7. Each side shares that among its variables by their
sensitivities in this structure. Where one side has nearly all the scatter, those two figures fall
short of the target, and the structure's own stand in their place.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from reassess.assessment.design_point import mean_point, quantiles
from reassess.assessment.population import Population
from reassess.errors import ModelError
from reassess.schema.block import resolve
from reassess.structures.state import Factors, State
from reassess.types import Array, Values

ON_RESISTANCE, ON_LOADS = 0.8, 0.7
LEAST_REACH = 0.95  # of the target, that those must give; the limit is our own
ROUNDS, NUDGE, FARTHEST = 5, 0.05, 100.0


class Design(NamedTuple):
    """A design holds a mode's design values, their sensitivity factors and the utilisation.

    `alphas` are positive for a variable that lies below its median at the `point`.
    """

    point: State
    alphas: dict[str, float]
    utilisation: float
    has_own_alphas: bool


@dataclass(frozen=True, eq=False)
class Check:
    """A check finds the design values of one `mode` of a posterior.

    `loads` names the variables that are no part of the resistance.
    """

    found: Population
    mode: int
    loads: Collection[str]

    @cached_property
    def means(self) -> Values:
        """Return the posterior mean of each variable."""
        return mean_point(self.found).values

    def design(self, target: float) -> Design:
        """Return the design values for a target index, and their utilisation.

        Raise a `ModelError` where the structure has no result on the way.
        """
        beliefs = self.found.model.beliefs
        way, used = np.zeros(len(beliefs.prior)), 1.0
        for step in range(ROUNDS):
            used = self.utilisation(self._values(target * way), used)
            slopes = self._slopes(target * way, used)
            towards = beliefs.correlation @ slopes / self._spread(slopes)
            way = (way + towards) / 2 if step > 1 else towards  # damped, so that it cannot swing
        is_load = np.isin(list(beliefs.prior), list(self.loads))
        sides = [slopes * ~is_load, slopes * is_load]
        parts = [
            size * beliefs.correlation @ side / self._spread(side)
            for size, side in zip((ON_RESISTANCE, ON_LOADS), sides, strict=True)
            if side.any()
        ]
        usual = np.sum(parts, axis=0)
        is_short = bool(slopes @ usual / self._spread(slopes) < LEAST_REACH)
        way = towards if is_short else usual
        values = self._values(target * way)
        alphas = dict(zip(values, (-way).tolist(), strict=True))
        return Design(
            self.found.model.state_at(values), alphas, self.utilisation(values, used), is_short
        )

    def utilisation(self, values: dict[str, float], guess: float = 1.0) -> float:
        """Return the utilisation at some values: the effect over the resistance.

        It is the factor on the resistance at which these values just fail.
        """
        samples = {name: np.array([x]) for name, x in values.items()}

        @cache
        def margin(log_factor: float) -> float:
            return float(self._margins(samples, math.exp(log_factor))[0])

        near = math.log(guess)
        step = 0.1 if margin(near) < 0 else -0.1
        while margin(near + step) * step < 0:
            near, step = near + step, 1.5 * step
            if abs(near) > math.log(FARTHEST):
                what = "resistance" if near > 0 else "effect"
                raise ModelError(f"its design values leave next to no {what}")
        return math.exp(brentq(margin, near, near + step, xtol=2e-4))

    def fractiles(self, name: str, scores: Array) -> Array:
        """Return the fractiles of a variable's posterior at some normal scores."""
        found, beliefs = self.found, self.found.model.beliefs
        is_moved = found.log_likelihoods.any() or (
            beliefs.updated and not beliefs.is_independent(name)
        )
        if not is_moved or name == found.model.imposed.entry:
            return beliefs.values_of(name, scores)
        return quantiles(found.draw.values[name], found.weights, ndtr(scores).tolist())

    def _values(self, scores: Array) -> dict[str, float]:
        pairs = zip(self.found.model.beliefs.prior, scores[:, None], strict=True)
        return {name: float(self.fractiles(name, score)[0]) for name, score in pairs}

    def _slopes(self, scores: Array, factor: float) -> Array:
        """Return how fast each variable's normal score uses the margin up."""
        samples, size = {}, scores.size
        for index, name in enumerate(self.found.model.beliefs.prior):
            low, middle, high = self.fractiles(name, scores[index] + np.array([-0.3, 0, 0.3]))
            samples[name] = (
                middle + NUDGE * (high - low) * np.outer([-1, 1], np.eye(size)[index]).ravel()
            )
        below, above = self._margins(samples, factor).reshape(2, size)
        if not (below - above).any():
            raise ModelError("no variable has an effect at the design values")
        return np.asarray(below - above)

    def _spread(self, slopes: Array) -> float:
        return math.sqrt(slopes @ self.found.model.beliefs.correlation @ slopes)

    def _margins(self, samples: dict[str, Array], factor: float) -> Array:
        """Return the load that fails each sample, less the imposed load.

        This mode's resistance is scaled by `factor`.
        """
        model, name = self.found.model, self.found.model.modes[self.mode]
        on_load, errors = (state := model.state_at(samples)).factors
        scaled = state._replace(factors=Factors(on_load, {**errors, name: factor * errors[name]}))
        with np.errstate(all="ignore"):
            found = model.structure.failing_loads(scaled, model.imposed)
        if np.isnan(critical := found.loads[:, self.mode]).any():
            raise ModelError(f"the design values have no result: {max(found.problems)}")
        return np.asarray(np.minimum(critical, 1e300) - resolve(model.imposed.entry, samples))
