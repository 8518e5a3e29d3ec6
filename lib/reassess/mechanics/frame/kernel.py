"""Each sample of a frame: its members, gravity, and a pushover for each pattern and direction."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reassess.mechanics.fibres import PART
from reassess.mechanics.frame import members, pushover
from reassess.mechanics.frame.n2 import Spectrum, n2_demand
from reassess.mechanics.frame.stiffness import END, Frame
from reassess.mechanics.laws import Records, record_type
from reassess.runs.compiled import compiled, compiled_with_arrays
from reassess.types import Array

PUSHES = (
    "uniform, to the right",
    "uniform, to the left",
    "modal, to the right",
    "modal, to the left",
)
#: `share` is the part of its mean ultimate rotation that an end may use, and `shear` a factor on
#: the shear resistance.
SITE = record_type(" ".join([*Spectrum._fields, "share", "shear"]))
#: `capacity` and `demand` are displacements of the roof; the next four describe the oscillator.
#: At the displacement `sheared`, the `sheared_member` would fail in shear.
OUTCOME = record_type(
    "capacity demand period strength yielding gamma peak elastic_period ending member points "
    "sheared sheared_member"
)


class Layout(NamedTuple):
    """The layout holds what all samples of a frame share."""

    places: Records
    floors: NDArray[np.int64]
    p_delta: bool


class Samples(NamedTuple):
    """The samples of a frame are held in arrays with a row for each.

    `laws` and `masses` run over storeys, the loads over members. `zones` has the rigid length at
    both ends of each member. A `mirrored` frame is pushed to the right only.
    """

    sections: Records
    laws: Records
    compressions: Array
    loads: Array
    masses: Array
    sites: Records
    zones: Array
    mirrored: NDArray[np.bool_]


class Details(NamedTuple):
    """The details hold the last sample's members and hinges, and a row of curves for each push."""

    members: Records
    hinges: Records
    roof: Array
    shear: Array
    strained: Records
    ends: Records


def details_for(layout: Layout, *, with_ends: bool) -> Details:
    """Return empty arrays with room for one sample's details."""
    count = len(layout.places)
    shape = len(PUSHES), 6 * count + 10
    return Details(
        np.zeros(count, members.MEMBER),
        np.zeros((count, 2), members.HINGE),
        np.zeros(shape),
        np.zeros(shape),
        np.zeros(shape, pushover.STRAINED),
        np.zeros((len(PUSHES), shape[1] * with_ends, count, 2), END),
    )


@compiled_with_arrays
def analyse(
    layout: Layout, samples: Samples, outcomes: Records, rows: NDArray[np.int64], details: Details
) -> None:
    """Analyse the samples in `rows`, and fill in their `outcomes`."""
    size, count = layout.places[0].joints[0] + 1, len(layout.places)
    ends, standing = np.zeros((count, 2), END), np.zeros((count, 2), END)
    unloaded, parts = np.zeros((count, 2), END), np.zeros(4, PART)
    matrix, vector = np.zeros((size, size)), np.zeros(size)
    frame = Frame(
        layout.places, layout.floors, details.members, details.hinges, ends, matrix, vector
    )
    for row in rows:
        site, masses = samples.sites[row], samples.masses[row]
        shapes = np.ones((2, len(masses)))
        for outcome in outcomes[row]:
            outcome.ending = pushover.GRAVITY
        pushover.copy_ends(unloaded, ends)
        if not _describe_members(frame, samples, row, parts):
            continue
        period = pushover.first_mode(frame, masses, shapes[1])
        if not pushover.carry_gravity(frame, layout.p_delta, site.share):
            continue
        pushover.copy_ends(ends, standing)
        spectrum = Spectrum(site.ground, site.amplification, site.TB, site.TC, site.TD)
        for index, outcome in enumerate(outcomes[row]):
            if index % 2 and samples.mirrored[row]:
                outcomes[row, index] = outcomes[row, index - 1]
                continue
            forces = masses * shapes[index // 2]
            mass, direction = forces.sum(), -1.0 if index % 2 else 1.0
            curve = pushover.Curve(
                details.roof[index],
                details.shear[index],
                details.strained[index],
                details.ends[index],
            )
            pushover.copy_ends(standing, ends)
            outcome.ending, outcome.member, points = pushover.push(
                frame, forces / mass, direction, layout.p_delta, site.share, curve
            )
            roof, shear = curve.roof[:points], curve.shear[:points]
            outcome.gamma = mass / (forces * shapes[index // 2]).sum()
            found = n2_demand(roof, shear, outcome.gamma, mass, spectrum)
            outcome.demand, outcome.period, outcome.strength, outcome.yielding = found
            outcome.capacity, outcome.peak, outcome.points = roof[-1], shear.max(), points
            outcome.elastic_period = period
            outcome.sheared, outcome.sheared_member = pushover.shear_failure(
                curve, points, site.shear
            )


@compiled
def _describe_members(frame: Frame, samples: Samples, row: int, parts: Records) -> bool:
    """Fill in the members and their hinges, and return whether they carry gravity.

    Every column must carry its axial force, and every beam its own span.
    """
    for index, place in enumerate(frame.places):
        section, laws = samples.sections[row, place.section], samples.laws[row, place.storey]
        member, hinges = frame.members[index], frame.hinges[index]
        member.compression = samples.compressions[row, index]
        member.load = samples.loads[row, index]
        member.near, member.far = samples.zones[row, index, 0], samples.zones[row, index, 1]
        member.clear = place.length - member.near - member.far
        twin = _twin_of(frame, index)
        if twin < index:
            frame.members[index] = frame.members[twin]
            hinges[0], hinges[1] = frame.hinges[twin, 0], frame.hinges[twin, 1]
            continue
        if not members.describe(section, laws, parts, member, member.clear, hinges):
            return False
        if member.load:
            strength = hinges[members.HOGGING].moment + members.span_moment(section, laws, parts)
            if not member.load * member.clear**2 / 8 < strength:
                return False
    return True


@compiled
def _twin_of(frame: Frame, index: int) -> int:
    """Return the first member with the same section, loads and lengths as this one."""
    own, place = frame.members[index], frame.places[index]
    for other in range(index):
        it, there = frame.members[other], frame.places[other]
        is_built_alike = there.section == place.section and there.storey == place.storey
        is_as_long = it.clear == own.clear and it.near == own.near and it.far == own.far
        if (
            is_built_alike
            and is_as_long
            and it.compression == own.compression
            and it.load == own.load
        ):
            return other
    return index
