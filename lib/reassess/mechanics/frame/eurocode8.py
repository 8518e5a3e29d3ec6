"""A member's rotations and shear resistance by EN 1998-3:2005, annex A, in N, mm and MPa."""

import math

import numpy as np

from reassess.mechanics.bond import SURFACES
from reassess.runs.compiled import compiled
from reassess.types import Value

#: Factors on the ultimate rotation (A.3.2.2, with the corrigendum of 2010). That of smooth bars
#: has the lack of seismic detailing in it.
DETAILING = {"seismic": 1.0, "not seismic": 1 / 1.2, "smooth bars": 0.8}


@compiled
def yield_rotation(
    curvature: float,
    span: float,
    shift: float,
    height: float,
    diameter: float,
    fy: float,
    fc: float,
) -> float:
    """Return the chord rotation at yield, from bending, shear and the bars' slip (eq. A.10b).

    `span` is the shear span. `shift` is the lever arm if shear cracks come before yield, else 0.
    """
    slip = curvature * diameter * fy / (8 * math.sqrt(fc))
    return curvature * (span + shift) / 3 + 0.0014 * (1 + 1.5 * height / span) + slip


@compiled
def ultimate_rotation(
    axial: float, tension: float, compression: float, fc: float, slenderness: float, hoops: float
) -> float:
    """Return the mean chord rotation at collapse (eq. A.1, with no diagonal bars).

    `axial` is N / (b h fc), `tension` and `compression` are the mechanical ratios of the bars,
    `slenderness` is the shear span over the height, and `hoops` is alpha rho fyw / fc.
    """
    bars = (max(0.01, compression) / max(0.01, tension) * fc) ** 0.225
    return 0.016 * 0.3**axial * bars * min(9.0, slenderness) ** 0.35 * 25**hoops  # type: ignore[no-any-return]


@compiled
def confinement(spacing: float, width: float, height: float) -> float:
    """Return the confinement factor alpha of a hoop that holds only the corner bars (eq. A.2)."""
    plan = 1 - (width**2 + height**2) / (3 * width * height)
    return max(1 - spacing / (2 * width), 0) * max(1 - spacing / (2 * height), 0) * max(plan, 0)


@compiled
def shear_parts(
    width: float,
    height: float,
    inset: float,
    span: float,
    compression: float,
    zone: float,
    bars: float,
    stirrups: float,
    fc: float,
) -> tuple[float, float, float]:
    """Return the parts of a member's shear resistance.

    They are the strut and the truss of eq. A.12, and the crushing of a squat member by eq. A.16.
    `zone` is the depth in compression, `bars` the area of all bars, and `stirrups` their yield
    force for each mm.
    """
    area, arm = width * (height - inset), height - 2 * inset
    strut = max(height - zone, 0) / (2 * span) * min(compression, 0.55 * area * fc)
    concrete = 0.16 * max(0.5, 100 * bars / area) * (1 - 0.16 * min(5, span / height))
    truss = concrete * math.sqrt(fc) * area + stirrups * arm
    if span > 2 * height:
        return strut, truss, math.inf
    crushing = 4 / 7 * (1 + 1.35 * compression / (area * fc))
    crushing *= (1 + 45 * bars / area) * math.sqrt(min(40, fc)) * width * arm
    return strut, truss, crushing * math.sin(2 * math.atan(height / (2 * span)))


@compiled
def after_cycles(strut: float, truss: float, crushing: float, ductility: float) -> float:
    """Return the shear that the parts from `shear_parts` resist after cycles.

    `ductility` is the plastic chord rotation over that at yield.
    """
    cycled = min(5.0, max(ductility, 0.0))
    return min(strut + (1 - 0.05 * cycled) * truss, (1 - 0.02 * cycled) * crushing)


@compiled
def shear_usage(
    shear: float, standing: float, static: float, cyclic: float, ductility: float
) -> float:
    """Return a member's shear over its resistance, of which the part `standing` is from gravity.

    The formula for cycles is for what the earthquake adds. Until the member yields, gravity meets
    the `static` resistance where that is larger. The gain is assumed to be lost in a line by a
    plastic `ductility` of 1.
    """
    lasting = cyclic + min(max(1 - ductility, 0.0), 1.0) * max(static - cyclic, 0.0)
    return min(shear, standing) / lasting + max(shear - standing, 0.0) / cyclic


def shear_resistance(*, ductility: float, **member: float) -> float:
    """Return the mean shear resistance under cycles, from the arguments of `shear_parts`."""
    return after_cycles(*shear_parts(**{n: float(x) for n, x in member.items()}), float(ductility))


def lap_shares(
    lap: Value, diameter: Value, fy: Value, fc: Value, clamping: Value
) -> tuple[Value, Value]:
    """Return the shares of the bars' force and of the plastic rotation that a lap leaves.

    The `lap` is a straight one of ribbed bars, in mm (A.3.2.2 and A.3.2.4, as we recall them; not
    checked against the text). `clamping` is alpha rho fyw / fc of the hoops.
    """
    unit = diameter * fy / np.sqrt(fc)
    return np.minimum(lap / (0.3 * unit), 1), np.minimum(lap * (1.05 + 14.5 * clamping) / unit, 1)


def smooth_lap_shares(
    lap: Value, diameter: Value, fy: Value, fc: Value, clamping: Value, *, hooks: bool
) -> tuple[Value, Value, Value]:
    """Return the shares of force, plastic rotation and whole rotation that a smooth lap leaves.

    The rules are assumed. The force is that of a beam's smooth bars. A straight lap turns as the
    ribbed one that would hold as much. A hooked one keeps (10 + l / φ) / 50 of its rotation.
    """
    smooth = SURFACES["smooth"]
    held = (lap / diameter + hooks * smooth.hook) / smooth.diameters_to_yield(fy, fc)
    if hooks:
        return np.minimum(held, 1), np.minimum(held, 1), np.minimum((10 + lap / diameter) / 50, 1)
    ribbed = held * 0.3 * diameter * fy / np.sqrt(fc)
    return *lap_shares(ribbed, diameter, fy, fc, clamping), 1.0
