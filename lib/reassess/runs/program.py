"""Any program as a model: an input template, a command, and a result file."""

import hashlib
import math
import os
import re
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import product
from pathlib import Path

from reassess.checks import positive, suggestion
from reassess.errors import InputError, ModelError
from reassess.runs.processes import require_no_shell, run_to_end

PLACEHOLDER = re.compile(r"\{\{\s*(\w+)\s*\}\}")
NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?")
#: The start of a number that goes on after a space: in thousands, or with a power.
GOES_ON = re.compile(r"[-+]?\d{1,3}\s\d{3}(?!\d)|\S+\s+(?:[eEdD][-+]\d|[x×*·]\s*10)")
WORD = re.compile(r"[^\W\d][\w.-]{0,99}(?:/[\w.-]{1,99}){0,5}")
MOST_REACHED, LONGEST_SCRIPT = 500, 10**6
PYTHON, LOG = "{python}", "run.log"


class Program:
    """A program is an input template, a command and a result file, for use as a model.

    One run writes `template` with each `{{name}}` filled in, and runs `command` with no shell. It
    does so in a folder of its own, beside copies of `files`. The command must leave the file
    `result`, which holds one number, or has it after `label`. In the command, `{python}` stands for
    this Python. `timeout` is in seconds. Hand the program to a `Campaign` to make it a model.
    """

    def __init__(
        self,
        command: Sequence[str],
        *,
        template: str | os.PathLike[str],
        result: str,
        files: Sequence[str | os.PathLike[str]] = (),
        label: str = "",
        timeout: float = 3600,
    ) -> None:
        if isinstance(command, str) or not command:
            raise InputError(
                "give the command as a list, such as [solver, input.txt]; no shell reads it"
            )
        self.command, self.result, self.label = [os.fspath(word) for word in command], result, label
        require_no_shell(self.command)
        self.timeout, self.template = positive("timeout", timeout), Path(template).name
        # Read now, so that an edit cannot change the model halfway, and a worker needs no copy.
        self.files = {Path(path).name: _read(Path(path)) for path in (*files, template)}
        if len(self.files) != len({*map(Path, (*files, template))}) or {result, LOG} & set(
            self.files
        ):
            raise InputError(f"the files, the result and {LOG} must all have different names")
        if Path(result).is_absolute() or ".." in Path(result).parts:
            raise InputError("the result file must lie in the run's own folder")

    @property
    def names(self) -> list[str]:
        """Return the names of the variables that the template holds."""
        return list(dict.fromkeys(PLACEHOLDER.findall(self._text)))

    @property
    def fingerprint(self) -> str:
        """Return a digest of all that could change a result, bar the installed programs."""
        # Not the files' permissions, which change when a case is copied to another machine.
        contents = sorted((name, content) for name, (content, _) in self.files.items())
        recipe = self.command, self.result, self.label, self.template, contents
        return hashlib.sha256(repr(recipe).encode()).hexdigest()

    @property
    def scripts(self) -> dict[str, str]:
        """Return a digest of each file that the command names by its full path.

        Compiled programs are left out. The files that such a script names or imports from its own
        folder count too.
        """
        found: dict[str, str] = {}
        for index, word in enumerate(self.command):
            path = Path(word.rpartition("=")[2] if word.startswith("-") else word)
            with suppress(OSError):
                if path.is_absolute() and path.is_file():
                    with path.open("rb") as file:
                        if index or b"\0" not in file.read(1024):
                            found |= {
                                f"/{index} {name}": hashlib.sha256(content).hexdigest()[:12]
                                for name, content in _reached_from(path).items()
                            }
        return found | {"/": ""}

    def require(self, names: Sequence[str]) -> None:
        """Refuse a template that holds anything but these variables."""
        for name in (name for name in self.names if name not in names):
            raise InputError(f"{self.template} holds {{{{{name}}}}}; {suggestion(name, names)}")

    def run(self, values: Mapping[str, float], folder: Path) -> float:
        """Return the result of one run in an empty folder, or raise `ModelError` if it has none."""
        for name, (content, mode) in self.files.items():
            if name == self.template:
                filled = PLACEHOLDER.sub(lambda found: f"{values[found[1]]:.12g}", self._text)
                content = filled.encode("latin-1")
            (folder / name).write_bytes(content)
            (folder / name).chmod(mode | 0o200)
        self._execute(folder)
        try:
            text = (folder / self.result).read_bytes()
        except OSError:
            raise ModelError(f"it left no {self.result}") from None
        return self._number_in(
            text.decode("utf-16" if text[:2] == b"\xff\xfe" else "utf-8-sig", "replace")
        )

    @property
    def _text(self) -> str:
        return self.files[self.template][0].decode("latin-1")  # keeps every byte as it is

    def _execute(self, folder: Path) -> None:
        command = [sys.executable if word == PYTHON else word for word in self.command]
        if Path(command[0]).name in self.files and not Path(command[0]).is_absolute():
            command[0] = str(folder.resolve() / Path(command[0]).name)
        with (folder / LOG).open("wb") as log:
            status = run_to_end(command, folder, log, self.timeout)
        if status is None:
            raise ModelError(f"it took over {self.timeout:g} s")
        if status:
            raise ModelError(f"it ended with status {status}")

    def _number_in(self, text: str) -> float:
        if self.label:
            if self.label not in text:
                raise ModelError(f"{self.result} holds no '{self.label}'")
            rest = text.rpartition(self.label)[2].lstrip(" \t:=")
            line = rest.lstrip().partition("\n")[0]
            text = line if GOES_ON.match(line) else next(iter(rest.split()), "")
        if not NUMBER.fullmatch(text := text.strip()):
            raise ModelError(f"{self.result} holds {text[:40]!r} where one number belongs")
        if not math.isfinite(value := float(text.lower().replace("d", "e"))):
            raise ModelError(f"{self.result} holds no finite number")
        return value


def _read(path: Path) -> tuple[bytes, int]:
    try:
        return path.read_bytes(), path.stat().st_mode & 0o700
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None


def _reached_from(script: Path) -> dict[str, bytes]:
    """Return a script and the files that it names or imports, by their paths from its folder."""
    found, waiting = dict[str, bytes](), [script]
    while waiting and len(found) < MOST_REACHED:
        path = waiting.pop()
        if (name := os.path.relpath(path, script.parent)) in found:
            continue
        found[name] = content = path.read_bytes()
        is_text = b"\0" not in content[:1024] and len(content) < LONGEST_SCRIPT
        words = set(WORD.findall(content.decode("utf-8", "replace"))) if is_text else set()
        for folder, word in product({script.parent, path.parent}, sorted(words)):
            module = folder / word.strip(".").partition(".")[0]
            with suppress(OSError):
                waiting += [it for it in (folder / word, Path(f"{module}.py")) if it.is_file()]
                if path.suffix == ".py" and re.search(
                    rb"(import|from) +\.*%b\b" % re.escape(module.name.encode()), content
                ):
                    waiting += sorted(module.rglob("*.py"))
    return found
