"""The second-order reliability method."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.linalg import null_space
from scipy.special import erfcx, ndtr, ndtri

from reassess.errors import ConvergenceError, warn
from reassess.probability.joint import Joint
from reassess.reliability.form import FormResult, quiet_form, warn_of_other_points
from reassess.results import Result
from reassess.runs.evaluator import Evaluator
from reassess.types import Array, Model

LEAST_FACTOR = 0.1  # of 1 + beta kappa; nearer to zero, the formula grows without bound


@dataclass(frozen=True, repr=False, eq=False)
class SormResult(Result):
    """A SORM result holds the reliability index corrected for the limit state's curvatures.

    `beta` and `pf` are by Hohenbichler's form, and `breitung` is the index by Breitung's. A
    principal curvature is positive where the limit state bends towards failure's own side. `form`
    is the first-order result, with the design point.
    """

    beta: float
    pf: float
    breitung: float
    curvatures: Array
    form: FormResult
    calls: int

    @property
    def design_point(self) -> dict[str, float]:
        """Return the design point that FORM has found."""
        return self.form.design_point

    @property
    def alpha(self) -> dict[str, float]:
        """Return FORM's sensitivity factor alpha for each variable."""
        return self.form.alpha

    def rows(self) -> dict[str, str]:
        return {
            "beta": f"{self.beta:.3f}",
            "pf": f"{self.pf:.2e}",
            "by Breitung": f"{self.breitung:.3f}",
            "by FORM": f"{self.form.beta:.3f}",
            "calls": str(self.calls),
        }


def sorm(
    model: Model,
    inputs: Joint,
    *,
    step: float = 1e-4,
    tolerance: float = 1e-6,
    max_iterations: int = 100,
) -> SormResult:
    """Return FORM's result, corrected for the curvatures kappa at its design point.

    Breitung (1984) has pf = Phi(-beta) / prod(sqrt(1 + beta kappa)). Hohenbichler and Rackwitz
    (1988) put phi(beta) / Phi(-beta) for the beta beside kappa, which is nearer for a small index.
    The arguments are those of `form`.
    """
    first = quiet_form(model, inputs, step, tolerance, max_iterations)
    warn_of_other_points(first)
    evaluate = Evaluator(model, inputs.names)
    reach = max(np.sqrt(step), step)
    kappas, coarser = (_curvatures(evaluate, first, size) for size in (reach, 3 * reach))
    # Where the medians fail, it is the safe region that lies beyond the design point.
    sign, distance = (1 if first.beta >= 0 else -1), abs(first.beta)
    hazard = np.sqrt(2 / np.pi) / erfcx(distance / np.sqrt(2))
    if first.on_kink or hazard * np.abs(kappas - coarser).sum() > 0.2 * (1 + np.abs(kappas).sum()):
        raise ConvergenceError(
            "the limit state has no steady curvature at its design point, as on a kink; "
            "use system or importance_sampling"
        )
    factors = 1 + hazard * sign * kappas
    if (least := np.min(factors, initial=1)) <= 0 or factors.prod() <= ndtr(-distance) ** 2:
        raise ConvergenceError(
            "the limit state bends about the origin as much as a sphere does, where SORM has no "
            "answer; use importance_sampling or subset"
        )
    if least < LEAST_FACTOR:
        warn("the limit state is nearly a sphere about the origin, where SORM is poor; simulate")
    beyond, by_breitung = (
        float(ndtr(-distance) / np.sqrt(np.prod(1 + factor * sign * kappas)))
        for factor in (hazard, distance)
    )
    return SormResult(
        beta=-sign * float(ndtri(beyond)),
        pf=beyond if sign > 0 else 1 - beyond,
        breitung=-sign * float(ndtri(by_breitung)),
        curvatures=kappas,
        form=first,
        calls=first.calls + evaluate.calls + evaluate.checks,
    )


def _curvatures(evaluate: Evaluator, first: FormResult, step: float) -> Array:
    """Return the principal curvatures at the design point.

    They are the eigenvalues of the second differences along the limit state, over its slope.
    """
    axes = null_space(first.direction[None]).T
    pairs = list(combinations(range(len(axes)), 2))
    lines = step * np.array([first.direction, *axes, *(axes[i] + axes[j] for i, j in pairs)])
    u = first.points[0] + np.vstack([0 * lines[:1], lines, -lines])
    margins = evaluate(first.inputs.from_standard(u.T))
    ahead, behind = np.split(margins[1:] - margins[0], 2)
    bends = (ahead + behind)[1:] / (step * (behind[0] - ahead[0]) / 2)
    matrix = np.diag(bends[: len(axes)])
    for (i, j), both in zip(pairs, bends[len(axes) :], strict=True):
        matrix[i, j] = matrix[j, i] = (both - bends[i] - bends[j]) / 2
    return np.asarray(np.linalg.eigvalsh(matrix), dtype=float)
