"""The governing mode at one point, in arithmetic that a checker can follow on paper."""

from collections.abc import Mapping
from dataclasses import replace
from functools import singledispatch
from itertools import compress
from operator import itemgetter
from typing import NamedTuple, cast

import numpy as np
import pandas as pd

from reassess.assessment.design_point import Point
from reassess.assessment.model import Model
from reassess.book.markup import Markup, literal, number
from reassess.book.report.hand_formulas import (
    KN,
    KNM,
    Lines,
    composite_bending,
    rc_bending,
    rc_shear,
)
from reassess.cases.fields import resolve
from reassess.cases.loads.span_loads import PERMANENT_FACTOR
from reassess.cases.own.case import OwnCase
from reassess.cases.structures.assessable import BENDING, Assessable, Factors
from reassess.cases.structures.composite_beam import CompositeBeam, CompositeCase
from reassess.cases.structures.corroding import CORRODED
from reassess.cases.structures.few_runs import BridgeCase
from reassess.cases.structures.loaded import derived_from
from reassess.cases.structures.member import Member
from reassess.cases.structures.member_case import MemberCase
from reassess.cases.structures.rc_beam import BeamCase, RcBeam
from reassess.cases.structures.rc_frame import FrameCase, site_factors
from reassess.cases.structures.slab import SlabCase
from reassess.errors import ModelError
from reassess.mechanics import shear
from reassess.mechanics.beam.limits import bending_paths
from reassess.mechanics.beam.shear_check import worst_control
from reassess.mechanics.beam.statics import simple_effects
from reassess.mechanics.deck.analysis import analyse_deck
from reassess.mechanics.frame.analysis import analyse_frame
from reassess.mechanics.frame.n2 import GRAVITY, Spectrum, acceleration
from reassess.mechanics.materials import Concrete, Steel
from reassess.mechanics.section import Bar, Section, Shape
from reassess.types import Value


class Spot(NamedTuple):
    """A point, with its models' errors, and the mode and the place that are checked."""

    values: dict[str, float]
    years: float
    factors: Factors
    mode: str
    where: float
    #: The imposed load at which a web is checked, since its resistance falls as the moment grows.
    failing: float
    beam: Member | None


def worst_beam(model: Model, point: Point, mode: int) -> Member:
    """A beam in service, with its load where that is worst for a point and a mode."""
    case = cast(MemberCase, model.case)
    derived = derived_from(model.factors_of(point.values), point.years)
    return case.placed(case.in_service, {**point.values, **derived}, mode)


def hand_check(model: Model, mode: str, points: Mapping[str, Point]) -> pd.DataFrame:
    """A column for each point. All are checked at the place at which the last one fails.

    A load that moves stands where it is worst for that one.
    """
    index, columns = list(model.case.modes).index(mode), {}
    limits = {
        title: model.limits({n: np.array([x]) for n, x in p.values.items()}, np.array([p.years]))
        for title, p in points.items()
    }
    where = float(list(limits.values())[-1].places[0, index])
    beam, last = None, list(points.values())[-1]
    if isinstance(model.case, MemberCase):
        beam = worst_beam(model, last, index)
    for title, point in points.items():
        failing = float(limits[title].states[0, index])
        at = failing if 0 < failing < np.inf else resolve(model.case.imposed.entry, point.values)
        spot = Spot(*point, model.factors_of(point.values), mode, where, float(at), beam)
        lines = {"years of corrosion": point.years} if model.case.corrosion_knots else {}
        unit = model.case.imposed.unit
        what = "factor on the earthquake" if model.case.imposed.period is None else "imposed load"
        by_model = f"{what} that fails it, by the full model" + f" ({unit.label})" * bool(
            unit.label
        )
        found = {
            **lines,
            **_lines(model.case, spot),
            by_model: failing / unit.size,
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
        lines, resistance = rc_bending(area, fy, depth, fc, Shape(width, 2 * depth))
        return lines | _balance(case, spot, resistance, permanent, imposed)
    places, moments = case.shear_along(spot.values, spot.years)
    at, span = places[moments.argmin()], case.structure.span or np.nan
    section = Section(Shape(width, 1.1 * depth), Concrete(fc), [Bar(area, depth, Steel(fy))])
    given, to_shear = case.structure, 4 * (1 - 2 * at) / span
    total = permanent + imposed * spot.failing
    ratio = spot.factors.load / spot.factors.resistance[spot.mode]
    effects = float(ratio * total * to_shear), float(ratio * total * 4 * at * (1 - at))
    lines, resistance = rc_shear(section, 0.0, given.aggregate_size, given.shear_model, *effects)
    return (
        {"control section (mm)": at * span}
        | lines
        | _balance(case, spot, resistance, permanent * to_shear, imposed * to_shear)
    )


@_lines.register
def _rc_beam(case: BeamCase, spot: Spot) -> Lines:
    placed, values, per_unit = _carrier(case, spot)
    beam, ratio = cast(RcBeam, placed), float(spot.factors.load / spot.factors.resistance[BENDING])
    values |= {PERMANENT_FACTOR: ratio, CORRODED: spot.years}
    geometry, properties = beam.geometry((beam.usual_station,)), beam.properties(values)
    # Effects for each unit of the case's own loads, between rest and the failure in this mode.
    paths = bending_paths(geometry, properties, 1)[1]
    loads = np.maximum.accumulate(paths.loads[0])
    upto = loads[-1] if spot.mode == BENDING else min(ratio * per_unit * spot.failing, loads[-1])
    upto = max(upto, loads[1])
    (moments, moment_rates), (shears, shear_rates) = (
        (
            it[0, 0] / ratio,
            per_unit * np.array([np.interp(upto, loads, x - x[0]) for x in it[0].T]) / upto,
        )
        for it in paths[1:]
    )
    if spot.mode != BENDING:
        load, scale = spot.failing, spot.factors.load / spot.factors.resistance[spot.mode]
        acting = scale * (moments + load * moment_rates), scale * (shears + load * shear_rates)
        control = worst_control(geometry.layout.ends, *acting, properties.webs(geometry, 1)[0])
        bars, sets = geometry.zones[control.end // 2]
        web = (
            properties.section_in(bars),
            sum(compress(properties.stirrups, sets)),
            properties.aggregate,
        )
        lines, resistance = rc_shear(*web, beam.shear_model, control.shear, control.moment)
        pair = slice(control.end, control.end + 2)
        standing = np.interp(control.at, geometry.statics.ends[pair], shears[pair]) * np.sign(
            acting[1][control.end]
        )
        rate = (control.shear / scale - standing) / load
        return (
            {"control section (mm)": control.at}
            | lines
            | _balance(case, spot, resistance, standing, rate)
        )
    beside = np.flatnonzero(np.isclose(geometry.statics.ends, spot.where))
    last = paths.moments[0, -1]
    sections = {end: properties.section_in(geometry.zones[end // 2][0]) for end in beside}
    end = max(
        beside,
        key=lambda e: (
            abs(last[e]) / (1 + shear.bars_in_tension(sections[e], hogging=last[e] < 0)[0])
        ),
    )
    section, hogging = sections[end], bool(last[end] < 0)
    (area, depth), shape = shear.bars_in_tension(section, hogging=hogging), section.shape
    pulled = [b for b in section.bars if (b.depth < shape.height / 2) == hogging] or section.bars
    fy = np.average([b.steel.fy for b in pulled], weights=[float(b.area) for b in pulled])
    if hogging:
        shape = replace(shape, top_flange=shape.bottom_flange, bottom_flange=shape.top_flange)
    lines, resistance = rc_bending(area, fy, depth, section.concrete.fc, shape)
    sign = np.sign(last[end])
    return lines | _balance(case, spot, resistance, sign * moments[end], sign * moment_rates[end])


@_lines.register
def _composite(case: CompositeCase, spot: Spot) -> Lines:
    placed, values, per_unit = _carrier(case, spot)
    beam, at, kind = cast(CompositeBeam, placed), np.array([spot.where]), int(spot.mode != BENDING)
    found = beam.properties(values)
    profile, fy = found.profile, found.steel.fy
    rising = simple_effects(beam.span, beam.loads, at)[kind][0]
    pairs = zip(found.permanent, beam.unit_permanent_loads, strict=True)
    standing = sum(size * simple_effects(beam.span, [load], at)[kind][0] for size, load in pairs)
    lines: Lines = {"yield strength $f_y$ (MPa)": fy}
    if kind:
        resistance = found.shear_resistance
        lines |= {"profile's height $h$ (mm)": profile.height, "web $t_w$ (mm)": profile.width}
        lines[r"resistance $R = 0.577\, h\, t_w f_y$ (kN)"] = resistance / KN
    else:
        own, resistance = composite_bending(beam, values, spot.where)
        lines |= own
    sign = np.sign(rising)
    return lines | _balance(case, spot, resistance, sign * standing, per_unit * sign * rising)


@_lines.register
def _deck(case: BridgeCase, spot: Spot) -> Lines:
    deck = case.structure
    assert case.loads and deck
    values = {**spot.values, **derived_from(spot.factors, 0)}
    geometry, girder = case.in_service.structure(values).geometry, deck.properties(spot.values)
    analysis, along = analyse_deck(geometry, deck.properties(values)), spot.where / deck.span
    share = analysis.moments.iloc[-1].max() / (analysis.moments.iloc[-1].sum() or np.inf)
    whole = np.interp(spot.where, geometry.layout.at, geometry.layout.moments.sum(axis=0))
    whole *= case.loads.per_unit(spot.values, deck.span)
    forces = [float(it.area * it.steel.fy) for it in girder.tendons]
    depths = [end + (low - end) * 4 * along * (1 - along) for end, low in geometry.profiles]
    top, fc = min(
        ((float(it.rectangles[0][0]), it.concrete.fc) for it in girder.phases), key=itemgetter(0)
    )
    force, depth = sum(forces), np.average(depths, weights=forces) - top
    arm = depth - force / (2 * fc * (width := deck.width / deck.girders))
    lines = {
        "one girder's tendons at their proof stress, $A_p f_y$ (kN)": force / KN,
        "their depth $d$ (mm)": depth,
        "concrete strength at the top, $f_c$ (MPa)": fc,
        "width in compression, $b$ (mm)": width,
        "resistance $R = A_p f_y (d - A_p f_y / 2 f_c b)$ (kN m)": force * arm / KNM,
        "the worst girder's share of the imposed moment, by the model": share,
    }
    standing = sum(it.load for it in girder.phases) * spot.where * (deck.span - spot.where) / 2
    return lines | _balance(case, spot, force * arm, standing, share * whole)


@_lines.register
def _own(case: OwnCase, spot: Spot) -> Lines:
    unit, resistance = case.imposed.unit, case.resisted(spot.mode, spot.values)[0]
    lines: Lines = {
        literal(name) + f" ({literal(it.unit.label)})" * bool(it.unit.label): spot.values[name]
        / it.unit.size
        for name, it in case.model_variables.items()
    }
    lines[f"resistance $R$, by your model ({unit.label or '-'})"] = resistance / unit.size
    permanent = resolve(case.permanent, spot.values)
    return lines | _balance(case, spot, resistance, permanent, 1.0, (unit.size, unit.label or "-"))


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
        length = member["clear"]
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


def _carrier(case: MemberCase, spot: Spot) -> tuple[Member, dict[str, Value], float]:
    """The beam under its imposed load, its values, and the force in N of one unit of that load."""
    assert case.loads is not None and spot.beam is not None
    return spot.beam, dict(spot.values), float(case.loads.per_unit(spot.values, spot.beam.length))


def _balance(
    case: Assessable,
    spot: Spot,
    resistance: Value,
    permanent: Value,
    per_unit: Value,
    shown: tuple[float, str] | None = None,
) -> Lines:
    """The effects against the resistance. `per_unit` is the effect of one unit of imposed load."""
    size, name = shown or ((KNM, "kN m") if spot.mode == BENDING else (KN, "kN"))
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
        f"model error in {literal(spot.mode)}, $K_R$": on_resistance,
        "model error of the loads, $K_E$": on_load,
        "use, $K_E (E_G + E_Q) / K_R R$": np.divide(effect, on_resistance * resistance),
        f"imposed load that fails it, by hand: $Q\\, (K_R R / K_E - E_G) / E_Q${label}": failing
        / unit.size,
    }
