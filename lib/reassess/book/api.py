"""The public interface, read from the code for the guide and for the test that guards it."""

import inspect
import re
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from functools import cache, cached_property
from typing import Any, NamedTuple, get_args, get_type_hints

import reassess
from reassess.book.key_tables import KINDS
from reassess.cases.case import Case
from reassess.report.assessment import write_report
from reassess.results import Result

#: The members of a case that users may rely on, beside the keys of its file.
CASE_MEMBERS = (
    "inputs", "structure_inputs", "analyse", "analyse_many", "resistance", "demand_ratio", "margin",
    "with_structure",
)  # fmt: skip
#: These members are public only in Python's sense, since other packages of the library need them.
PLUMBING = (
    "rows", "fingerprint", "require", "faults", "packed", "law", "rectangles", "run", "scripts",
    "with_cov", "failing", "explained",
)  # fmt: skip
#: Only the library builds these classes. The author of a kind may rely on just these members.
SEAM = {
    "Structure": "modes check total_load resolved faults doubts span_lengths outline place means",
    "Beam": "effect own_weight shape",
    "State": "size",
    "Loading": "",
}


class Item(NamedTuple):
    """An item describes a function, a class or a member: how it is called, and its docstring."""

    signature: str
    doc: str
    members: tuple["Item", ...] = ()
    #: The names of its arguments or, for a result, of its fields.
    arguments: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        """Return the item's bare name, such as `form`."""
        return re.split("[(:]", self.signature)[0].rpartition(".")[2]


def public_items(package: str) -> list[Item]:
    """Return what `reassess` exports from a package, each followed by the result it returns."""
    items: dict[object, Item] = {}
    exported = [getattr(reassess, name) for name in reassess.__all__]  # type: ignore[attr-defined]
    for given in exported:
        if given.__module__.split(".")[1] == package:
            members = tuple(_members(given)) if inspect.isclass(given) else ()
            items[given] = _item(f"ra.{given.__name__}", given)._replace(members=members)
            for result in _results_of(given):
                if result not in exported:
                    names = tuple(field.name for field in fields(result))
                    title, members = f"{result.__name__}: {', '.join(names)}", (*_members(result),)
                    items.setdefault(result, Item(title, _doc(result), members, names))
    return list(items.values())


def report_item() -> Item:
    """Return the item of the one public function of `reassess.book` that no chapter needs."""
    return _item("reassess.book.write_report", write_report)


def case_items() -> list[Item]:
    """Return an item for each kind of case, with its members."""
    return [
        Item(f"kind: {kind}", "", tuple(_member(case, n) for n in CASE_MEMBERS if hasattr(case, n)))
        for kind, case in KINDS.items()
    ]


@cache
def entries() -> dict[str, Item]:
    """Return the item of each name in the guide, with those of the results and of the case."""
    exported = (getattr(reassess, name) for name in reassess.__all__)  # type: ignore[attr-defined]
    packages = sorted({given.__module__.split(".")[1] for given in exported})
    items = [item for package in packages for item in public_items(package)]
    return {item.name: item for item in (*items, report_item(), _any_case())}


def _any_case() -> Item:
    """Return one item for the cases of all kinds, whose members say which kinds have them."""
    kinds_with: dict[Item, list[str]] = {}
    for name in CASE_MEMBERS:
        for kind, case in KINDS.items():
            if hasattr(case, name):
                kinds_with.setdefault(_member(case, name), []).append(f"`{kind}`")
    members = (
        it if len(kinds) == len(KINDS) else it._replace(doc=f"For {', '.join(kinds)}: {it.doc}")
        for it, kinds in kinds_with.items()
    )
    return Item("Case", _doc(Case), tuple(members))


def _results_of(given: object) -> list[Any]:
    returned = get_type_hints(given).get("return") if inspect.isfunction(given) else None
    kinds = get_args(returned) or [returned]
    return [k for k in kinds if isinstance(k, type) and issubclass(k, Result) and is_dataclass(k)]


def _members(owner: type) -> Iterator[Item]:
    if owner.__name__ in SEAM:
        yield from (_member(owner, name) for name in SEAM[owner.__name__].split())
        return
    for name, given in vars(owner).items():
        is_member = inspect.isroutine(given) or isinstance(given, property | cached_property)
        hidden = name.startswith("_") or name in (*PLUMBING, *getattr(owner, "_fields", ()))
        if is_member and given.__doc__ and not hidden:
            yield _member(owner, name)


def _member(owner: type, name: str) -> Item:
    return _item(f".{name}", getattr(owner, name))


def _item(name: str, given: object) -> Item:
    is_bare = inspect.isclass(given) and (
        issubclass(given, BaseException) or given.__name__ in SEAM
    )
    if is_bare or not callable(given):
        return Item(name, _doc(given))
    parameters = inspect.signature(given).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
    return Item(f"{name}{inspect.Signature(bare)}", _doc(given), (), tuple(p.name for p in bare))


def _doc(given: object) -> str:
    return inspect.getdoc(given) or ""
