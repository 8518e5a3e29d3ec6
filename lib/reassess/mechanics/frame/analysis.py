"""One frame in full: its hinges, its pushovers, and the check of shear."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reassess.errors import ModelError
from reassess.mechanics.frame import kernel, pushover
from reassess.mechanics.frame.eurocode8 import shear_resistance, shear_usage
from reassess.mechanics.frame.model import Geometry, Properties, demand_ratios
from reassess.mechanics.laws import Records
from reassess.mechanics.materials import problems_of
from reassess.mechanics.shear import concrete_resistance, spacing_share, truss_resistance
from reassess.results import Result

# A brittle check divides the strengths by their partial factors, and its result too (A.3.3.1).
CONCRETE_FACTOR, STEEL_FACTOR, SHEAR_FACTOR = 1.5, 1.15, 1.15


@dataclass(frozen=True, repr=False, eq=False)
class FrameAnalysis(Result):
    """A frame's analysis holds its pushovers and its members, in N and mm.

    The push with the largest `demand_ratio` Y gives the first five fields. `curve` has the roof's
    `deflection` and the base shear `load`, as has each of `curves`. `pushes` has a row for each
    push. `members` has a row for each member, with its hinges, and at the governing push's end each
    end's `plastic` sign and the `usage` of its rotation. `shear` is its largest shear over its
    resistance, in any push up to the demand or the capacity.
    """

    demand_ratio: float
    peak_load: float
    failure_mode: str
    push: str
    curve: pd.DataFrame
    curves: dict[str, pd.DataFrame]
    pushes: pd.DataFrame
    members: pd.DataFrame

    @property
    def shear_ratio(self) -> float:
        """Return the largest shear of any member over its resistance. It is no part of Y."""
        return float(self.members["shear"].max())

    def rows(self) -> dict[str, str]:
        return {
            "demand / capacity": f"{self.demand_ratio:.3f}",
            "peak base shear": f"{self.peak_load / 1e3:.4g} kN",
            "failure mode": self.failure_mode,
            "push": self.push,
            "shear / resistance": f"{self.shear_ratio:.2f}",
        }


def analyse_frame(geometry: Geometry, properties: Properties) -> FrameAnalysis:
    """Return one frame's analysis, from all its pushes.

    A frame that fails under gravity has an infinite Y, and curves of one point.
    """
    if problem := problems_of(properties.faults(), 1)[0]:
        raise ModelError(f"the frame has no result, {problem}")
    layout, samples = geometry.layout, properties.packed(geometry, 1)
    details = kernel.details_for(layout, with_ends=True)
    outcomes = np.zeros((1, len(kernel.PUSHES)), kernel.OUTCOME)
    kernel.analyse(layout, samples, outcomes, np.zeros(1, dtype=np.int64), details)
    ratios = demand_ratios(outcomes[0])
    if (outcomes["ending"] == pushover.UNCONVERGED).any() or np.isnan(ratios).any():
        raise ModelError(f"the frame has no result, {pushover.ENDINGS[pushover.UNCONVERGED]}")
    pushes = pd.DataFrame(outcomes[0], kernel.PUSHES).assign(demand_ratio=ratios)
    points, worst = pushes.pop("points").astype(int).clip(lower=1), int(ratios.round(9).argmax())
    pushes["member"] = [geometry.names[int(index)] for index in pushes["member"]]
    pushes["ending"] = [pushover.ENDINGS[int(index)] for index in pushes["ending"]]
    curves = {
        name: pd.DataFrame({"deflection": details.roof[i, :n], "load": details.shear[i, :n]})
        for i, (name, n) in enumerate(points.items())
    }
    members = _members(geometry, details, details.ends[worst, points.iloc[worst] - 1])
    members["usage"] /= samples.sites["share"][0]
    members["shear"], mode = np.nan, pushes["ending"].iloc[worst]
    if np.isfinite(ratios).all():
        reached = pushes[["demand", "capacity"]].min(axis=1)
        for index, (name, curve) in enumerate(curves.items()):
            states = _up_to(curve, details.ends[index], reached[name])
            members["shear"] = np.fmax(members["shear"], _shear(geometry, samples, details, states))
    if mode == pushover.ENDINGS[pushover.ROTATION]:
        mode += f" of {pushes['member'].iloc[worst]}"
    name, peak = kernel.PUSHES[worst], float(pushes["peak"].iloc[worst])
    return FrameAnalysis(
        float(ratios[worst]), peak, mode, name, curves[name], curves, pushes, members
    )


def _members(geometry: Geometry, details: kernel.Details, ends: Records) -> pd.DataFrame:
    table = pd.DataFrame(details.members, geometry.names)
    for sense, name in enumerate(("hogging", "sagging")):
        for field in ("moment", "yield_rotation", "ultimate_rotation"):
            table[f"{name}_{field}"] = details.hinges[field][:, sense]
    senses = ((ends["rotation"] > 0) != [True, False]).astype(int)
    limits = np.take_along_axis(details.hinges["ultimate_rotation"], senses, axis=1)
    table["usage"] = (np.abs(ends["rotation"]) / np.where(limits > 0, limits, np.nan)).max(axis=1)
    table[["plastic_start", "plastic_end"]] = ends["plastic"]
    return table


def _up_to(curve: pd.DataFrame, ends: Records, roof: float) -> Records:
    """Return the states at the events before a displacement of the roof, and then at it."""
    along = curve["deflection"].to_numpy()
    after = int(np.clip(np.searchsorted(along, roof), 1, len(along) - 1))
    states, share = ends[: after + 1].copy(), (roof - along[after - 1]) / np.diff(along)[after - 1]
    for field in ("moment", "rotation"):
        states[field][-1] += (share - 1) * (states[field][-1] - states[field][-2])
    return states


def _shear(
    geometry: Geometry, samples: kernel.Samples, details: kernel.Details, states: Records
) -> list[float]:
    """Return each member's largest shear, over the resistance that its last rotation leaves it."""
    ratios = []
    for index, place in enumerate(geometry.layout.places):
        section, member = samples.sections[0, place["section"]], details.members[index]
        hinges, length = details.hinges[index], member["clear"]
        sway = np.abs(states["moment"][:, index].sum(axis=1)).max() / length
        ductility = np.abs(states["rotation"][-1, index]).max() / hinges["yield_rotation"].min() - 1
        depth, fc = section["height"] - section["inset"], section["fc"] / CONCRETE_FACTOR
        stirrups = section["stirrups"] * section["fyw"] * spacing_share(section["spacing"], depth)
        cyclic = shear_resistance(
            width=section["width"],
            height=section["height"],
            inset=section["inset"],
            span=length / 2,
            compression=member["compression"],
            zone=hinges["zone"].max(),
            bars=section["top"] + section["middle"] + section["bottom"],
            stirrups=stirrups / STEEL_FACTOR,
            fc=fc,
            ductility=max(ductility, 0),
        )
        plain = concrete_resistance(section["fc"], section["width"], depth, section["top"])
        truss = truss_resistance(fc, section["width"], depth, stirrups / STEEL_FACTOR + 1e-9)
        static = min(float(np.maximum(plain / CONCRETE_FACTOR, truss)), member["static"])
        shear = sway + member["load"] * length / 2
        ratios.append(
            shear_usage(shear, member["standing"], static, cyclic / SHEAR_FACTOR, ductility)
        )
    return ratios
