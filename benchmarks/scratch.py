"""Cases that are written from Python, for the benchmarks and the tests."""

import json
import tempfile
from pathlib import Path

import reassess as ra

FOLDERS = tempfile.TemporaryDirectory()  # kept, since a report reads a case's files again


def case_of(structure, **blocks):
    """The case with this `structure` block, loaded as a user's file would be."""
    folder = Path(tempfile.mkdtemp(dir=FOLDERS.name))
    text = json.dumps({"format": 1, "structure": structure, **blocks}, indent=1)
    (folder / "case.yml").write_text(text, encoding="utf-8")
    return ra.load_case(folder)


def regular_frame(storeys, bays, column=None, beam=None, storey=None, **changes):
    """A `structure` block with one section for all columns, and one for all beams."""
    bars = {"cover": "30 mm", "diameter": "20 mm", "top": 3}
    bars["stirrups"] = {"diameter": "10 mm", "spacing": "100 mm"}
    floor = {"height": "3 m", "columns": "column", "beams": "beam", "beam_load": "20 kN/m"}
    return {
        "kind": "rc-frame",
        "bays": ["5 m"] * bays,
        "storeys": [floor | (storey or {})] * storeys,
        "sections": {
            "column": bars | {"width": "500 mm", "height": "500 mm"} | (column or {}),
            "beam": bars | {"width": "300 mm", "height": "500 mm"} | (beam or {}),
        },
        "fc": "30 MPa",
        "fy": "500 MPa",
        "detailing": "seismic",
        "rigid_joints": False,
        "site": {"ag": 0.25, "soil": "B"},
    } | changes
