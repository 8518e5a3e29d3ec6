"""All the evidence of a case, each piece once."""

from reassess.cases.case import Case
from reassess.errors import InputError
from reassess.evidence.base import Gathered

POINTING = ("structure", "loads", "model_uncertainty")


def gather(case: Case) -> Gathered:
    """Return a case's evidence, and refuse any that contradicts it or stands twice."""
    found, imposed = Gathered(case), case.imposed.entry
    if sum(it.text == imposed and it.place[0] in POINTING for it in case.entries) > 1:
        raise InputError(f"'{imposed}' is the imposed load, and can stand for nothing else")
    for place, block in case.evidence_blocks():
        block.gather(found, place)
    if found.synthetic:
        role = "counts, since the case is an example" if case.example else "plays no part"
        found.cautions.append(f"Synthetic evidence {role}: {', '.join(found.synthetic)}.")
    return found
