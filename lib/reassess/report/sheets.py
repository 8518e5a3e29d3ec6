"""A report's parts, with its figures and tables numbered in the order in which they stand."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from reassess.assessment.assess import Assessment
from reassess.cases.case import Case
from reassess.errors import ReassessError
from reassess.markup import Formats, literal, markdown_table, plain
from reassess.report.page import image, rendered
from reassess.report.record import Recorder
from reassess.report.style import as_png

SHORT = 16  # a table of fewer rows is kept on one page


class Part(NamedTuple):
    """A part holds some of a report's HTML.

    For a `Figure` or a `Table`, it also holds that word and the caption in Markdown.
    """

    html: str
    kind: str = ""
    caption: str = ""


class Sheets(Recorder):
    """The sheets hold the report of one assessment, as it is written."""

    advises = True

    def __init__(self, case: Case, result: Assessment) -> None:
        super().__init__(case)
        self.result, self.parts = result, list[Part]()
        self.record_verdict(result)

    @property
    def assessment(self) -> Assessment:
        return self.result

    def say(self, *paragraphs: str) -> None:
        self.parts.append(Part(rendered("\n\n".join(paragraphs))))

    def figure(self, figure: Figure, caption: str) -> None:
        self.parts.append(Part(image(as_png(figure), plain(caption)), "Figure", caption))

    def show_table(self, frame: pd.DataFrame, caption: str, formats: Formats) -> None:
        self.parts.append(Part(rendered(markdown_table(frame, formats)), "Table", caption))

    @contextmanager
    def trying(self, what: str) -> Iterator[None]:
        """Say in the report if the block gives no answer, and go on with the rest."""
        try:
            yield
        except ReassessError as error:
            self.say(f"**{what} could not be made:** {literal(error)}.")

    def html(self) -> Iterator[str]:
        """Yield each part as HTML, with the figures and the tables numbered."""
        numbers = Counter[str]()
        for html, kind, caption in self.parts:
            if not kind:
                yield html
                continue
            numbers[kind] += 1
            title = f"<figcaption>{rendered(f'**{kind} {numbers[kind]}.** {caption}')}</figcaption>"
            style = "whole" * (html.count("<tr>") < SHORT) + " sourced" * (">source</th>" in html)
            inside = title + html if kind == "Table" else html + title
            yield f'<figure class="{style}">{inside}</figure>'
