"""Where the book's files are, in a checkout or in an installed package."""

from pathlib import Path

from reassess.checks import suggestion
from reassess.errors import InputError

PACKAGE = Path(__file__).resolve().parents[1]
ROOT = PACKAGE / "_book" if (PACKAGE / "_book").is_dir() else PACKAGE.parents[1]
TITLES = {
    "corroding-slab": "the slab",
    "rc-beam": "the RC beam",
    "composite-beam": "the composite beams",
    "avellino-frame": "the frame",
    "bridge": "the bridge",
}
STUDIES = tuple(TITLES)
#: The chapters under practice/ that can be forked, with the folders of their cases.
PRACTICE = {
    "site-tests": "site-tests",
    "proof-load": "floor-beam",
    "remaining-life": "remaining-life",
    "what-to-test": "floor-beam",
    "targets": "floor-beam",
}
#: The chapters that need only `reassess assess`.
ASSESSED = ("assessment", "office-beam", "old-beam", "slab-bridge", "column")
#: All chapters on practice that can be forked.
FORKABLE = PRACTICE | {name: name for name in (*ASSESSED, "punching")}

#: This variable names the folder in which a running chapter leaves its values and tables.
RESULTS_VARIABLE = "REASSESS_RESULTS"
#: If this variable is set, a study's values become the project's recorded results.
RECORD_VARIABLE = "REASSESS_RECORD"
#: If this variable is set, a running chapter also says what its report needs to know of the case.
REPORT_VARIABLE = "REASSESS_REPORT"
#: If this variable is set, no figure is rendered, since nobody will see the notebook.
UNSEEN_VARIABLE = "REASSESS_UNSEEN"
#: The keys in an output's metadata that tell a fork's report what the output is, of which case it
#: is, and the tags of the texts that do not apply to that case.
ROLE, ABOUT, LEFT_OUT = "reassess_role", "reassess_case", "reassess_left_out"


def case_folder(name: str) -> Path:
    """Return the folder of the case of a study or of a chapter on practice."""
    return ROOT / "data" / FORKABLE.get(_known(name), name)


def chapter_file(name: str) -> Path:
    """Return the path of the chapter with this name."""
    return (
        ROOT / "chapters" / ("practice" if _known(name) in FORKABLE else "studies") / f"{name}.md"
    )


def _known(name: str) -> str:
    if name not in (names := (*STUDIES, *FORKABLE)):
        raise InputError(f"there is no study '{name}'; {suggestion(name, names)}")
    return name


def known_study(study: str) -> str:
    """Return `study`, or refuse it unless the book has it."""
    if study not in STUDIES:
        raise InputError(f"there is no study '{study}'; {suggestion(study, STUDIES)}")
    return study
