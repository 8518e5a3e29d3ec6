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


def event_of(case):
    """Failure, with OpenSeesPy as the model."""
    reach = 0.8 * case.analyse().curve["deflection"].iloc[-1]

    def margin(x):
        fc, fy, error, load = x
        concrete, steel = ("Concrete01", -fc, -0.002, -fc, -0.0035), ("Steel01", fy, 2e5, 1e-4)
        section = concrete, [(0, 600, 300)], [(1600, 550, steel)], FIBRES
        nodes = np.linspace(0, SPAN, ELEMENTS + 1)
        arguments = nodes, {0: 0, SPAN: 0}, [ARM, SPAN - ARM], section, SPAN / 2, reach, STEPS
        return [error * beam_curve(*arguments, "dispBeamColumn", 3)[1].max() - load]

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


def measure():
    """The peer's times are scaled up from a part of its runs."""
    case = case_of(STRUCTURE, **BLOCKS)
    with ra.parallel(jobs=1):
        result, ours = ra.assess(case), seconds(lambda: ra.assess(case))
    cov = result.engine.whole.estimate().cov
    ot.RandomGenerator.SetSeed(1)
    event, solver = event_of(case), ot.Cobyla()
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
    ratio = "a whole assessment", "OpenTURNS's importance sampling on OpenSeesPy", total / ours
    return [ratio], [pd.DataFrame(rows, columns=["program", "beta", "analyses", "time (s)"])]
