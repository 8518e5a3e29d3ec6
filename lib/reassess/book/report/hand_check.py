"""The governing mode at one point, in arithmetic that a checker can follow on paper."""

from collections.abc import Mapping
from dataclasses import replace
from functools import singledispatch
from itertools import compress
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np
import pandas as pd

from reassess.assessment.design_point import Point
from reassess.assessment.model import Model
from reassess.book.markup import Markup, number
from reassess.cases.fields import resolve
from reassess.cases.loads import FLOOR_WEIGHT
from reassess.cases.structures.assessable import BENDING, Factors
from reassess.cases.structures.composite_beam import CompositeCase
from reassess.cases.structures.member import MemberCase
from reassess.cases.structures.rc_beam import BeamCase
from reassess.cases.structures.rc_frame import FrameCase, site_factors
from reassess.cases.structures.rc_section import CORRODED
from reassess.cases.structures.slab import SlabCase
from reassess.cases.structures.span_loads import PERMANENT_FACTOR
from reassess.errors import ModelError
from reassess.mechanics import shear
from reassess.mechanics.beam.statics import simple_effects
from reassess.mechanics.frame.analysis import analyse_frame
from reassess.mechanics.frame.n2 import GRAVITY, Spectrum, acceleration
from reassess.mechanics.section import Shape
from reassess.mechanics.slab import bar_stress
from reassess.types import Value

#: Each line's words and formula, with its value in the unit that ends the text.
Lines: TypeAlias = dict[str, Value]
KN, KNM = 1e3, 1e6


class Spot(NamedTuple):
    """A point, with its models' errors, and the mode and the place that are checked."""

    values: dict[str, float]
    years: float
    factors: Factors
    mode: str
    where: float


def hand_check(model: Model, mode: str, points: Mapping[str, Point]) -> pd.DataFrame:
    """A column for each point. All are checked at the place at which the last one fails."""
    index, columns = list(model.case.modes).index(mode), {}
    limits = {
        title: model.limits({n: np.array([x]) for n, x in p.values.items()}, np.array([p.years]))
        for title, p in points.items()
    }
    where = float(list(limits.values())[-1].places[0, index])
    for title, point in points.items():
        spot = Spot(*point, model.factors_of(point.values), mode, where)
        lines = {"years of corrosion": point.years} if model.case.corrosion_knots else {}
        unit = model.case.imposed.unit
        what = "factor on the earthquake" if model.case.imposed.period is None else "imposed load"
        by_model = f"{what} that fails it, by the full model" + f" ({unit.label})" * bool(
            unit.label
        )
        found = {
            **lines,
            **_lines(model.case, spot),
            by_model: limits[title].states[0, index] / unit.size,
        }
        columns[title] = {Markup(text): Markup(number(float(x), 4)) for text, x in found.items()}
    table = pd.DataFrame(columns).rename_axis("quantity").reset_index()
    return table.assign(quantity=pd.Series(map(Markup, table["quantity"]), dtype=object))


@singledispatch
def _lines(case: object, spot: Spot) -> Lines:
    raise ModelError("this kind of structure has no hand check")


@_lines.register
def _slab(case: SlabCase, spot: Spot) -> Lines:
    area, fy, depth, fc, width = case.section(spot.values, spot.years)
    permanent, imposed = case.loads.moments()
    permanent *= float(resolve(case.loads.permanent, spot.values))
    if spot.mode == BENDING:
        lines, resistance = _rc_bending(area, fy, depth, fc, Shape(width, 2 * depth))
        return lines | _balance(case, spot, resistance, permanent, imposed)
    lines, resistance = _rc_shear(area, depth, fc, width, 0.0)
    arm = (case.structure.span or np.nan) / 4
    return lines | _balance(case, spot, resistance, permanent / arm, imposed / arm)


@_lines.register
def _rc_beam(case: BeamCase, spot: Spot) -> Lines:
    carrier, values, per_unit = _carrier(case, spot)
    beam = carrier.structure.model_copy(update={"shear_checked_elsewhere": True})
    ratio = float(spot.factors.load / spot.factors.resistance[BENDING])
    values |= {PERMANENT_FACTOR: ratio, CORRODED: spot.years}
    batch = beam.analyse_batch(values, 1, np.array([0.0, 1.0]), (beam.usual_station,))
    geometry, properties = batch.geometry, beam.properties(values)
    statics, count = geometry.statics, geometry.layout.load + geometry.layout.unknowns
    sizes = batch.states[0, :, :count].copy()
    sizes[1, statics.permanent] = peak = batch.load[0, -1] or 1.0
    moments, shears = (
        sizes @ it[:count, : statics.ends.size] for it in (statics.effects, statics.shears)
    )
    rest, last = moments if spot.mode == BENDING else shears
    end = int(np.argmax(np.isclose(statics.ends, spot.where) * (np.abs(last) + 1e-9)))
    hogging, sign = bool((moments[1, end] or moments[1, end ^ 1]) < 0), np.sign(last[end])
    bars, stirrups = geometry.zones[end // 2]
    section = replace(properties.section, bars=list(compress(properties.section.bars, bars)))
    (area, depth), shape = shear.bars_in_tension(section, hogging=hogging), section.shape
    if spot.mode == BENDING:
        pulled = [
            b for b in section.bars if (b.depth < shape.height / 2) == hogging
        ] or section.bars
        fy = np.average([b.steel.fy for b in pulled], weights=[float(b.area) for b in pulled])
        shape = (
            replace(shape, top_flange=shape.bottom_flange, bottom_flange=shape.top_flange)
            if hogging
            else shape
        )
        lines, resistance = _rc_bending(area, fy, depth, section.concrete.fc, shape)
    else:
        force = sum(compress(properties.stirrups, stirrups))
        lines, resistance = _rc_shear(area, depth, section.concrete.fc, shape.width, force)
    effects = sign * rest[end] / ratio, per_unit * sign * (last[end] - rest[end]) / peak
    return lines | _balance(case, spot, resistance, *effects)


@_lines.register
def _composite(case: CompositeCase, spot: Spot) -> Lines:
    carrier, values, per_unit = _carrier(case, spot)
    beam, at, kind = carrier.structure, np.array([spot.where]), int(spot.mode != BENDING)
    found, studs = beam.properties(values), beam.studs
    profile, slab, fy, fc = found.profile, found.slab.shape, found.steel.fy, found.slab.concrete.fc
    rising = simple_effects(beam.span, beam.loads, at)[kind][0]
    pairs = zip(found.permanent, beam.unit_permanent_loads, strict=True)
    standing = sum(size * simple_effects(beam.span, [load], at)[kind][0] for size, load in pairs)
    lines: Lines = {"yield strength $f_y$ (MPa)": fy}
    if kind:
        resistance = found.shear_resistance
        lines |= {"profile's height $h$ (mm)": profile.height, "web $t_w$ (mm)": profile.width}
        lines[r"resistance $R = 0.577\, h\, t_w f_y$ (kN)"] = resistance / KN
    else:
        left = np.sum(np.less(studs.positions, spot.where)) * studs.per_position
        left = left + (studs.count or 0) * spot.where / beam.span
        connected = min(left, studs.total - left)
        connection = connected * found.stud.resistance if connected else 0.0
        steel, concrete = profile.area * fy, slab.area * fc
        force = min(float(steel), float(concrete), float(connection))
        pressed = _block_centre(profile, (steel - force) / (2 * fy))
        arm = slab.height - force / (2 * fc * slab.width)
        resistance = force * arm + steel * profile.centroid - (steel - force) * pressed
        lines |= {
            "steel $N_a = A_a f_y$ (kN)": steel / KN,
            "slab $N_c = b\\, h\\, f_c$ (kN)": concrete / KN,
            "studs up to the nearer support, $n P$ (kN)": connection / KN,
            "slab's force $N$, the least of the three (kN)": force / KN,
            "its height above the steel, $z = h - N / 2 f_c b$ (mm)": arm,
            "steel's centroid below its top, $z_a$ (mm)": profile.centroid,
            "that of its part in compression, $z_c$ (mm)": pressed,
            "resistance $R = N z + N_a z_a - (N_a - N) z_c$ (kN m)": resistance / KNM,
        }
    sign = np.sign(rising)
    return lines | _balance(case, spot, resistance, sign * standing, per_unit * sign * rising)


@_lines.register
def _frame(case: FrameCase, spot: Spot) -> Lines:
    properties = case.structure.properties({**spot.values, **site_factors(spot.factors)})
    analysis = analyse_frame(case.geometry, properties)
    pushes, member = analysis.pushes, analysis.members.iloc[int(spot.where)]
    limit = "capacity" if spot.mode == BENDING else "sheared"
    if not pushes["capacity"].all():
        raise ModelError("at this point the frame fails under gravity alone")
    push = pushes.loc[(pushes["demand"] / pushes[limit]).idxmax()]
    spectrum = Spectrum(*(float(properties.site[name]) for name in Spectrum._fields))
    response = acceleration(spectrum, push["period"])
    elastic = response * (push["period"] / (2 * np.pi)) ** 2
    event = "a rotation is used up" if spot.mode == BENDING else "a member fails in shear"
    own = {
        "the member's mean rotation at collapse, by eq. A.1 (%)": 100
        * min(member["hogging_ultimate_rotation"], member["sagging_ultimate_rotation"]),
        "the share of it that may be used, with $K_R$": properties.site["share"],
    }
    if spot.mode != BENDING:
        length = case.geometry.layout.places["length"][int(spot.where)]
        own = {
            "the member's shear from its own load, $w L / 2$ (kN)": member["load"]
            * length
            / 2
            / KN,
            "its resistance by eq. A.12, before it yields (kN)": min(
                member["strut"] + member["truss"], member["crushing"]
            )
            / KN,
        }
    return own | {
        "model error of the loads, $K_E$": spot.factors.load,
        "soil's acceleration $K_E\\, a_g S$ (g)": spectrum.ground / GRAVITY,
        "period of the governing push, $T^*$ (s)": push["period"],
        "spectrum $S_e(T^*)$ (g)": response / GRAVITY,
        r"elastic displacement $d_e = S_e (T^* / 2\pi)^2$ (mm)": elastic,
        r"participation $\Gamma$": push["gamma"],
        "factor for short periods, $c$": push["demand"] / (push["gamma"] * elastic),
        r"demand at the roof, $d = c\, \Gamma d_e$ (mm)": push["demand"],
        f"model error in {spot.mode}, $K_R$": spot.factors.resistance[spot.mode],
        f"with it, the pushover's roof displacement when {event}, $d_u$ (mm)": push[limit],
        "demand over capacity, $d / d_u$": push["demand"] / push[limit] if push[limit] else np.inf,
    }


Beam = TypeVar("Beam", bound=MemberCase)


def _carrier(case: Beam, spot: Spot) -> tuple[Beam, dict[str, Value], float]:
    """The beam under its imposed load, its values, and the force in N of one unit of that load."""
    if case.loads is None or (floor := case.loads.floor) is None:
        return case, dict(spot.values), 1.0
    weight = {FLOOR_WEIGHT: floor.per_length(floor.permanent, spot.values)}
    area = float(floor.per_length(1.0, spot.values)) * case.structure.length
    return case.under_floor(), {**spot.values, **weight}, area


def _rc_bending(
    area: Value, fy: Value, depth: Value, fc: Value, shape: Shape
) -> tuple[Lines, Value]:
    width = shape.top_flange.width if shape.top_flange else shape.width
    stress = bar_stress(area, fy, depth, fc, width)
    arm = depth - _block_centre(shape, area * stress / fc)
    lines = {
        "bars in tension, $A_s$ (mm²)": area,
        r"their stress $\sigma_s$: $f_y$, or less if the concrete crushes first (MPa)": stress,
        "effective depth $d$ (mm)": depth,
        "concrete strength $f_c$ (MPa)": fc,
        "width in compression, $b$ (mm)": width,
        r"lever arm $z$; in a rectangle, $d - A_s \sigma_s / 2 f_c b$ (mm)": arm,
        r"resistance $R = A_s \sigma_s z$ (kN m)": area * stress * arm / KNM,
    }
    return lines, area * stress * arm


def _rc_shear(
    area: Value, depth: Value, fc: Value, width: Value, stirrups: Value
) -> tuple[Lines, Value]:
    plain = shear.concrete_resistance(fc, width, depth, area)
    truss = shear.truss_resistance(fc, width, depth, stirrups) if stirrups else 0.0
    lines = {
        "web $b$ (mm)": width,
        "effective depth $d$ (mm)": depth,
        "concrete strength $f_c$ (MPa)": fc,
        r"$\rho = A_s / b d \le 2\%$ (%)": 100 * np.minimum(area / (width * depth), 0.02),
        r"$k = 1 + (200 / d)^{0.5} \le 2$": np.minimum(1 + np.sqrt(200 / depth), 2),
        r"$V_c = 0.18\, k\, (100 \rho f_c)^{1/3} b d \ge 0.035\, k^{1.5} f_c^{0.5}\, b d$ (kN)": (
            plain / KN
        ),
    }
    if stirrups:
        lines["stirrups $A_{sw} f_y / s$ (N/mm)"] = stirrups
        lines[r"$\cot\theta$ at which the struts crush too, 2.5 at most"] = truss / (
            0.9 * depth * stirrups
        )
        lines[r"$V_s = 0.9\, d \cot\theta\, A_{sw} f_y / s$ (kN)"] = truss / KN
    formula = r"\max(V_c, V_s)" if stirrups else "V_c"
    resistance = np.maximum(plain, truss)
    return lines | {f"resistance $R = {formula}$ (kN)": resistance / KN}, resistance


def _block_centre(shape: Shape, area: Value) -> float:
    """The depth of the centroid of a shape's topmost `area`."""
    left, moment = float(area), 0.0
    for top, bottom, width in sorted(np.array(shape.rectangles(), dtype=float).tolist()):
        part = min(left, (bottom - top) * width)
        left, moment = left - part, moment + part * (top + part / width / 2)
    return moment / float(area) if area else 0.0


def _balance(
    case: MemberCase | SlabCase, spot: Spot, resistance: Value, permanent: Value, per_unit: Value
) -> Lines:
    """The effects against the resistance. `per_unit` is the effect of one unit of imposed load."""
    size, name = (KNM, "kN m") if spot.mode == BENDING else (KN, "kN")
    entry, _, unit = case.imposed
    load, on_load, on_resistance = (
        resolve(entry, spot.values),
        spot.factors.load,
        spot.factors.resistance[spot.mode],
    )
    effect, label = on_load * (permanent + per_unit * load), f" ({unit.label})" * bool(unit.label)
    failing = np.divide(on_resistance * resistance / on_load - permanent, per_unit)
    return {
        f"effect of the permanent loads, $E_G$ ({name})": permanent / size,
        f"imposed load $Q${label}": load / unit.size,
        f"its effect $E_Q$ ({name})": per_unit * load / size,
        f"model error in {spot.mode}, $K_R$": on_resistance,
        "model error of the loads, $K_E$": on_load,
        "use, $K_E (E_G + E_Q) / K_R R$": np.divide(effect, on_resistance * resistance),
        f"imposed load that fails it, by hand: $Q\\, (K_R R / K_E - E_G) / E_Q${label}": failing
        / unit.size,
    }
