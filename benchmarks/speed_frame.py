"""Pushovers on one core, beside OpenSeesPy."""

import pandas as pd

import reassess as ra
from peers.opensees_frame import frame_curve
from reassess.book.layout import case_folder
from reassess.mechanics.frame.kernel import PUSHES
from scratch import case_of, regular_frame
from summary import seconds

STEPS = 20


def row(name, case, samples):
    """Our time for a push holds a quarter of the sections' and of gravity's."""
    drawn, analysis = case.inputs.sample(samples, seed=1), case.analyse()
    with ra.parallel(jobs=1):
        ours = seconds(lambda: case.analyse_many(drawn)) / samples / len(PUSHES)
    reach = analysis.pushes["capacity"].iloc[0]

    def run():
        return frame_curve(case, analysis.members, reach, STEPS)[1]

    done = (len(run()) - 1) / STEPS
    theirs = seconds(run)
    return name, 1e3 * ours, 1e3 * theirs, 100 * done


def measure():
    """The Avellino frame, and square frames of growing size."""
    rows = [row("Avellino", ra.load_case(case_folder("avellino-frame")), 4000)]
    variables = {"fc": {"distribution": "lognormal", "mean": "30 MPa", "cov": 0.15}}
    for size in (1, 2, 4, 7, 10):
        case = case_of(regular_frame(size, size, fc="fc"), variables=variables)
        rows.append(row(f"storeys and bays: {size}", case, 4000 // size**2))
    columns = ["frame", "reassess (ms)", "OpenSeesPy (ms)", "of its steps converged (%)"]
    name, ours, theirs, _ = min(rows, key=lambda it: it[2] / it[1])
    ratio = f"a pushover, where we gain least ({name})", f"OpenSeesPy, {STEPS} steps", theirs / ours
    return [ratio], [pd.DataFrame(rows, columns=columns)]
