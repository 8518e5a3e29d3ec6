"""One deck in full."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reassess.errors import ModelError
from reassess.mechanics.deck import girder, kernel
from reassess.mechanics.deck.model import LIMIT_STATES, Geometry, Prepared, Properties
from reassess.mechanics.laws import stress_of
from reassess.mechanics.states import Analysis


@dataclass(frozen=True, repr=False, eq=False)
class DeckAnalysis(Analysis):
    """A deck's analysis adds each girder's response, and the stresses of each phase.

    `deflections` and `moments` have a column for each girder, and come from the truck alone.
    `curve` follows the girder that deflects most, at midspan. `moments` belongs to the section with
    the truck's largest moment, as do `section`, the moment and curvature that the truck may add,
    and `phases`, the precast girder's stresses at the end of each phase. `torque` is the largest in
    any girder at the peak, and `shear` the same at a support, with the permanent loads.
    """

    moments: pd.DataFrame
    section: pd.DataFrame
    phases: pd.DataFrame
    torque: float
    shear: float

    def rows(self) -> dict[str, str]:
        return super().rows() | {
            "shear": f"{self.shear / 1e3:.0f} kN in a girder; NOT checked here"
        }


def analyse_deck(geometry: Geometry, properties: Properties) -> DeckAnalysis:
    """Return one deck's response up to the peak load."""
    deck, layout = Prepared(properties, 1, [geometry]), geometry.layout
    if problem := deck.problems[0]:
        raise ModelError(f"the deck has no result, {problem}")
    way, (moments, curvatures) = deck.run(geometry, np.arange(kernel.KNOTS))
    ending, (tables, planes, _) = (
        kernel.ENDINGS[way.endings[0]],
        (it[0] for it in deck.tables(geometry)),
    )
    if way.endings[0] == kernel.UNCONVERGED:
        raise ModelError(f"the deck has no result, {ending}")
    moments[0] = curvatures[0] = 0.0
    deflections = pd.DataFrame(curvatures @ layout.sags, columns=range(1, geometry.girders + 1))
    curve = pd.DataFrame(
        {"deflection": deflections[deflections.iloc[-1].idxmax()], "load": way.loads[0]}
    )
    events = []
    for state, knot in zip(LIMIT_STATES, (girder.DECOMPRESSION, girder.CRACKING, -1), strict=True):
        usage = moments[knot].max(axis=0) / np.maximum(tables["moment"][:, knot], 1e-9)
        events.append((state, layout.at[usage.argmax()], *curve.iloc[knot][::-1]))
    middle = int(layout.moments.sum(axis=0).argmax())
    strains = planes[middle, :-1] @ [[1, 1], [0, deck.girders.bottom[0]]]
    law = deck.girders.segments[0][: deck.girders.parts["last"][0, 0]]
    reactions = moments[-1][:, [0, -1]] / [layout.at[0], geometry.span - layout.at[-1]]
    return DeckAnalysis(
        peak_load=float(way.loads[0, -1]),
        failure_mode=ending,
        shear_checked=False,
        curve=curve,
        events=pd.DataFrame(events, columns=["event", "at", "load", "deflection"]),
        deflections=deflections,
        moments=pd.DataFrame(moments[:, :, middle], columns=deflections.columns),
        torque=float(np.abs(way.torques[0, -1]).max()),
        shear=float(
            reactions.max() + sum(it.load for it in properties.member.phases) * geometry.span / 2
        ),
        section=pd.DataFrame(tables[middle]),
        phases=pd.DataFrame(stress_of(law, strains), range(1, len(strains) + 1), ["top", "bottom"]),
    )
