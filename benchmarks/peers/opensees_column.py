"""A pinned column of fibre elements in OpenSeesPy, with large displacements. N and mm."""

import numpy as np
import openseespy.opensees as ops

from peers.opensees_beam import fibre_section, push, start

ELEMENTS, STEPS = 12, 1500


def sargin(fc, modulus, peak):
    """Eq. 3.14 of EN 1992-1-1 as a table, with no tension."""
    k, x = modulus * peak / fc, np.linspace(1.7, 0, 60)
    stress = -fc * np.maximum(k * x - x**2, 0) / (1 + (k - 2) * x)
    return "ElasticMultiLinear", 0.0, "-strain", *(-x * peak), 1.0, "-stress", *stress, 1e-3


def parabola(fc):
    return "Concrete01", -fc, -0.002, -fc, -0.02


def peak_load(width, height, length, concrete, bars, bottom, top, bow=0.0):
    """The largest force before a fibre reaches 3.5 per mille. `bars` are (area, depth, fy)."""
    start()
    steels = [(area, depth, ("Steel01", fy, 200e3, 1e-5)) for area, depth, fy in bars]
    centred = [(area, depth - height / 2, steel) for area, depth, steel in steels]
    fibre_section(1, concrete, [(-height / 2, height / 2, width)], centred, 40, "-noCentroid")
    ops.geomTransf("Corotational", 1)
    ops.beamIntegration("Lobatto", 1, 1, 3)
    for node, share in enumerate(np.linspace(0, 1, ELEMENTS + 1)):
        ops.node(node, share * length, -bow * np.sin(np.pi * share))
    for element in range(ELEMENTS):
        ops.element("forceBeamColumn", element, element, element + 1, 1, 1)
    ops.fix(0, 1, 1, 0)
    ops.fix(ELEMENTS, 0, 1, 0)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(0, 0.0, 0.0, -bottom)
    ops.load(ELEMENTS, -1.0, 0.0, top)
    largest = 0.0
    # An eccentric column's axis may lengthen, so the turn of its more eccentric end leads.
    node, sign = (ELEMENTS, np.sign(top)) if abs(top) >= abs(bottom) else (0, -np.sign(bottom))
    for load in push(node, 3, sign * 0.004 * length / height, STEPS):
        sections = (ops.sectionDeformation(e, i) for e in range(ELEMENTS) for i in (1, 2, 3))
        if load < largest or max(abs(k) * height / 2 - e for e, k in sections) > 0.0035:
            break
        largest = load
    return largest
