"""The versions of a model that a folder of runs has seen.

A run's file is named after a rough fingerprint of its model, which misses helpers, arrays and
scripts. A `.versions` file holds their digests, and gives a model that differs in them a
fingerprint of its own. The first model to come takes over any runs that have no such file.
"""

import hashlib
import json
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import TypedDict

from reassess.errors import InputError

#: The number of the format of a saved run, and of a `.versions` file.
FORMAT = 1
#: Compiled code differs between Pythons, so each of them keeps its own list.
PYTHON = f"{sys.version_info.major}.{sys.version_info.minor}"


class Version(TypedDict):
    """A version of a model has a fingerprint, and a digest of each of its `parts`.

    `scratch` has the paths of the parts that the model itself changes, such as a cache.
    """

    fingerprint: str
    parts: dict[str, str]
    scratch: list[str]


def digest(data: object) -> str:
    """Return a short digest of anything that JSON holds."""
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:16]


def write_whole(path: Path, data: object) -> None:
    """Write data as JSON, so that a reader finds all of it or none."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile("w", dir=path.parent, suffix=".part", delete=False) as file:
        json.dump(data, file)
    Path(file.name).replace(path)


class Versions:
    """The versions are those of the models that share one `rough` fingerprint.

    The `current` one has these `parts`.
    """

    def __init__(self, folder: Path, rough: str, parts: Mapping[str, str]) -> None:
        self._path, self._before = folder / f"{rough[:8]}.versions", dict(parts)
        try:
            self._stored = json.loads(self._path.read_text("utf-8"))
        except FileNotFoundError:
            self._stored = {}
        except ValueError:  # whose the runs are is no longer known
            self._stored = {PYTHON: [Version(fingerprint=rough, parts={"": ""}, scratch=[])]}
        if self._stored.pop("format", FORMAT) != FORMAT:
            raise InputError(f"{self._path} is not in format {FORMAT}; upgrade reassess")
        known: list[Version] = self._stored.setdefault(PYTHON, [])
        same = [it for it in known if not _changed(it["parts"], parts, it["scratch"])]
        if not same:
            is_first = not known and all(len(it) <= 1 for it in self._stored.values())
            own = rough if is_first else digest([rough, parts])
            known.append(Version(fingerprint=own, parts=dict(parts), scratch=[]))
        self.current, self._is_new = (same or known[-1:])[0], not same

    def save(self, after: Mapping[str, str] | None = None) -> None:
        """Note the current version, and as scratch whatever differs `after` its runs."""
        scratch = self.current["scratch"]
        changed = _changed(self._before, after, scratch) if after is not None else []
        # A key that has come or gone marks its whole container as one that grows.
        scratch += {
            p if p in self._before and after and p in after else _holder(p, self._before)
            for p in changed
        }
        if self._is_new or changed:
            write_whole(self._path, {"format": FORMAT, **self._stored})
            self._is_new = False


def _changed(old: Mapping[str, str], new: Mapping[str, str], scratch: list[str]) -> list[str]:
    growing = tuple(path for path in scratch if path.endswith("/"))
    return [
        path
        for path in old.keys() | new.keys()
        if old.get(path) != new.get(path)
        and path not in scratch
        and ((path in old and path in new) or not path.startswith(growing))
    ]


def _holder(path: str, parts: Mapping[str, str]) -> str:
    """Return the innermost container of a path that was there before."""
    return max((it for it in parts if it.endswith("/") and path.startswith(it)), key=len)
