"""The schema of a case file, and the cases that it describes.

Stored forks import some names from here that live in the packages above. They are forwarded.
"""

import sys
from functools import partial
from importlib import import_module
from types import ModuleType

_MODULES = ("design_values", "levels", "readings", "stages")


class Population:
    """`Population.of(case)` is the engine's posterior."""

    @staticmethod
    def of(case: object) -> object:
        return import_module("reassess.assessment.engine").posterior_of(case)


def _forwarded(module: str, name: str) -> object:
    if name.startswith("__"):  # tools that look through sys.modules must not start an import
        raise AttributeError(name)
    return getattr(import_module(f"reassess.{module}"), name)


def __getattr__(name: str) -> object:
    if name in _MODULES:
        return import_module(f"reassess.studies.{name}")
    if name == "Readings":
        return _forwarded("studies.readings", name)
    raise AttributeError(f"module '{__name__}' has no attribute '{name}'")


for _name in _MODULES:
    _module = sys.modules[f"{__name__}.{_name}"] = ModuleType(f"{__name__}.{_name}")
    vars(_module)["__getattr__"] = partial(_forwarded, f"studies.{_name}")
