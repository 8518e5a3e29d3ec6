"""Set the project up and run one of its tasks. Needs only Python 3.11 or later.

python make.py install    install the `reassess` command, and no more
python make.py book       build the website and print the scoreboard
python make.py test       run the tests, the chapters among them; `--slow` alone adds the long
                          ones, and any other arguments go to pytest
python make.py quick      run the library's tests, but for the long ones
python make.py lint       run ruff, mypy and import-linter
python make.py refresh    execute chapters again and store their outputs as the references
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTEST = ["pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile"]
TASKS = {
    "install": [],
    "book": [["reassess", "book"]],
    "test": [PYTEST],
    "quick": [
        [*PYTEST, "tests", "--ignore=tests/book", "--ignore=tests/released", "-m", "not slow"]
    ],
    "lint": [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"]],
    "refresh": [["python", "-m", "reassess.book.site.references"]],
}


def run(program: str, *arguments: str) -> None:
    """Run a program of the environment, and stop if it fails."""
    if status := subprocess.run([SCRIPTS / program, *arguments], cwd=ROOT, check=False).returncode:
        sys.exit(status)


def byte_compile() -> None:
    """Byte-compile the packages on all cores, without their own tests. pip would use one core."""
    options = "-qq", "-j0", "-x", r"site-packages.*[/\\]tests[/\\]"
    folders = ENVIRONMENT, ROOT / "lib"
    # Some packages hold templates that are no valid Python, so a failure means nothing.
    subprocess.run([SCRIPTS / "python", "-m", "compileall", *options, *folders], check=False)


def install(extras: list[str]) -> None:
    """Make the environment, and install the pinned packages unless they are there."""
    if not list(SCRIPTS.glob("pip*")):
        print("Making a virtual environment in .venv", flush=True)
        venv.create(ENVIRONMENT, with_pip=True)
    pins = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    version = hashlib.sha256(pins + bytes(ROOT)).hexdigest()[:16]
    stamps = [ENVIRONMENT / f"installed-{version}-{extra}" for extra in ["base", *extras]]
    if not all(stamp.exists() for stamp in stamps):
        print("Installing the pinned packages; the first time takes some minutes", flush=True)
        project = f".[{','.join(extras)}]" if extras else "."
        pinned = "--constraint", "constraints.txt", "--editable", project
        run("python", "-m", "pip", "install", "--quiet", "--no-compile", *pinned)
        byte_compile()
        for stamp in stamps:
            stamp.touch()


def main(arguments: list[str]) -> None:
    """Run the task that the first argument names."""
    if sys.version_info[:2] < (3, 11):  # noqa: UP036  this file is what an old Python would run
        sys.exit("reassess needs Python 3.11 or later")
    if not arguments or arguments[0] not in TASKS:
        sys.exit(__doc__)
    task, *rest = arguments
    more = os.environ.get("REASSESS_EXTRAS", "").split() + (["lint"] if task == "lint" else [])
    install(more if task in ("install", "book") else ["test", *more])
    if task == "install":
        activate = r".venv\Scripts\activate" if os.name == "nt" else "source .venv/bin/activate"
        print(f"Installed. To use the command `reassess`, run: {activate}")
    if task == "test" and rest in ([], ["--slow"]):
        rest = [] if rest else ["-m", "not slow"]
        if "REASSESS_SITE" not in os.environ:
            run("reassess", "book")  # one execution of each chapter serves nbval and the browser
            os.environ["REASSESS_SITE"] = str(ROOT / "_build" / "html")
    for command in TASKS[task]:
        run(*command, *rest)


if __name__ == "__main__":
    main(sys.argv[1:])
