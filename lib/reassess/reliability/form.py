"""The first-order reliability method, and the sensitivity of its index to the parameters."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from reassess.checks import count, positive, suggestion
from reassess.errors import InputError, warn
from reassess.probability.joint import Joint, require_continuous
from reassess.probability.multinormal import beyond_any
from reassess.reliability.search.descent import Point, Search, stencil, where_defined
from reassess.reliability.search.probes import design_points
from reassess.results import Result
from reassess.runs.evaluator import Evaluator
from reassess.types import Array, Model

OTHERS_MATTER = 0.05  # a fall of the index that is worth a warning


@dataclass(frozen=True, repr=False, eq=False)
class FormResult(Result):
    """A FORM result holds the reliability index and the design point.

    The index is negative where the medians fail. `alpha` is negative for a resistance and positive
    for a load, the opposite of EN 1990's sign. With correlated inputs it is the unit gradient with
    respect to the variables' own normal images, so that it does not depend on their order.
    `direction` is the unit normal in independent standard space, where the design point is
    `beta * direction`. `others` holds any further design points in that space, and `on_kink` says
    that the nearest lies on a corner.
    """

    beta: float
    pf: float
    design_point: dict[str, float]
    alpha: dict[str, float]
    calls: int
    direction: Array
    inputs: Joint
    others: tuple[Array, ...] = ()
    on_kink: bool = False

    @property
    def points(self) -> Array:
        """Return all design points in standard space, one in each row, the nearest first."""
        return np.array([self.beta * self.direction, *self.others])

    def sensitivity(self, name: str, parameter: str) -> float:
        """Return the derivative of beta with respect to a parameter of a distribution.

        It is alpha . du/dtheta at the design point (Botte et al., eq. 10), which holds for any
        marginal and needs no model run. Only the transformation is differenced.
        """
        marginal = self.inputs[name]
        if parameter not in marginal.parameters:
            hint = suggestion(parameter, marginal.parameters)
            raise InputError(f"{name} has no parameter '{parameter}'; {hint}")
        value = marginal.parameters[parameter]
        spread = float(np.ptp(marginal.from_standard(np.array([-0.5, 0.5]))))
        in_units = parameter in ("mean", "sd", "lower", "upper", "loc", "scale")
        step = 1e-5 * (spread if in_units else abs(value) or 1.0)
        for _ in range(6):
            ends = [
                self.inputs.replace(**{name: marginal.with_parameter(parameter, value + shift)})
                for shift in (step, -step)
            ]
            moved = ends[0].to_standard(self.design_point) - ends[1].to_standard(self.design_point)
            if np.abs(moved).max() < 1e-3:
                return float(self.direction @ moved / (2 * step))
            step /= 30  # the design point lies close to a bound that the parameter moves
        raise InputError(f"the design point lies on a bound of {name}, so beta has no derivative")

    def rows(self) -> dict[str, str]:
        variables = {
            f"at {name}": f"{value:.4g} (alpha {self.alpha[name]:+.2f})"
            for name, value in self.design_point.items()
        }
        return (
            {"beta": f"{self.beta:.3f}", "pf": f"{self.pf:.2e}"}
            | variables
            | {"calls": str(self.calls)}
        )


def form(
    model: Model,
    inputs: Joint,
    *,
    step: float = 1e-4,
    tolerance: float = 1e-6,
    max_iterations: int = 100,
) -> FormResult:
    """Return the FORM reliability index of `model`, which fails at a result of zero or less.

    `step` is the finite difference and `tolerance` the accuracy of beta, both in standard
    deviations; raise them for a noisy model. It warns where further design points matter, and
    raises `ConvergenceError` without any.
    """
    result = quiet_form(model, inputs, step, tolerance, max_iterations)
    warn_of_other_points(result)
    return result


def quiet_form(
    model: Model,
    inputs: Joint,
    step: float = 1e-4,
    tolerance: float = 1e-6,
    max_iterations: int = 100,
) -> FormResult:
    """Run `form` with no warning of further design points, for a method that uses them all."""
    evaluate = Evaluator(model, require_continuous(inputs, "FORM", "use a simulation").names)
    options = (
        positive("step", step),
        positive("tolerance", tolerance),
        count("max_iterations", max_iterations),
    )
    margins = evaluate.tried_out(inputs.from_standard, step * stencil(len(inputs)))
    # The search takes the origin as safe, so where it fails the two sides change places.
    sign = 1.0 if margins[0] > 0 else -1.0
    search = Search(lambda u: sign * evaluate.unchecked(inputs.from_standard(u)), *options)
    with np.errstate(all="ignore"):
        origin = search.point(np.zeros(len(inputs)), sign * margins)
        point, *others = design_points(search, origin)
        if flat := _flat_by_rounding(search, point):
            warn(
                f"the result is flat in {', '.join(inputs.names[i] for i in flat)} at a step of "
                f"{step:g} deviations, but not at a larger one, so beta is too high. Do not round "
                "it, or try step=0.1 and tolerance=0.01"
            )
    beta, direction = sign * point.radius + 0.0, sign * point.normal
    alpha = np.linalg.solve(inputs.factor.T, direction) if inputs.correlation else direction
    return FormResult(
        beta=beta,
        pf=float(ndtr(-beta)),
        design_point={name: float(x) for name, x in inputs.from_standard(point.u).items()},
        alpha=dict(zip(inputs.names, (alpha / np.linalg.norm(alpha) + 0.0).tolist(), strict=True)),
        calls=evaluate.calls + evaluate.checks,
        direction=direction,
        inputs=inputs,
        others=tuple(other.u for other in others),
        on_kink=point.on_kink,
    )


def warn_of_other_points(result: FormResult) -> None:
    """Warn if all design points together have another reliability index than the nearest."""
    if not result.others:
        return
    radii = np.linalg.norm(result.points, axis=1)
    together = -float(ndtri(beyond_any(result.points / radii[:, None], radii)))
    if radii[0] - together > OTHERS_MATTER:
        warn(
            f"beta is that of the nearest of {len(radii)} design points. With the other modes it "
            f"is about {together * np.sign(result.beta):.2f}; use system or importance_sampling"
        )


def _flat_by_rounding(search: Search, point: Point) -> list[int]:
    """Return the variables with no gradient that yet move the margin up one way, down the other."""
    if not (idle := np.flatnonzero(point.gradient == 0)).size:
        return []
    steps = np.eye(len(point.u))[:, idle]
    margins = where_defined(search.limit_state, point.u[:, None] + np.hstack([steps, -steps]))
    ahead, behind = np.split(margins - point.margin, 2)
    return list(map(int, idle[ahead * behind < -1e-12 * (point.gradient @ point.gradient)]))
