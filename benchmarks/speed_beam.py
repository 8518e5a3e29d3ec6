"""The propped cantilever to failure, on one core, beside OpenSeesPy."""

import numpy as np
import pandas as pd

import reassess as ra
from peers.opensees_beam import beam_curve
from reassess.book.layout import case_folder
from summary import fastest_peer, seconds

SAMPLES = 10_000


def opensees(case, nodes, element, points, fibres, steps):
    """The same beam with OpenSees's own materials, which are quicker than tabulated ones."""
    mean, reach = case.structure_inputs.means, case.analyse().curve["deflection"].iloc[-1]
    fc, ft, h = mean["fc"], mean["ft"], mean["h"]
    softening = ft**2 * h / (4 * mean["Gf"])
    concrete = "Concrete02", -fc, -2 * fc / mean["Ec"], -0.2 * fc, -0.0075, 0.1, ft, softening
    bars = [
        (bar.area, bar.depth, ("Steel01", bar.steel.fy, bar.steel.Es, 0.0047))
        for bar in case.structure.properties(ra.State(mean)).section.bars
    ]
    section = concrete, [(0, h, mean["b"])], bars, fibres
    arguments = nodes, {0: mean["k"], 1500: 0}, [500, 1000], section, 750, reach, steps

    def run():
        _, load = beam_curve(*arguments, element, points)
        assert len(load) > steps, "OpenSees stopped short of our deflection at failure"
        return load.max()

    return run


def measure():
    """The time for one beam."""
    case = ra.load_case(case_folder("rc-beam"))
    samples = case.structure_inputs.sample(SAMPLES, seed=1)
    with ra.parallel(jobs=1):
        ours = seconds(lambda: case.analyse_many(samples)) / SAMPLES
    rows = [("reassess, in a batch", case.resistance() / 1e3, 1e3 * ours)]
    peers = {
        "4 force-based elements, 10 fibres, 10 steps": opensees(
            case, [0, 500, 750, 1000, 1500], "forceBeamColumn", 3, 10, 10
        ),
        "24 displacement-based elements, 30 fibres, 100 steps": opensees(
            case, np.linspace(0, 1500, 25), "dispBeamColumn", 3, 30, 100
        ),
    }
    rows += [(f"OpenSeesPy, {it}", run() / 1e3, 1e3 * seconds(run)) for it, run in peers.items()]
    table = pd.DataFrame(rows, columns=["program", "peak load (kN)", "time (ms)"])
    return [("an RC beam to failure", *fastest_peer(table))], [table]
