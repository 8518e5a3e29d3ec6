"""The public interface, read from the code for the guide and for the test that guards it."""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import fields, is_dataclass
from functools import cached_property
from typing import Any, NamedTuple, get_args, get_type_hints

import reassess
from reassess.book.key_tables import KINDS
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


def public_items(package: str) -> list[Item]:
    """Return what `reassess` exports from a package, each followed by the result it returns."""
    items: dict[object, Item] = {}
    exported = [getattr(reassess, name) for name in reassess.__all__]  # type: ignore[attr-defined]
    for given in sorted(exported, key=lambda it: (it.__module__, inspect.getsourcelines(it)[1])):
        if given.__module__.split(".")[1] == package:
            members = tuple(_members(given)) if inspect.isclass(given) else ()
            items[given] = Item(_call(f"ra.{given.__name__}", given), _doc(given), members)
            for result in _results_of(given):
                if result not in exported:
                    names = ", ".join(field.name for field in fields(result))
                    title = f"{result.__name__}: {names}"
                    items.setdefault(result, Item(title, _doc(result), tuple(_members(result))))
    return list(items.values())


def report_item() -> Item:
    """Return the item of the one public function of `reassess.book` that no chapter needs."""
    return Item(_call("reassess.book.write_report", write_report), _doc(write_report))


def case_items() -> list[Item]:
    """Return an item for each kind of case, with its members."""
    return [
        Item(f"kind: {kind}", "", tuple(_member(case, n) for n in CASE_MEMBERS if hasattr(case, n)))
        for kind, case in KINDS.items()
    ]


def markdown(items: list[Item]) -> str:
    """Return Markdown with a paragraph for each item, and a list of its members."""
    parts = []
    for item in items:
        members = (f"- `{it.signature}` {' '.join(it.doc.split())}" for it in item.members)
        parts += [f"**`{item.signature}`**", item.doc, "\n".join(members)]
    return "\n\n".join(filter(None, parts))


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
    given = getattr(owner, name)
    return Item(_call(f".{name}", given) if callable(given) else f".{name}", _doc(given))


def _call(name: str, given: Callable[..., object]) -> str:
    if inspect.isclass(given) and (issubclass(given, BaseException) or given.__name__ in SEAM):
        return name
    parameters = inspect.signature(given).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
    return f"{name}{inspect.Signature(bare)}"


def _doc(given: object) -> str:
    return inspect.getdoc(given) or ""
