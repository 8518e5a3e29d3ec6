"""Running a fork that a release stored, with few samples."""

import warnings

from reassess.book.run import run_case
from reassess.report.values import Values

BEAM = {"samples": 50, "subset_samples": 200, "mcmc_steps": 0}
QUICK = {
    "corroding-slab": {"samples": 20_000, "parameter_samples": 20},
    "rc-beam": BEAM,
    "composite-beam": BEAM,
    "avellino-frame": {"samples": 1000, "study_samples": 1000},
    "bridge": {"samples": 20_000},
}


def run_again(fork):
    """Run it, and require its verdict and all the ids that it has stored."""
    before = Values.read(fork / "results" / "values.json")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*point_loads: plays no part")  # as some stored cases do
        report = run_case(fork, QUICK.get(fork.name)).read_text(encoding="utf-8")
    after = Values.read(fork / "results" / "values.json")
    assert before.units
    assert before.units.items() <= after.units.items()
    if fork.name not in ("bridge", "site-tests"):  # as stored, these have no load
        beta = after.values["assessment.beta"]
        assert f"{beta:.2f}".replace("-", "−") in report.partition("</section>")[0]
