"""A moving load at its worst, and its envelopes beside a beam's resistance."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.optimize import brentq

from reassess.assessment.design_point import Point
from reassess.assessment.model import Model
from reassess.book.figures import style
from reassess.book.report.hand_check import worst_beam
from reassess.book.report.hand_formulas import composite_bending
from reassess.cases.fields import resolve
from reassess.cases.structures.assessable import BENDING
from reassess.cases.structures.composite_beam import CompositeBeam
from reassess.cases.structures.corroding import CORRODED
from reassess.cases.structures.member import Member
from reassess.cases.structures.member_case import MemberCase
from reassess.cases.structures.rc_beam import RcBeam
from reassess.mechanics import web
from reassess.types import Array, Values


def envelopes(points: Mapping[str, tuple[Model, Point]]) -> Figure:
    """A column for each mode, at its own point."""
    ratios = {"height_ratios": [1, 2.6]}
    figure, panels = style.panels(len(points), 2, height=3.9, sharex=True, gridspec_kw=ratios)
    for index, (mode, (model, point)) in enumerate(points.items()):
        case, axes = cast(MemberCase, model.case), panels[len(points) + index]
        assert case.loads is not None
        beam, values = case.in_service, {**point.values, CORRODED: point.years}
        load = resolve(case.imposed.entry, values) * case.loads.per_unit(values, beam.length)
        _arrangement(panels[index], worst_beam(model, point, index), float(load))
        panels[index].set_title(mode)
        at, factors = beam.moving.sections, model.factors_of(values)
        sizes = cast(RcBeam | CompositeBeam, beam).properties(values).permanent
        pairs = zip(sizes, beam.unit_permanent_loads, strict=True)
        standing = beam.elastic.effects(
            at, [it._replace(force=float(x) * it.force) for x, it in pairs]
        )
        effects = standing[:, None] + load * beam.moving.envelope
        if mode == BENDING:
            resisted, size, label = _moments(beam, values, at), 1e6, "moment (kN m)"
            axes.invert_yaxis()
        else:
            moments = standing[0] + load * beam.moving.moments_with_shear
            resisted, size, label = (
                _shears(beam, values, at, effects[1], moments),
                1e3,
                "shear (kN)",
            )
        own = factors.load * effects[int(mode != BENDING)] / size
        axes.fill_between(at / 1e3, *own, color=style.SKY, label="envelope")
        for row, name in zip(resisted, ("resistance", ""), strict=True):
            scaled = factors.resistance[mode] * row / size
            axes.plot(at / 1e3, scaled, "-", color=style.RED, linewidth=1.2, label=name)
        axes.set(xlabel="position (m)", ylabel=label)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def _arrangement(axes: Axes, beam: Member, load: float) -> None:
    held = beam.elastic.supports_at[[support.vertical for support in beam.elastic.supports]]
    axes.plot([0, beam.length / 1e3], [0, 0], "-", color=style.BLACK)
    axes.plot(held / 1e3, np.full(held.size, -0.2), "^", color=style.BLACK, fillstyle="none")
    arrow = {"arrowstyle": "->", "color": style.BLUE, "shrinkB": 0}
    for _, start, end in beam.loads:
        if end > start:
            axes.fill_between([start / 1e3, end / 1e3], 0, 0.35, color=style.SKY)
        else:
            axes.annotate("", (start / 1e3, 0), (start / 1e3, 1), arrowprops=arrow)
    spread = sum(force for force, start, end in beam.loads if end > start) * load / 1e3
    forces = sum(force for force, _, _ in beam.loads) * load / 1e3 - spread
    parts = {"in point loads": forces, "spread": spread}
    text = ", ".join(f"{x:.0f} kN {how}" for how, x in parts.items() if x > 1e-6)
    axes.text(beam.length / 2e3, -0.5, text, ha="center", va="top", fontsize=8)
    axes.set(ylim=(-0.9, 1.1))
    axes.set_axis_off()


def _moments(beam: Member, values: Values, at: Array) -> Array:
    """The resistance in sagging and in hogging; NaN where no bars serve that side."""
    if isinstance(beam, CompositeBeam):
        return np.array([[composite_bending(beam, values, x)[1] for x in at], np.nan * at])
    geometry = cast(RcBeam, beam).geometry((beam.usual_station,))
    properties = cast(RcBeam, beam).properties(values)

    @cache
    def of(bars: tuple[float, ...]) -> tuple[float, float]:
        section = properties.section_in(bars)
        section = replace(section, bars=[bar for bar in section.bars if bar.area >= 1])
        has_top = any(bar.depth < section.shape.height / 2 for bar in section.bars)
        hogging = -section.moment_curvature(hogging=True).capacity if has_top else np.nan
        return section.moment_curvature().capacity, hogging

    elements = np.searchsorted(geometry.statics.nodes, at) - 1
    return np.transpose([of(geometry.zones[element][0]) for element in elements])


def _shears(beam: Member, values: Values, at: Array, shears: Array, moments: Array) -> Array:
    """The shear either way that fails each section, if its moment grows with it."""
    if isinstance(beam, CompositeBeam):
        return np.outer([1, -1], np.full(at.size, beam.properties(values).shear_resistance))
    geometry = cast(RcBeam, beam).geometry((beam.usual_station,))
    webs = cast(RcBeam, beam).properties(values).webs(geometry, 1)[0]
    zones = geometry.layout.ends["zone"][2 * (np.searchsorted(geometry.statics.nodes, at) - 1)]

    def failing(zone: int, shear: float, moment: float) -> float:
        own, arm = webs[zone, int(moment < 0)], abs(moment / shear)
        return float(brentq(lambda force: force - web.resistance(own, force, arm * force), 1, 1e10))

    found = np.full(shears.shape, np.nan)
    for side, way in enumerate((1, -1)):
        # Where little shear comes this way, its ratio to the moment means nothing.
        for i in np.flatnonzero(way * shears[side] > 0.25 * np.abs(shears).max()):
            found[side, i] = way * failing(zones[i], shears[side, i], moments[side, i])
    return found
