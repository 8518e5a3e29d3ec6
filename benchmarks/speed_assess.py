"""A whole assessment, beside OpenTURNS driving OpenSeesPy to the same CoV."""

import time

import numpy as np
import openturns as ot
import pandas as pd

import reassess as ra
from peers import openturns_models
from peers.opensees_beam import beam_curve
from scratch import case_of
from summary import seconds

SPAN, ARM, TIMED = 6000, 2000, 200
ELEMENTS, FIBRES, STEPS = 6, 20, 20  # coarse, and so quick
STRUCTURE = {
    "kind": "rc-beam",
    "spans": [f"{SPAN} mm"],
    "supports": ["pin", "roller"],
    "point_loads": [{"at": f"{ARM} mm"}, {"at": f"{SPAN - ARM} mm"}],
    "self_weight": False,
    "shear_checked_elsewhere": True,
    "section": {"width": "300 mm", "height": "600 mm"},
    "concrete": {"fc": "fc", "law": "parabola-rectangle"},
    "bars": [{"area": "1600 mm2", "depth": "550 mm", "fy": "fy", "fu": "fy"}],
}
BLOCKS = {
    "variables": {
        "fc": {"distribution": "lognormal", "mean": "33 MPa", "cov": 0.15},
        "fy": {"distribution": "lognormal", "mean": "420 MPa", "cov": 0.1},
        "K": {"distribution": "lognormal", "mean": 1, "cov": 0.1},
        "Q": {"distribution": "gumbel", "mean": "150 kN", "cov": 0.25},
    },
    "loads": {"imposed": "Q", "period": "50 years"},
    "model_uncertainty": {"resistance": "K", "load": 1},
}
CONTINUOUS = {key: it for key, it in STRUCTURE.items() if key != "point_loads"} | {
    "spans": [f"{SPAN} mm"] * 2,
    "supports": ["pin", "roller", "roller"],
    "held_down": True,
    "distributed_loads": [{"spans": "any"}],
    "bars": [STRUCTURE["bars"][0], STRUCTURE["bars"][0] | {"depth": "50 mm"}],
}
HEAVIER = BLOCKS["variables"] | {"Q": BLOCKS["variables"]["Q"] | {"mean": "550 kN"}}


def section_of(fc, fy, depths):
    concrete, steel = ("Concrete01", -fc, -0.002, -fc, -0.0035), ("Steel01", fy, 2e5, 1e-4)
    return concrete, [(0, 600, 300)], [(1600, depth, steel) for depth in depths], FIBRES


def simple(fc, fy, reach):
    """The load at failure by OpenSeesPy."""
    nodes, section = np.linspace(0, SPAN, ELEMENTS + 1), section_of(fc, fy, [550])
    arguments = nodes, {0: 0, SPAN: 0}, [ARM, SPAN - ARM], section, SPAN / 2, reach, STEPS
    return beam_curve(*arguments, "dispBeamColumn", 3)[1].max()


def continuous(fc, fy, reach):
    """The same of two spans, with one or both of them loaded. The third pattern is a mirror."""
    nodes, section = np.linspace(0, 2 * SPAN, 2 * ELEMENTS + 1), section_of(fc, fy, [550, 50])
    supports, found = {0: 0, SPAN: 0, 2 * SPAN: 0}, []
    for spans in (1, 2):
        loaded = [x for x in nodes[: spans * ELEMENTS].tolist() if x % SPAN]
        arguments = nodes, supports, loaded, section, SPAN / 2, reach, STEPS
        peak = beam_curve(*arguments, "forceBeamColumn", 3)[1].max()
        found.append(peak / len(loaded) * 2 * ELEMENTS)  # the intensity times the whole length
    return min(found)


def event_of(case, resistance):
    """Failure, with OpenSeesPy as the model."""
    reach = 0.8 * case.analyse().curve["deflection"].iloc[-1]

    def margin(x):
        fc, fy, error, load = x
        return [error * resistance(fc, fy, reach) - load]

    inputs = ot.RandomVector(openturns_models.joint(case.inputs))
    return ot.ThresholdEvent(
        ot.CompositeRandomVector(ot.PythonFunction(4, 1, margin), inputs), ot.Less(), 0.0
    )


def timed(simulation):
    """The time of one run, and the result of `TIMED` of them."""
    simulation.setMaximumOuterSampling(TIMED)
    simulation.setMaximumCoefficientOfVariation(0)
    start = time.perf_counter()
    simulation.run()
    return (time.perf_counter() - start) / TIMED, simulation.getResult()


def compared(title, case, resistance):
    """The peer's times are scaled up from a part of its runs."""
    with ra.parallel(jobs=1):
        result, ours = ra.assess(case), seconds(lambda: ra.assess(case))
    cov = result.engine.whole.estimate().cov
    ot.RandomGenerator.SetSeed(1)
    event, solver = event_of(case, resistance), ot.Cobyla()
    solver.setMaximumConstraintError(100)  # in N, since a peak between steps is no smoother
    solver.setStartingPoint(event.getAntecedent().getDistribution().getMean())
    start, form = time.perf_counter(), ot.FORM(solver, event)
    form.run()
    search = time.perf_counter() - start
    each, part = timed(ot.PostAnalyticalImportanceSampling(form.getResult()))
    runs = round(TIMED * (part.getCoefficientOfVariation() / cov) ** 2)
    beta, total = (
        -ot.Normal().computeQuantile(part.getProbabilityEstimate())[0],
        search + each * runs,
    )
    plain = round((1 - result.pf) / (result.pf * cov**2))
    rows = [
        (f"reassess, to a CoV of {cov:.1%}", result.beta, result.calls, ours),
        ("FORM, then importance sampling", beta, runs, total),
        ("Monte Carlo", np.nan, plain, each * plain),
    ]
    ratio = title, "OpenTURNS's importance sampling on OpenSeesPy", total / ours
    return ratio, pd.DataFrame(rows, columns=["program", "beta", "analyses", "time (s)"])


def measure():
    """A simple beam, and a continuous one under patterned load."""
    both = [
        compared("a whole assessment of a simple beam", case_of(STRUCTURE, **BLOCKS), simple),
        compared(
            "the same of a continuous beam under patterned load",
            case_of(CONTINUOUS, **BLOCKS | {"variables": HEAVIER}),
            continuous,
        ),
    ]
    return [ratio for ratio, _ in both], [table for _, table in both]
