"""`reassess new`: a copy of a chapter and its case, with nothing of the paper left in it."""

import json
import re
import shutil
from pathlib import Path

import jupytext
import nbformat
from nbformat import NotebookNode

from reassess.book import layout
from reassess.book.edits import original_cells
from reassess.book.scoreboard.rows import PUBLISHED_FILE
from reassess.cases.json_schema import json_schema
from reassess.cases.reader import CASE_FILE, load_case
from reassess.errors import InputError
from reassess.report.values import RECORDED_FILE

CHAPTER_FILE = "chapter.ipynb"
FORMAT = 1
PAPERS_FILES = (PUBLISHED_FILE, RECORDED_FILE, CASE_FILE)
SCHEMA_FILE = "case.schema.json"
SCHEMA_LINE = f"# yaml-language-server: $schema={SCHEMA_FILE}\n"
EXAMPLE = "assumed (example value)"


def fork_study(study: str, folder: Path) -> None:
    """Write the chapter, the case and its tables into a folder that is new or empty."""
    source = layout.case_folder(study)
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} exists already, and nothing is overwritten; name a new folder")
    folder.mkdir(parents=True, exist_ok=True)
    for path in source.iterdir():
        if path.is_file() and path.name not in PAPERS_FILES:
            shutil.copyfile(path, folder / path.name)
    case = (source / CASE_FILE).read_text(encoding="utf-8")
    (folder / CASE_FILE).write_text(SCHEMA_LINE + _without_paper(case), encoding="utf-8")
    schema = type(load_case(source))
    (folder / SCHEMA_FILE).write_text(json.dumps(json_schema(schema), indent=1), encoding="utf-8")
    nbformat.write(forked_chapter(study), folder / CHAPTER_FILE)


def forked_chapter(study: str) -> NotebookNode:
    """Return the study's notebook without its `paper` cells, set to read the case beside it."""
    notebook: NotebookNode = jupytext.read(layout.chapter_file(study))
    notebook.cells = [c for c in notebook.cells if "paper" not in c.metadata.get("tags", [])]
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            # Links to other pages of the book lead nowhere from a fork.
            cell.source = re.sub(r"\[([^\]]+)\]\([^):]+\.md(#[\w-]+)?\)", r"\1", cell.source)
        cell.source = cell.source.replace(f'case_folder("{study}")', '"."')
        cell.source = re.sub(r",\s+case_folder\b", "", cell.source)
    about = {"format": FORMAT, "cells": original_cells(notebook)}
    notebook.metadata = {"kernelspec": notebook.metadata.kernelspec, "reassess": about}
    return notebook


def _without_paper(case: str) -> str:
    """Drop the `paper` block, and stop crediting the paper with values that will be edited."""
    case = re.sub(r"(?m)^paper:.*\n(?:[ #].*\n|\n)*", "", case).rstrip() + "\n"
    return re.sub(r"source: (?:paper|assumed|fitted) \([^()]*\)", f"source: {EXAMPLE}", case)
