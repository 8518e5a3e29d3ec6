"""`reassess reproduce`: execute studies, and compare them with their papers and their record."""

from pathlib import Path

from reassess.book import layout
from reassess.book.pages import execute_pages
from reassess.book.scoreboard import Standing, print_scoreboard
from reassess.book.scoreboard.rows import COLUMNS
from reassess.report.values import RECORDED_FILE, VALUES_FILE, Values


def reproduce_studies(studies: list[str], out: Path) -> list[str]:
    """Write the scoreboard and the tables to `out`, and return the values that have drifted."""
    chosen = [layout.known_study(study) for study in dict.fromkeys(studies or layout.STUDIES)]
    out.mkdir(parents=True, exist_ok=True)
    list(execute_pages(map(layout.chapter_file, chosen), {layout.UNSEEN_VARIABLE: "1"}, out))
    computed = {study: Values.read(out / study / VALUES_FILE) for study in chosen}
    standing = Standing.of(computed)
    standing.rows[COLUMNS].to_csv(out / "scoreboard.csv", index=False)
    standing.tables.to_csv(out / "tables.csv", index=False)
    standing.conclusions.to_csv(out / "conclusions.csv", index=False)
    print_scoreboard(standing)
    return [
        f"{study} {line}"
        for study, values in computed.items()
        for line in values.drift_from(Values.read(layout.case_folder(study) / RECORDED_FILE))
    ]
