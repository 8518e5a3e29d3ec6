"""A chapter's computed values by id, their file, and their drift from the recorded ones."""

import json
import math
from dataclasses import dataclass, field
from pathlib import Path

from reassess.errors import InputError

FORMAT = 1
VALUES_FILE, RECORDED_FILE = "values.json", "recorded.json"
# Leaves room for the last bits, which differ between processors, and for nothing else.
ROUNDING = 1e-4
#: The start of the engine's ids. A study's record is of its paper's method, and leaves them out.
ENGINE_IDS = "assessment."


@dataclass
class Values:
    """This store holds a chapter's computed numbers by id, with their units.

    `tolerances` holds how far the result of a stochastic search may move.
    """

    values: dict[str, float] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    tolerances: dict[str, float] = field(default_factory=dict)

    @classmethod
    def read(cls, path: Path) -> "Values":
        """Return the values stored in a file."""
        stored = json.loads(path.read_text(encoding="utf-8"))
        if stored.pop("format", None) != FORMAT:
            raise InputError(f"{path} is not in format {FORMAT}; upgrade reassess")
        return cls(**stored)

    def write(self, path: Path, *, with_tolerances: bool = False) -> None:
        """Store the values or, with their tolerances, a study's record."""
        stored = {"format": FORMAT, "values": self.values, "units": self.units}
        if with_tolerances:
            for part in ("values", "units"):
                stored[part] = {
                    k: v for k, v in vars(self)[part].items() if not k.startswith(ENGINE_IDS)
                }
            stored["tolerances"] = self.tolerances
        path.write_text(json.dumps(stored, indent=1, allow_nan=False) + "\n", encoding="utf-8")

    def drift_from(self, recorded: "Values") -> list[str]:
        """Return a line for each value that is missing, new, or not what was recorded."""
        lines = []
        keys = self.values.keys() | recorded.values.keys()
        for key in sorted(key for key in keys if not key.startswith(ENGINE_IDS)):
            now, then = self.values.get(key, math.nan), recorded.values.get(key, math.nan)
            allowed = recorded.tolerances.get(key, 1e-300)
            if not math.isclose(now, then, rel_tol=ROUNDING, abs_tol=allowed):
                lines.append(f"{key}: {now:.6g}, recorded {then:.6g}")
        return lines
