"""A slab and a steel beam in OpenSeesPy, joined by a spring at each node. N and mm."""

import numpy as np
import openseespy.opensees as ops

from peers.opensees_beam import fibre_section, push, start

STEEL = 1000  # added to the tags of the slab's nodes and elements


def composite_curve(nodes, studs, stud, slab, steel, loads, station, reach, steps):
    """Deflection and total load. `studs` is the number at each node, `stud` their Steel01 law.

    `slab` and `steel` are the arguments of `fibre_section`, with depths from the interface.
    """
    start()
    nodes = [round(float(x), 6) for x in nodes]
    resistance, stiffness, hardening = stud
    for tag, (x, count) in enumerate(zip(nodes, studs, strict=True)):
        ops.node(tag, x, 0.0)
        ops.node(STEEL + tag, x, 0.0)
        ops.equalDOF(STEEL + tag, tag, 2, 3)
        if count:
            spring = 2 * STEEL + tag
            ops.uniaxialMaterial(
                "Steel01", spring, count * resistance, count * stiffness, hardening
            )
            ops.element("zeroLength", spring, tag, STEEL + tag, "-mat", spring, "-dir", 1)
    ops.fix(STEEL, 1, 1, 0)
    ops.fix(STEEL + len(nodes) - 1, 0, 1, 0)
    ops.geomTransf("Linear", 1)
    for number, (offset, section) in enumerate([(0, slab), (STEEL, steel)], 1):
        fibre_section(number, *section, "-noCentroid")
        ops.beamIntegration("Legendre", number, number, 2)
        for tag in range(offset + 1, offset + len(nodes)):
            ops.element("dispBeamColumn", tag, tag - 1, tag, 1, number)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for x in loads:
        ops.load(STEEL + nodes.index(x), 0.0, -1 / len(loads), 0.0)
    load = np.array([0.0, *push(STEEL + nodes.index(station), 2, -reach, steps, "Transformation")])
    return np.arange(len(load)) * reach / steps, load


def curve_of(case, concrete, steel, bar, elements, fibres, steps):
    """A case with smeared studs and no own weight, pushed to our deflection at failure."""
    beam = case.structure
    found, nodes = beam.properties(beam.means), np.linspace(0, beam.span, elements + 1)
    shape, stud = found.slab.shape, found.stud
    bars = [(layer.area, layer.depth - shape.height, bar) for layer in found.slab.bars]
    return composite_curve(
        nodes,
        np.array([0.5, *[1] * (elements - 1), 0.5]) * beam.studs.count / elements,
        (stud.resistance, stud.stiffness, stud.hardening),
        (concrete, [(-shape.height, 0, shape.width)], bars, 2 * fibres),
        (steel, found.profile.rectangles(), [], fibres),
        [load.at for load in beam.point_loads],
        beam.span / 2,
        case.analyse().curve["deflection"].iloc[-1],
        steps,
    )
