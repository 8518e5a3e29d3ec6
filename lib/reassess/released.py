"""Where the names that released forks use have moved to. Nothing else knows the old ones."""

import sys
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType, SimpleNamespace
from typing import Any

#: Each old module's new name. An old package that has none is left empty.
MODULES = {
    "book.decisions": "report.decisions",
    "book.figures": "",
    "book.figures.beam": "studies.beams.rc_figures",
    "book.figures.composite": "studies.beams.composite_figures",
    "book.figures.framework": "studies.beams.figures",
    "book.figures.style": "report.style",
    "book.markup": "markup",
    "book.printed": "studies.beams.printed",
    "book.report": "",
    "book.tables": "",
    "book.tables.common": "studies.tables",
    "book.tables.composite": "studies.beams.composite_tables",
    "book.tables.framework": "studies.beams.tables",
    "book.values": "report.values",
    **{f"book.report.{it}": f"report.{it}" for it in ("assessment", "checks", "inputs")},
    **{
        f"book.{shown}.{study}": f"studies.{study}.{shown}"
        for shown in ("figures", "tables")
        for study in ("slab", "frame", "bridge")
    },
    **{
        f"{package}.{route.partition('.')[2]}": f"studies.{route}"
        for package in ("cases", "studies")
        for route in ("beams.readings", "beams.stages", "bridge.design_values", "frame.levels")
    },
}
#: What was a method of a case is now a function of one. The first three were properties.
CASE_MEMBERS = {
    "beliefs": "studies.slab.route:beliefs_of",
    "evidence": "studies.frame.levels:evidence_of",
    "safety_format": "studies.bridge.design_values:safety_format",
    "bar_diameter": "studies.slab.route:bar_diameter",
    "history": "studies.slab.route:history_of",
    "index_of": "studies.beams.stages:index_of",
    "updates": "studies.beams.stages:updates_of",
    "with_studs": "studies.beams.stages:with_studs",
    "factored": "studies.frame.levels:factored",
    "variant": "studies.frame.levels:variant_of",
    "run_design": "studies.bridge.design_values:run_design",
}


def case_member(case: object, name: str) -> object:
    """Return what an old member of a case gave."""
    member = partial(_found(CASE_MEMBERS[name]), case)
    return member() if name in list(CASE_MEMBERS)[:3] else member


def in_cases(name: str) -> object:
    """Return a class that a fork imports from `reassess.cases`."""
    if name == "Readings":
        return _found("studies.beams.readings:Readings")
    if name == "Population":
        return SimpleNamespace(of=_found("assessment.engine:posterior_of"))
    raise AttributeError(f"module 'reassess.cases' has no attribute '{name}'")


class OldModules(MetaPathFinder, Loader):
    """This finder answers the import of an old module with the new one."""

    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        is_old = name.startswith("reassess.") and name.removeprefix("reassess.") in MODULES
        return ModuleSpec(name, self, is_package=True) if is_old else None

    def exec_module(self, module: ModuleType) -> None:
        if new := MODULES[module.__name__.removeprefix("reassess.")]:
            sys.modules[module.__name__] = import_module(f"reassess.{new}")


def _found(place: str) -> Any:
    module, _, name = place.partition(":")
    return getattr(import_module(f"reassess.{module}"), name)
