"""Costly runs that are saved one by one, and never done twice."""

import inspect
import json
import math
import os
import sys
import tempfile
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from reassess.checks import check_pairing
from reassess.errors import InputError, ModelError, warn
from reassess.runs.identity import parts_of
from reassess.runs.program import LOG, Program
from reassess.runs.versions import FORMAT, Versions, digest, write_whole
from reassess.runs.workers import spread
from reassess.types import Array

MOST_LISTED = 10


#: A run as its JSON file holds it.
RunRecord: TypeAlias = dict[str, Any]


class Campaign:
    """A campaign is a model that runs a `Program`, or a function of numbers, once a sample.

    Each result goes into `folder` at once, under its inputs and a fingerprint of the model. So a
    rerun does only what is missing, has failed or has changed. The fingerprint sees a function's
    code and all that it reaches by name, and a program's files and the scripts in its command.
    Change `version` when anything else does: an installed program, or a file that is opened.

    A failed run gives NaN. `failures` has the last call's, and a warning lists their logs.
    """

    #: Tells the evaluator that this model shares out its own runs.
    spreads_itself = True

    def __init__(
        self,
        run: Program | Callable[..., float],
        folder: str | os.PathLike[str],
        *,
        version: str = "",
    ) -> None:
        self.run, self.folder = run, Path(folder).resolve()
        recipe = run.fingerprint if isinstance(run, Program) else _recipe(run)
        self._rough = digest([recipe, version])
        self._versions()
        self.failures: list[RunRecord] = []
        #: The number of runs that the last call did, and did not find saved.
        self.executed = 0

    def __call__(self, /, **samples: ArrayLike) -> Array:
        """Return one result for each sample, doing only the runs that are not yet saved."""
        check_pairing(samples)
        names = self._names(list(samples))
        versions = self._versions()
        columns = np.broadcast_arrays(*(np.asarray(x, dtype=float) for x in samples.values()))
        flat = dict(zip(samples, map(np.ravel, columns), strict=True))
        if not all(np.isfinite(flat[name]).all() for name in names):
            raise InputError("a campaign's samples must be finite numbers")
        # Twelve digits leave out the last bits, which differ between processors.
        rows = [{n: float(f"{flat[n][i]:.12g}") for n in names} for i in range(columns[0].size)]
        records = {self._key(row): self._saved(row) or {"inputs": row} for row in rows}
        missing = [record["inputs"] for record in records.values() if "result" not in record]
        self._note_other_models(bool(missing))
        versions.save()
        for done, record in enumerate(spread(self._execute, missing), 1):
            if not self._path(record["inputs"]).exists():  # its worker has another disk
                self._save(record)
            records[self._key(record["inputs"])] = record
            if sys.stderr.isatty():
                print(
                    f"\rrun {done} of {len(missing)}",
                    end="\n" * (done == len(missing)),
                    file=sys.stderr,
                )
        versions.save(self._parts() if missing else None)
        ordered = [records[self._key(row)] | {"run": i} for i, row in enumerate(rows, 1)]
        self.executed, self.failures = len(missing), [r for r in ordered if "result" not in r]
        if self.failures:
            listed = (
                f"run {r['run']}: {r['error']} ({r['log']})" for r in self.failures[:MOST_LISTED]
            )
            more = f"; the rest are in {self.folder.name}" * (len(self.failures) > MOST_LISTED)
            warn(f"{len(self.failures)} of {len(rows)} runs failed. {'; '.join(listed)}{more}")
        results = [record.get("result", math.nan) for record in ordered]
        return np.reshape(results, columns[0].shape)[()]

    def saved(self) -> list[tuple[dict[str, float], float]]:
        """Return the inputs and the result of each run of this model so far; NaN if it failed."""
        self._versions()
        found = []
        for path in sorted(self.folder.glob(f"{self.fingerprint[:8]}-*.json")):
            with suppress(OSError, ValueError, TypeError, KeyError):
                inputs = json.loads(path.read_text(encoding="utf-8"))["inputs"]
                found.append((inputs, (self._saved(inputs) or {}).get("result", math.nan)))
        return found

    def _parts(self) -> dict[str, str]:
        return self.run.scripts if isinstance(self.run, Program) else parts_of(self.run)

    def _versions(self) -> Versions:
        """Set the fingerprint to that of the model as it is now."""
        found = Versions(self.folder, self._rough, self._parts())
        self.fingerprint = found.current["fingerprint"]
        return found

    def _names(self, given: list[str]) -> list[str]:
        if not given:
            raise InputError("give a campaign its samples by name, as in campaign(**design)")
        if isinstance(self.run, Program):
            self.run.require(given)
            return sorted(self.run.names)
        parameters = inspect.signature(self.run).parameters
        takes_all = any(p.kind is p.VAR_KEYWORD for p in parameters.values())
        return sorted(name for name in given if takes_all or name in parameters)

    def _execute(self, inputs: dict[str, float]) -> RunRecord:
        if saved := self._saved(inputs):  # by a worker that was lost before it could report
            return saved
        self.folder.mkdir(parents=True, exist_ok=True)
        # A new folder for each attempt, in case a killed one's program is still writing.
        own = Path(tempfile.mkdtemp(prefix=f"{self._key(inputs)}-", dir=self.folder))
        record: RunRecord = {"format": FORMAT, "model": self.fingerprint, "inputs": inputs}
        try:
            record["result"] = self._result(inputs, own)
        except ModelError as error:
            record |= {"error": str(error), "log": f"{self.folder.name}/{own.name}/{LOG}"}
        self._save(record)
        return record

    def _result(self, inputs: dict[str, float], folder: Path) -> float:
        if isinstance(self.run, Program):
            return self.run.run(inputs, folder)
        try:
            if not math.isfinite(result := float(self.run(**inputs))):
                raise ValueError(f"it returned {result}")
        except Exception as error:
            (folder / LOG).write_text(traceback.format_exc(), encoding="utf-8")
            raise ModelError(f"{type(error).__name__}: {error}") from None
        folder.rmdir()
        return result

    def _key(self, inputs: dict[str, float]) -> str:
        return f"{self.fingerprint[:8]}-{digest(inputs)}"

    def _path(self, inputs: dict[str, float]) -> Path:
        return self.folder / f"{self._key(inputs)}.json"

    def _saved(self, inputs: dict[str, float]) -> RunRecord | None:
        """Return the record of a finished run, or None. One whose file is damaged is done again."""
        try:
            record = dict(json.loads(self._path(inputs).read_text(encoding="utf-8")))
        except (OSError, ValueError, TypeError):
            return None
        if record.get("format", FORMAT) != FORMAT:
            raise InputError(f"{self._path(inputs)} is not in format {FORMAT}; upgrade reassess")
        return (
            record
            if record.get("inputs") == inputs and type(record.get("result")) is float
            else None
        )

    def _save(self, record: RunRecord) -> None:
        write_whole(self._path(record["inputs"]), record)

    def _note_other_models(self, starting: bool) -> None:
        own = any(self.folder.glob(f"{self.fingerprint[:8]}-*.json"))
        if starting and not own and any(self.folder.glob("*.json")):
            warn(f"the model has changed, so the runs in {self.folder.name} are kept but not used")


def _recipe(function: object) -> str:
    """Return a function's rough fingerprint, which names its saved runs and must not change."""
    if not inspect.isfunction(function):
        raise InputError("a campaign runs a Program or a plain function; wrap anything else in one")
    try:
        source = inspect.getsource(function)
    except OSError:
        source = function.__code__.co_code.hex() + repr(function.__code__.co_consts)
    seen = inspect.getclosurevars(function)
    plain = (str, int, float, tuple)
    values = {n: v for n, v in {**seen.globals, **seen.nonlocals}.items() if isinstance(v, plain)}
    return repr([source, function.__defaults__, function.__kwdefaults__, sorted(values.items())])
