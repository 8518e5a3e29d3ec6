"""A deck's hand checks, and its check by the code. Effects are for 1 N of the rising load."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reassess.codes.design import Design, Verified
from reassess.mechanics.beam.statics import Load
from reassess.mechanics.deck import model, shear
from reassess.mechanics.deck.analysis import analyse_deck
from reassess.mechanics.prestress.effects import Controls
from reassess.mechanics.prestress.member import Prestressed
from reassess.mechanics.prestress.shear import controls_of, effects_at
from reassess.structures import prestress_lines
from reassess.structures.check import Check, Effect
from reassess.structures.modes import BENDING, SHEAR
from reassess.structures.prestress_code import PrestressCheck
from reassess.structures.state import Factors


def in_bending(
    geometry: model.Geometry, raised: model.Properties, member: Prestressed, place: float
) -> Check:
    """Return the check of the worst girder, with its share from a deck with `raised` loads."""
    moments, layout = analyse_deck(geometry, raised).moments.iloc[-1], geometry.layout
    share = moments.max() / (moments.sum() or np.inf)
    resistance, lines = prestress_lines.in_bending(member, place)
    standing = sum(it.load for it in member.phases) * place * (geometry.span - place) / 2
    effect = Effect(
        standing, share * np.interp(place, layout.at, layout.moments.sum(axis=0)), "kN m"
    )
    shared = {"the worst girder's share of the imposed moment, by the model": share}
    return Check(resistance, effect, {**lines, **shared})


def in_shear(
    geometry: model.Geometry, raised: model.Properties, controls: Controls, factors: Factors
) -> Check:
    """Return the check of the web that fails first, in a deck whose loads are `raised`."""
    batch, (on_loads, on_modes) = model.analyse_batch(geometry, raised, 1), factors.on_loads()
    webs = shear.webs_of(geometry, raised, controls, batch.way)
    load, girder, index = np.nan_to_num(webs.limits(batch.problems, on_modes[SHEAR])[0])
    path, at = webs.effects[0, :, int(girder), :, int(index)], controls.at[int(index)]
    standing, failing = (np.array(effects_at(webs.loads[0], path, it)) for it in (0.0, load or 1.0))
    force = raised.member.prestress(np.array([at]))[0]
    own = webs.sections[0, int(index)]
    resistance, lines = prestress_lines.in_shear(own, failing / on_modes[SHEAR], force)
    effect = Effect(standing[1] / on_loads, (failing - standing)[1] / (load or 1.0), "kN")
    where = {"girder, from the edge": girder + 1, "control section (mm)": at}
    shared = {"its shear for each kN of the whole load, with its torsion": effect.imposed}
    return Check(resistance, effect, {**where, **shared, **lines})


def by_code(
    geometries: Sequence[model.Geometry],
    properties: model.Properties,
    design: Design,
    edges: Sequence[float],
) -> dict[str, Verified]:
    """Return the worst check of any girder, under each of the load's arrangements in turn."""
    member, action, values = properties.member, design.actions[0], design.values
    size = action.largest_size(values) * action.per_unit(values, member.span)
    weight = sum(it.load for it in member.phases) * member.span
    offsets, found = controls_of(replace(member, by_code=True)), []
    for geometry in geometries:
        axles = [patch.load for patch in geometry.rising]
        controls = offsets.beside(axles, [*edges, *(it.start for it in axles)])
        way = shear.with_load(model.analyse_batch(geometry, properties, 1, "cracking").way)
        first = int(np.argmax(way.loads[0] > 0))
        direct = np.array([controls.effects([it]) for it in axles])
        rising = shear.rising_effects(geometry, controls, way, properties.torsion.lever, direct)
        rising = size * rising[0, first].max(axis=0).ravel() / way.loads[0, first]
        standing = controls.effects([Load(float(weight), 0, member.span)]).ravel()
        moments, *shears = design.factors.combined(standing, [(action.category, rising)]).reshape(
            3, -1
        )
        check = PrestressCheck(member, design.factors, controls.at)
        found.append(
            (check.bending(moments), check.shear(moments, shears[0], shears[1], controls.way))
        )
    worst = (max(own, key=lambda it: it.utilisation) for own in zip(*found, strict=True))
    return dict(zip((BENDING, SHEAR), worst, strict=True))
