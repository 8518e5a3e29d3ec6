"""The arrays that the compiled analysis of a beam reads and fills."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reassess.mechanics.beam import anchorage, shear_check
from reassess.mechanics.laws import Records, record_type
from reassess.types import Array

#: One end of an element. A hinge there takes `hinge` of the hinge length, and `room` mm at most.
#: It lies `at` a place between `start` and `finish`, which are supports if `left` and `right` say
#: so, and else free tips. It may have a point `load` or the `edge` of a set of stirrups, and it
#: `repeats` the end before it if shear is the same there.
END = record_type(
    "at start finish length hinge room", integers="section left right load edge repeats"
)
RESULT = record_type(integers="ending end")


class Layout(NamedTuple):
    """The layout holds what all samples of a beam share; see `Statics`.

    Row `load` of `effects` is the variable load. `points` lists the nodes with a point load.
    `bent` has for each row the start and the stop of the ends whose elements it bends.
    """

    effects: Array
    shears: Array
    ends: Records
    points: NDArray[np.int64]
    bent: NDArray[np.int64]
    probes: anchorage.Probes
    load: int
    unknowns: int
    steps: int


class Samples(NamedTuple):
    """The samples hold what differs between beams, with one sample in each row.

    Sections come in pairs: sagging, hogging. `strengths` has a factor on each end's resistance in
    bending, or is empty.
    """

    segments: Records
    parts: Records
    limits: Records
    outlines: Records
    permanent: Array
    springs: Records
    hinge_length: Array
    webs: shear_check.Webs
    grips: Records
    pulls: Array
    strengths: Array


class Tables(NamedTuple):
    """The tables hold each sample's sections, if they are `sound`, for any load on the beam.

    Where only one load is tried, `knots` has no rows, which saves the memory. The analysis then
    works each sample's sections out as it goes. `alike` has each section's first equal.
    """

    sound: NDArray[np.bool_]
    knots: Records
    extent: NDArray[np.int64]
    capacities: Records
    alike: NDArray[np.int64]


class Outputs(NamedTuple):
    """The outputs hold each sample's ending and states.

    `states` holds each distribution's size, then each station's deflection. `held` is by end and
    direction, or empty if no bars stop.
    """

    results: Records
    held: Records
    states: Array


class Work(NamedTuple):
    """The work arrays hold one sample's tables, and its current state.

    The rows of `flexibility` are each column's own, that between an element's ends, and scratch.
    """

    knots: Records
    extent: NDArray[np.int64]
    capacities: Records
    held: Records
    springs: Records
    hinges: Array
    pieces: NDArray[np.int64]
    sizes: Array
    forces: Array
    deformations: Array
    flexibility: Array
    gradient: Array
    hessian: Array
    direction: Array
