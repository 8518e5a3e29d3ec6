"""The checks that a case's blocks fit each other. Each fault is noted with its line."""

from reassess.cases.case import Case
from reassess.cases.target import Target
from reassess.errors import InputError
from reassess.evidence.proof_load import require_proof_load
from reassess.files.document import Document
from reassess.schema.block import Context, variable_named
from reassess.structures.base import Structure
from reassess.structures.modes import LOAD
from reassess.structures.optional import Coded


def cross_check(case: Case, context: Context) -> None:
    """Add the named loads' variables to a case, read its tables, and note what does not fit."""
    document, case._context = context.document, context
    document.problems += [
        ((key,), why) for key, why in case.refused.items() if key in case.model_fields_set
    ]
    if "code_check" in case.model_fields_set and not isinstance(case.structure, Coded):
        document.problems.append((("code_check",), "this kind has no check by the code"))
    if case.loads and case.structure:
        with document.checking("loads"):
            for name in case.variables.keys() & (named := case.named_loads()).keys():
                raise InputError(f"the named load needs the name '{name}'; rename that variable")
            case.variables.update(named)
    case.read_tables(context)
    if document.problems:
        return
    if case.correlation:
        with document.checking("correlation"):
            case.inputs  # noqa: B018  building it is the check
    if case.loads and isinstance(case.target, Target):
        with document.checking("target", "period"):
            case.target.require_period(case.loads.period)
    _read_evidence(case, context, needing_structure=False)
    if case.structure:
        _check_structure(case, case.structure, document)
    if not document.problems:
        _read_evidence(case, context, needing_structure=True)
    if case.loads and not document.problems:
        _check_decisions(case, context)
    if not document.problems:
        case.check_settings(document)
    if not document.problems:
        _doubt(case, document)


def _doubt(case: Case, document: Document) -> None:
    """Warn of what is probably a slip. Stored cases may hold it, so it is not refused."""
    for place in document.blanks:
        if place[1:] and place[0] in ("structure", "loads", "model_uncertainty"):
            document.doubt(place, "is blank, and counts as left out; give it, or delete the key")
    for place, why in case.oddities({n: it.marginal.mean for n, it in case.variables.items()}):
        document.doubt(place, why)
    is_tested = case.load_test or (case.proof_load and case.loads and case.loads.traffic)
    unused = case.structure.unused_loads(case.loading) if case.structure else []
    for key in () if is_tested else unused:
        why = "plays no part in the verdict, whose load is that of `loads`"
        document.doubt(("structure", key), f"{why}; see permanent_loads and loads.second")


def _read_evidence(case: Case, context: Context, *, needing_structure: bool) -> None:
    for place, block in case.evidence_blocks():
        if block.needs_structure == needing_structure:
            with context.document.checking(*place):
                block.read(case, place, context)


def _check_structure(case: Case, structure: Structure, document: Document) -> None:
    means = case.values_with({})
    known = len(document.problems)
    with document.checking("structure"):
        case.settle()
        structure.require_layout(case.loading)
    document.note_faults(structure.faults(means))
    if len(document.problems) > known:
        return
    with document.checking("loads"):
        structure.require_loading(case.loading)
    with document.checking("structure"):
        names = [mode.name for mode in structure.modes()]
        if not structure.checked or len({*names, LOAD, ""}) != len(names) + 2:
            raise InputError(f"its kind must check a mode, and name each apart and none '{LOAD}'")
        with document.checking("model_uncertainty", "resistance"):
            case.factors  # noqa: B018  sharing them out is the check


def _check_decisions(case: Case, context: Context) -> None:
    document, proof, life = context.document, case.proof_load, case.remaining_life
    structure, imposed, survived = case.subject, case.imposed, proof.survived if proof else 0.0
    needing_a_variable = {
        ("loads", "second" if case.loads and case.loads.second else "roof"): case.loadings[1:],
        ("proof_load",): proof and survived and not proof.survived_load and imposed.has_come,
        ("next_tests",): case.next_tests,
        ("remaining_life",): life,
    }
    is_correlated = case.correlation and any(imposed.entry in it for it in case.inputs.correlation)
    if is_correlated or not isinstance(imposed.entry, str):
        problem = "needs an imposed load that is a variable with no correlation"
        document.problems += [(at, problem) for at, does in needing_a_variable.items() if does]
    with document.checking("next_tests"):
        for candidate in case.next_tests.candidates.values() if case.next_tests else ():
            if candidate.variable == imposed.entry:
                raise InputError("no test can foresee the imposed load; name another variable")
            if candidate.variable:
                variable_named(candidate.variable, context)
            elif candidate.proof_load:
                require_proof_load(candidate.proof_load, case.trial)
    with document.checking("measured_loss"):
        if case.measured_loss and not (structure.corrosion_knots and (life or survived)):
            raise InputError(
                "needs bars that corrode, and their past: remaining_life, or the years "
                "survived. Otherwise give the bars a section_loss"
            )
    with document.checking("remaining_life"):
        if life and survived > life.age:
            raise InputError("its age is less than the years that proof_load says it survived")
    with document.checking("structure"):
        # Today's loss must not stand for the bars of past years, which would prove too much.
        if (life or survived) and structure.has_section_loss:
            raise InputError(
                "a section_loss holds from today on, and so cannot go with survived years or "
                "remaining_life; give the measurements under measured_loss instead"
            )
