"""A quick stand-in for a slow model, fitted to the samples that the full model has analysed."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reassess.actions.action import Loading
from reassess.errors import ModelError
from reassess.mechanics.materials import problems_of
from reassess.runs.threads import on_cores
from reassess.samples.model import Draw, Model
from reassess.structures.worst import spreads_of
from reassess.surrogates.ridge import Ridge
from reassess.types import Array, Value

MOST_KNOWN = 1500  # samples in one fit, whose time grows with their cube
FEWEST_KNOWN = 20
CEILING = 30.0  # times the usual load; what fails only above this is as good as unbreakable
#: Misses in a fit's results, in which no load is 0 and the usual one 0.69.
STEEP, PLUNGE, CLIFF = 0.15, 0.2, 0.45
CAUTION = 2.0  # times the usual miss, by which a load may be too high
FARTHEST = 12.0  # deviations
FEW_SPANS = 3


class Unguidable(ModelError):
    """The samples that are known are no ground for a fit."""


class Use(NamedTuple):
    """A use of a structure is a loading in some year, whose size may have been `measured`."""

    loading: Loading
    year: float
    measured: bool


@dataclass(eq=False)
class Known:
    """These samples of a `draw` have been analysed by the full `model`."""

    model: Model
    draw: Draw
    _loads: dict[str, Array] = field(default_factory=dict)

    @cached_property
    def features(self) -> Array:
        """Return all that the samples' failing loads depend on, a column for each thing."""
        return features_of(self.model, self.draw)

    def loads(self, use: Use | None) -> Array:
        """Return the loads that fail the samples in a use, or else those of the draw itself."""
        if use is None:
            return self.draw.critical
        if (key := repr(use)) not in self._loads:
            state = self.model.state_of(self.draw, use.year, measured=use.measured)
            self._loads[key] = self.model.limits(state, use.loading).loads.T[None, :, None]
        return self._loads[key]


def features_of(model: Model, draw: Draw) -> Array:
    """Return the samples' variables, factors and corrosion, with a row for each sample."""
    names, _, deviations = spreads_of(model.structure, model.imposed)
    load, resistance = model.factors_of(draw.values)
    columns: list[Value] = [
        draw.values[name] for name, sd in zip(names, deviations, strict=False) if sd
    ]
    columns += [load, *resistance.values()]
    for by_span in model.structure.span_errors.values():
        # Many spans fail as a chain does, and no smooth fit would find its weakest link.
        if len(own := [draw.values[name] for name in by_span]) > FEW_SPANS:
            columns += [np.min(it, axis=0) for it in (own, own[1:-1], [own[0], own[-1]])]
    if model.structure.corrosion_knots:
        states = model.states_of(draw)
        for state in (states[0], states[len(states) // 2], states[-1]):
            columns += model.structure.steel_left(state)
    return np.column_stack(np.broadcast_arrays(*columns, draw.corroded)[:-1])


class Scale(NamedTuple):
    """A scale gives each feature about a unit deviation, and takes logarithms where it can."""

    is_logged: NDArray[np.bool_]
    centres: Array
    deviations: Array

    @classmethod
    def of(cls, features: Array) -> "Scale":
        """Return the scale that suits some samples' features."""
        plain = cls(np.asarray((features > 0).all(axis=0)), np.zeros(1), np.ones(1))
        low, centres, high = np.quantile(plain.unclipped(features), [0.07, 0.5, 0.93], axis=0)
        spreads = np.where(high > low, high - low, np.ptp(plain.unclipped(features), axis=0))
        return cls(plain.is_logged, centres, np.where(spreads > 1e-9, spreads / 4, np.inf))

    def unclipped(self, features: Array) -> Array:
        """Return the features on this scale, however far out they lie."""
        logs = np.log(np.maximum(features, 1e-300))
        return np.asarray(
            (np.where(self.is_logged, logs, features) - self.centres) / self.deviations
        )

    def __call__(self, features: Array) -> Array:
        """Return the features on this scale."""
        return np.clip(np.nan_to_num(self.unclipped(features)), -FARTHEST, FARTHEST)


class Fit(NamedTuple):
    """A fit gives one mode's loads as log(1 + load / `usual`), with a result for each column.

    No smooth fit follows a cliff, where a structure that seems sound falls under its permanent
    loads. The points that have `fallen` so are left out.
    """

    ridge: Ridge
    usual: float
    fallen: Array

    @classmethod
    def through(cls, points: Array, loads: Array, usual: float, like: "Fit | None") -> "Fit":
        """Return the fit to some loads. A load of 0 says only that the true one is no larger."""
        results = np.log1p(np.clip(loads / usual, -0.9, CEILING))
        stands, metric = (loads != 0).all(axis=1), like.ridge.metric if like else None
        if stands.sum() < FEWEST_KNOWN:
            raise Unguidable("too few samples carry their permanent loads")
        ridge = Ridge.through(points[stands], results[stands], metric)
        if stands.all():
            return cls(ridge, usual, points[:0])
        fell = (loads == 0).all(axis=1) & ((smooth := ridge(points)) > CLIFF).any(axis=1)
        results = np.where(loads == 0, np.minimum(smooth, 0), results)
        return cls(Ridge.through(points[~fell], results[~fell], ridge.metric), usual, points[fell])

    def __call__(self, points: Array) -> Array:
        """Return the loads at some points."""
        return self._loads(self.ridge(points))

    def at_worst(self, points: Array) -> Array:
        """Return how low the loads at some points may be, by the fit's misses near them."""
        results, errors = self.ridge.with_errors(points)
        margin = CAUTION * np.maximum(errors, 0)
        return (self._loads(results) + self.usual) * np.exp(-margin) - self.usual

    def _loads(self, results: Array) -> Array:
        return self.usual * np.expm1(np.minimum(results, np.log1p(CEILING)))

    def plunging(self) -> Array:
        """Return the points that, before any corrosion, are weak and far weaker than foretold."""
        ridge = self.ridge
        is_low = ridge(ridge.points)[:, 0] < np.log(1.5)
        return np.asarray(ridge.points[is_low & (ridge.misses[:, 0] < -PLUNGE)])

    def weak(self) -> Array:
        """Return the points that are weaker than usual, and far weaker than the others foretell."""
        ridge = self.ridge
        is_weak = (ridge.misses < -STEEP) & (ridge(ridge.points) < np.log(2))
        return np.asarray(ridge.points[is_weak.any(axis=1)])


@dataclass(eq=False)
class Guided(Model):
    """A guided model takes its samples' failing loads from a fit to those that are `known`.

    Its `limits` stay those of the `full` model.
    """

    known: list[Known] = field(default_factory=list)
    _times: float = 1.0
    _fits: dict[str, tuple[int, list[Fit]]] = field(default_factory=dict, init=False)

    @classmethod
    def like(cls, model: Model, known: Sequence[Known] = ()) -> "Guided":
        """Return the guided form of a model, which knows some samples of the same case."""
        given = {it.name: getattr(model, it.name) for it in fields(Model) if it.init}
        return cls(**given, known=list(known))

    @cached_property
    def full(self) -> Model:
        """Return the same model with no guide."""
        return Model(**{it.name: getattr(self, it.name) for it in fields(Model) if it.init})

    @property
    def analyses(self) -> int:
        return self.calls + self.full.calls

    def stronger(self, times: float) -> "Guided":
        """Return a copy whose samples stand this many times the load of any test."""
        other = copy(self)
        other._times = times
        return other

    def learn(self, draw: Draw) -> None:
        """Take note of some samples that the full model has analysed."""
        self.known.append(Known(self.full, draw))

    def singled_out(self, choice: Callable[[Fit], Array]) -> Array:
        """Return in standard space those of the latest known samples that any fit's `choice` is."""
        found = {it.tobytes() for fit in self._fits_for(None) for it in choice(fit)}
        latest = self.known[-1]
        return latest.draw.u[:, [it.tobytes() in found for it in self._scale(latest.features)]]

    def draw(self, u: Array) -> Draw:
        draw = self.unanalysed(u)
        with np.errstate(all="ignore"):
            draw.note(problems_of(self.structure.faults(draw.values), draw.size))
        draw.critical = self._fitted(draw, None)
        return draw

    def at_worst(self, draw: Draw) -> Draw:
        """Return some samples with loads as low as they may be, where the fit is in doubt."""
        return replace(draw, critical=self._fitted(draw, None, at_worst=True))

    def failing_loads(
        self, draw: Draw, loading: Loading, year: float = 0.0, *, measured: bool = True
    ) -> Array:
        loads = self._fitted(draw, Use(loading, year, measured))
        return np.asarray(self._times * loads.min(axis=(0, 1, 2)))

    @cached_property
    def _scale(self) -> Scale:
        return Scale.of(self.known[0].features)

    def _fitted(self, draw: Draw, use: Use | None, *, at_worst: bool = False) -> Array:
        """Return the failing loads by combination of loads, mode, age and sample."""
        fits = self._fits_for(use)
        points, ages = self._scale(features_of(self, draw)), self.known[0].loads(use).shape[2]
        found = (fit.at_worst(points) if at_worst else fit(points) for fit in fits)
        loads = np.stack([it.T.reshape(-1, ages, draw.size) for it in found], axis=1)
        return np.where(draw.problems == "", loads, np.nan)

    def _fits_for(self, use: Use | None) -> list[Fit]:
        count, fits = self._fits.get(key := repr(use), (0, []))
        if count < len(self.known):
            self._fits[key] = len(self.known), (fits := self._fit(use, fits))
        return fits

    def _fit(self, use: Use | None, last: list[Fit]) -> list[Fit]:
        points = self._scale(np.vstack([it.features for it in self.known]))
        loads = np.concatenate([it.loads(use) for it in self.known], axis=-1)
        if (size := len(points)) > MOST_KNOWN:  # the first, which reach furthest, and the last
            first = self.known[0].draw.size
            kept = np.r_[:first, size - max(MOST_KNOWN - first, MOST_KNOWN // 2) : size]
            points, loads = points[np.unique(kept)], loads[..., np.unique(kept)]
        least = loads.min(axis=(0, 1, 2))
        points, loads = points[~np.isnan(least)], loads[..., ~np.isnan(least)]
        if (usable := least[(least > 0) & (least < np.inf)]).size < FEWEST_KNOWN:
            raise Unguidable("too few samples fail under a load")

        def fit(mode: int) -> Fit:
            own = loads[:, mode].reshape(-1, len(points)).T
            return Fit.through(points, own, float(np.median(usable)), last[mode] if last else None)

        return on_cores(fit, range(loads.shape[1]))
