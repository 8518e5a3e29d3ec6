"""A folder's case, as each row of a table changes it."""

import os
from typing import TypeAlias

import pandas as pd

from reassess.cases.case import Case
from reassess.cases.reader import load_changed, require_keys
from reassess.checks import suggestion
from reassess.errors import InputError
from reassess.files.changes import CaseTable, Row, read_cases

Table: TypeAlias = str | os.PathLike[str] | pd.DataFrame


def cases_of(folder: str | os.PathLike[str], table: Table) -> CaseTable:
    """Return a table of cases, whose columns must be keys that the folder's case can have."""
    cases = read_cases(table)
    require_keys(folder, cases.keys, cases.path)
    return cases


def case_of(folder: str | os.PathLike[str], row: Row) -> Case:
    """Return the folder's case with a row's changes."""
    if row.problem:
        raise InputError(row.problem)
    return load_changed(folder, row.changes)


def named_case(folder: str | os.PathLike[str], table: Table, name: str) -> Case:
    """Return the case of the one row that has a name. Its title and its files say so."""
    cases = cases_of(folder, table)
    if not (rows := [row for row in cases.rows if row.name == name.strip()]):
        names = (row.name for row in cases.rows)
        raise InputError(f"{cases.path} has no row '{name}'; {suggestion(name, names)}")
    case = case_of(folder, rows[-1])
    if cases.path.is_file():
        case._context.files[cases.path] = cases.how
    return case.model_copy(update={"title": ": ".join(filter(None, [case.title, rows[0].name]))})
