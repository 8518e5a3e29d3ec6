"""The `reassess` command. Each command imports what it needs, so that `--help` is quick."""

import io
import logging
import os
import re
import sys
import warnings
from pathlib import Path
from typing import Annotated, Any

import typer

from reassess.errors import InputError, ReassessError, ReassessWarning
from reassess.runs.garbage import collect_rarely
from reassess.runs.processes import leaving_nothing

app = typer.Typer(
    help="Judge from test data whether an existing structure is safe enough.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
Folder = Annotated[Path, typer.Argument(metavar="DIR", help="The folder of the case.")]
Jobs = Annotated[int | None, typer.Option(min=1, metavar="N", help="Analyses at a time.")]
Each = Annotated[
    Path | None, typer.Option(metavar="TABLE", help="A table of changes, with a row for each case.")
]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler.")]


def _use_workers(jobs: int | None, scheduler: str | None) -> None:
    from reassess.runs import workers

    if scheduler:
        workers.client_of(scheduler)  # to fail before any work is done
    os.environ[workers.JOBS_VARIABLE] = str(jobs or "")
    os.environ[workers.SCHEDULER_VARIABLE] = scheduler or ""


@app.command()
def book(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The site's folder.")] = Path(
        "_build/html"
    ),
    serve: Annotated[
        bool, typer.Option("--serve", help="Serve the site to this computer.")
    ] = False,
    pdf: Annotated[bool, typer.Option("--pdf", help="Print it too, through Chromium.")] = False,
) -> None:
    """Execute the chapters and build the website."""
    from reassess.book import scoreboard
    from reassess.book.site import build, printing
    from reassess.report.pdf import find_browser

    browser = find_browser() if pdf else None
    results = build.build_site(out)
    scoreboard.print_scoreboard(scoreboard.Standing.gathered(results))
    print(f"Open {(out / 'index.html').resolve().as_uri()}")
    if browser:
        print(f"Wrote {printing.print_book(browser, out)}")
    if serve:
        build.serve_site(out)


@app.command()
def reproduce(
    studies: Annotated[
        list[str] | None, typer.Argument(metavar="[STUDY]...", help="All of them by default.")
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the tables go.")] = Path(
        "_build/reproduce"
    ),
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Execute studies, and set published values beside computed ones.

    Exits with 1 only where a value has drifted from the project's own recorded result.
    """
    from reassess.book.reproduce import reproduce_studies

    _use_workers(jobs, scheduler)
    drifted = reproduce_studies(studies or [], out)
    print(f"Wrote {out / 'scoreboard.csv'} and each study's tables.")
    if drifted:
        print("Drifted from the recorded results:", *drifted, sep="\n  ", file=sys.stderr)
        raise typer.Exit(1)


@app.command()
def new(
    folder: Folder,
    study: Annotated[str, typer.Option("--from", metavar="STUDY", help="The study to copy.")],
) -> None:
    """Copy a chapter and its case into a new folder."""
    from reassess.book.fork import fork_study
    from reassess.book.layout import ASSESSED

    fork_study(study, folder)
    command = "assess" if study in ASSESSED else "run"
    print(f'Edit {folder / "case.yml"}, then: reassess {command} "{folder}"')


@app.command()
def check(folder: Folder, each: Each = None) -> None:
    """Validate a case, and say how each file was read."""
    from reassess.cases.reader import load_case
    from reassess.files.document import dotted

    if each:
        _check_each(folder, each)
        return
    case = load_case(folder)
    for path, how in case.files.items():
        print(f"{path}: {how}")
    for name, variable in case.variables.items():
        if named := variable.named:
            places = [dotted(it.place) for it in case.entries if it.text == name]
            rows = named.rows() | ({"at": ", ".join(places)} if places else {})
            print(f"{name}: {'; '.join(f'{key} {it}' for key, it in rows.items())}")
    print(f"The case is valid: {len(case.variables)} variables.")


def _check_each(folder: Path, table: Path) -> None:
    from reassess.cases.rows import case_of, cases_of

    cases, faults = cases_of(folder, table), []
    print(f"{cases.path}: {cases.how}")
    for row in cases.rows:
        try:
            with warnings.catch_warnings(action="ignore", category=ReassessWarning):
                cautions = case_of(folder, row).cautions
        except InputError as error:
            faults.append(f"'{row.name}': {error}")
            continue
        for text in cautions:
            print(f"warning: '{row.name}': {text}", file=sys.stderr)
    if faults:
        raise InputError("\n".join([f"{len(faults)} of {len(cases.rows)} rows are wrong", *faults]))
    print(f"Every row is valid: {len(cases.rows)} in all.")


@app.command()
def assess(
    folder: Folder,
    pdf: Annotated[bool, typer.Option("--pdf", help="Print the report through Chromium.")] = False,
    seed: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="Overrides the case's seed.")
    ] = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    each: Each = None,
    row: Annotated[
        str | None, typer.Option(metavar="NAME", help="With --each: one row's full report.")
    ] = None,
) -> None:
    """Weigh all the evidence of a case, and write its verdict and report to DIR/results."""
    from reassess.report.pdf import find_browser, print_page
    from reassess.report.progress import Bar

    if row is not None and not each:
        raise InputError("--row names a row of a table; give that with --each")
    browser = find_browser() if pdf else None
    _use_workers(jobs, scheduler)
    if each and row is None:
        from reassess.report.ranking import write_ranking

        with Bar() as bar:
            report, verdict = write_ranking(folder, each, seed, bar.rows)
        print(verdict)
        print(f"Wrote {report.with_name('summary.csv')}")
    else:
        report = _assess_one(folder, seed, each, row)
    print(f"Open {(print_page(browser, report) if browser else report).resolve().as_uri()}")


def _assess_one(folder: Path, seed: int | None, table: Path | None, row: str | None) -> Path:
    """Print and save the verdict of a case or of a table's row, then write all of its report."""
    from reassess.assessment.assess import assess
    from reassess.cases.reader import case_file, load_case
    from reassess.cases.rows import named_case
    from reassess.report.assessment import complete_report, verdict_in_words, write_verdict
    from reassess.report.progress import Bar
    from reassess.report.ranking import folder_of_row

    if table and row is not None:
        case, home = named_case(folder, table, row), folder_of_row(folder, row)
        home.mkdir(parents=True, exist_ok=True)
    else:
        case, home = load_case(folder), case_file(folder).parent
    with Bar() as bar:
        result = assess(case, seed, progress=bar.sampling)
        report = write_verdict(case, result, home)
        bar.say(verdict_in_words(case, result))
        bar.show("writing the report")
        complete_report(case, result, report)
    return report


@app.command()
def design(folder: Folder) -> None:
    """Write the case's Latin hypercube to DIR/design.csv, to be run elsewhere."""
    from reassess.cases.own.few_runs import FewRuns
    from reassess.cases.own.runs_table import design_table
    from reassess.cases.reader import load_case

    case, path = load_case(folder), folder / "design.csv"
    if not isinstance(case, FewRuns):
        raise InputError("only a case with 'study: bridge' has a design of runs")
    if path.exists():
        raise InputError(f"{path} exists already, and nothing is overwritten; move it away")
    design_table(case.design(), case.model_variables).to_csv(path)
    print(f"Wrote {path}")


@app.command()
def run(
    folder: Folder,
    parameter: Annotated[
        list[str] | None,
        typer.Option(
            "--parameter", "-p", metavar="NAME=VALUE", help="A key of the case, or a parameter."
        ),
    ] = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Execute a case's chapter, and write its report and tables to DIR/results."""
    from reassess.book.run import run_case

    pairs = [given.partition("=") for given in parameter or []]
    for name, _, value in pairs:
        if not (re.fullmatch(r"\w+(\.[\w-]+|\[\d+\])*", name) and value.strip()):
            raise InputError(
                f"write the parameter '{name}' as NAME=VALUE, such as seed=2 or "
                'structure.cover="40 mm"'
            )
        if sum(name == other for other, _, _ in pairs) > 1:
            raise InputError(f"the parameter '{name}' is given twice; keep one")
    _use_workers(jobs, scheduler)
    report = run_case(folder, {name: value.strip() for name, _, value in pairs})
    print(f"Open {report.resolve().as_uri()}")


class _Notices(logging.Handler):
    """This handler prints each of the library's notices once."""

    said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (text := record.getMessage()) not in self.said:
            self.said.add(text)
            print(text, file=sys.stderr, flush=True)


def main() -> None:
    """Run a command. Bad input ends in one message and exit status 2."""
    collect_rarely()
    usual = warnings.formatwarning

    def plainly(message: Warning | str, category: type[Warning], *rest: Any, **more: Any) -> str:
        if issubclass(category, ReassessWarning):
            return f"warning: {message}\n"
        return usual(message, category, *rest, **more)

    warnings.formatwarning = plainly
    logging.getLogger(__package__).setLevel(logging.INFO)
    logging.getLogger(__package__).addHandler(_Notices())
    for stream in (sys.stdout, sys.stderr):  # a console may lack a name's letters
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        with leaving_nothing():
            app(prog_name="reassess")
    except (ReassessError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
