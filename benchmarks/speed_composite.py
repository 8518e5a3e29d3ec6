"""The composite beam with partial connection to failure, on one core, beside OpenSeesPy."""

import pandas as pd

import reassess as ra
from peers.opensees_composite import curve_of
from reassess.book.layout import case_folder
from summary import fastest_peer, seconds

SAMPLES = 5000


def measure():
    """The time for one beam. OpenSees has its own materials, which are quicker than ours."""
    case = ra.load_case(case_folder("composite-beam") / "beam2")
    # OpenSees crushes at a point, so it cannot follow a long hinge.
    case = case.with_structure(self_weight=False, hinge_length=5.0)
    samples, mean = case.structure_inputs.sample(SAMPLES, seed=1), case.values_with({})
    with ra.parallel(jobs=1):
        ours = seconds(lambda: case.analyse_many(samples)) / SAMPLES
    rows = [("reassess, in a batch", case.resistance() / 1e3, 1e3 * ours)]
    concrete = "Concrete01", -mean["fc"], -2 * mean["fc"] / mean["Ec"], -mean["fc"], -0.01
    steel = "Steel01", mean["fy"], mean["Es"], mean["H"] / mean["Es"]
    bar = "Steel01", mean["fy_bars"], mean["Es_bars"], 0.005
    for elements, fibres, steps in [(30, 4, 25), (60, 10, 100)]:

        def run(settings=(elements, fibres, steps)):
            _, load = curve_of(case, concrete, steel, bar, *settings)
            assert len(load) > settings[-1], "OpenSees stopped short of our deflection at failure"
            return load.max()

        time = seconds(run) - seconds(case.analyse)
        name = f"OpenSeesPy, {elements} elements a layer, {5 * fibres} fibres, {steps} steps"
        rows.append((name, run() / 1e3, 1e3 * time))
    table = pd.DataFrame(rows, columns=["program", "peak load (kN)", "time (ms)"])
    return [("a composite beam to failure", *fastest_peer(table))], [table]
