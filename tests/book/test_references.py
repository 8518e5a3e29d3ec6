import jupytext
import nbformat
import pytest

from reassess.book.layout import ROOT
from reassess.book.pages import executable_pages


@pytest.mark.parametrize("page", executable_pages(), ids=lambda page: page.stem)
def test_a_page_and_its_reference_are_in_step(page):
    def cells(notebook):
        return [(cell.source, cell.metadata.get("tags")) for cell in notebook.cells]

    reference = nbformat.read(page.with_suffix(".ipynb"), as_version=4)
    assert cells(reference) == cells(jupytext.read(page)), "run: python make.py refresh"
    assert all(cell.execution_count for cell in reference.cells if cell.cell_type == "code")
    outputs = [output for cell in reference.cells for output in cell.get("outputs", [])]
    assert {output.output_type for output in outputs} <= {"display_data", "execute_result"}
    assert str(ROOT) not in str(outputs)
    assert "Not as the project recorded" not in str(outputs)
