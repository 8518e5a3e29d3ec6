"""A frame of elastic members and plastic springs in OpenSeesPy. N and mm."""

from itertools import count

import numpy as np
import openseespy.opensees as ops

from peers.opensees_beam import push, start

STIFF = 1000  # a spring's stiffness over its member's


def frame_curve(case, members, reach, steps):
    """Roof displacement and base shear to the right, under forces that follow the masses.

    `members` is the table of this library's analysis: it gives the hinges and the stiffnesses.
    """
    start()
    geometry, tags = case.geometry, count(1000)
    xs, ys = np.append(0, np.cumsum(geometry.bays)), np.append(0, np.cumsum(geometry.heights))
    joints = np.arange(len(ys) * len(xs)).reshape(len(ys), -1).tolist()
    for level, line in np.ndindex(len(ys), len(xs)):
        ops.node(joints[level][line], float(xs[line]), float(ys[level]))
    for joint in joints[0]:
        ops.fix(joint, 1, 1, 1)
    ops.geomTransf("Linear", 1)
    ops.geomTransf("PDelta" if geometry.p_delta else "Linear", 2)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for place, member in zip(geometry.layout.places, members.itertuples(), strict=True):
        s, i = place["storey"], place["position"]
        ends = (joints[s][i], joints[s + 1][i]) if place["lean"] else joints[s + 1][i : i + 2]
        limits = member.hogging_moment, member.sagging_moment
        nodes, spring = [], STIFF * member.stiffness / place["length"]
        for joint, (positive, negative) in zip(ends, (limits[::-1], limits), strict=True):
            nodes.append(node := next(tags))
            ops.node(node, *ops.nodeCoord(joint))
            ops.equalDOF(joint, node, 1, 2)
            ops.uniaxialMaterial(
                "ElasticPP", plastic := next(tags), spring, positive / spring, -negative / spring
            )
            ops.uniaxialMaterial("Elastic", soft := next(tags), 1e-7 * spring)
            ops.element("zeroLength", node, joint, node, "-mat", plastic, soft, "-dir", 3, 3)
        transform = 2 if place["lean"] else 1
        ops.element(
            "elasticBeamColumn", tag := next(tags), *nodes, 1e12, 1.0, member.stiffness, transform
        )
        if member.load:
            ops.eleLoad("-ele", tag, "-type", "-beamUniform", -member.load)
    storeys = case.structure.properties(case.structure.means).storeys
    for storey, floor in zip(storeys, joints[1:], strict=True):
        for joint in floor:
            ops.load(joint, 0.0, -float(storey.column_load), 0.0)
    _carry_gravity()
    weights = np.array([s.beam_load * xs[-1] + s.column_load * len(xs) for s in storeys])
    ops.pattern("Plain", 2, 1)
    for share, floor in zip(weights / weights.sum(), joints[1:], strict=True):
        ops.load(floor[0], share, 0.0, 0.0)
    shear = np.array([0.0, *push(joints[-1][0], 1, reach, steps, "Transformation")])
    return np.arange(len(shear)) * reach / steps, shear


def _carry_gravity():
    ops.system("BandGeneral")
    ops.numberer("RCM")
    ops.constraints("Transformation")
    ops.test("NormDispIncr", 1e-6, 50)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.5)
    ops.analysis("Static")
    assert ops.analyze(2) == 0
    ops.loadConst("-time", 0.0)
    ops.wipeAnalysis()
