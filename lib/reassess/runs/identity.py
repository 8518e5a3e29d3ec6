"""What a Python function's results depend on: its code, and all that it can reach by name."""

import hashlib
import inspect
import os
import sys
import sysconfig
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import PurePath
from types import CodeType, ModuleType
from typing import Any

import numpy as np
import pandas as pd

PLAIN = (str, bytes, int, float, complex, type(None), PurePath, np.generic, range)
DEEPEST, MOST_KEYS = 12, 500
HEAP_TYPE = 1 << 9  # the flag of a class that a class statement made
#: Code below these folders is an installed program's, and is known by its name alone.
INSTALLED = tuple({sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")})


def parts_of(function: object) -> dict[str, str]:
    """Return a digest of each thing that a function depends on, by a path like `/settings/span`."""
    return {path: _hashed(text) for path, text in _walk(function, "", ())}


def _walk(thing: Any, path: str, above: tuple[int, ...]) -> Iterator[tuple[str, object]]:
    if isinstance(thing, PLAIN):
        yield path, thing
    elif isinstance(thing, pd.DataFrame | pd.Series):
        yield path, (repr(thing.axes[-1].tolist()), _bytes(pd.util.hash_pandas_object(thing)))
    elif isinstance(thing, np.ndarray) and thing.dtype != object:
        yield path, (thing.shape, str(thing.dtype), _bytes(thing))
    elif id(thing) in above or len(above) > DEEPEST:
        return
    elif isinstance(thing, list | tuple | set | frozenset | np.ndarray) or (
        isinstance(thing, Mapping) and len(thing) > MOST_KEYS
    ):
        items = thing.items() if isinstance(thing, Mapping) else thing
        texts = [repr(list(_walk(item, "", (*above, id(thing))))) for item in items]
        yield path, sorted(texts) if isinstance(thing, set | frozenset) else texts
    else:
        yield f"{path}/", _name_of(thing)
        for name, member in _members(thing).items():
            yield from _walk(member, f"{path}/{name}", (*above, id(thing)))


def _members(thing: Any) -> Mapping[object, object]:
    if isinstance(thing, Mapping):
        return {key if isinstance(key, PLAIN) else repr(key): it for key, it in thing.items()}
    if isinstance(thing, partial):
        return {"func": thing.func, "args": thing.args, "keywords": thing.keywords}
    if isinstance(thing, CodeType):
        return {"bytes": thing.co_code, "names": thing.co_names, "constants": thing.co_consts}
    if inspect.ismethod(thing):
        return {"self": thing.__self__, "func": thing.__func__}
    if inspect.isfunction(thing):
        return _reached_by(thing)
    if isinstance(thing, property):
        return {"get": thing.fget}
    if isinstance(thing, ModuleType) or (isinstance(thing, type) and _is_installed(thing)):
        return {}
    own = dict(getattr(thing, "__dict__", {}))
    own |= {name: getattr(thing, name, None) for name in getattr(type(thing), "__slots__", ())}
    if isinstance(thing, type):
        return {name: it for name, it in own.items() if name[0] != "_" or inspect.isroutine(it)} | {
            "bases": thing.__bases__
        }
    return own | {"type": type(thing), "wrapped": getattr(thing, "__wrapped__", None)}


def _reached_by(function: Any) -> dict[object, object]:
    """Return a function's code, defaults and closure, and what it reaches by name.

    That is the globals and the modules' members that it names.
    """
    found: dict[object, object] = {}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        try:
            found[name] = cell.cell_contents
        except ValueError:  # not yet assigned
            continue
    if _is_installed(function):
        return found
    names = sorted(set(_names_in(function.__code__)))
    found |= {name: function.__globals__[name] for name in names if name in function.__globals__}
    modules = [it for it in (*found.values(), *map(sys.modules.get, names)) if inspect.ismodule(it)]
    for module in modules:  # the list grows, for a module within a package
        if not _is_installed(module):
            members = {name: vars(module)[name] for name in names if name in vars(module)}
            found |= {f"{module.__name__}.{name}": it for name, it in members.items()}
            modules += [it for it in members.values() if inspect.ismodule(it) and it not in modules]
    defaults = function.__defaults__, function.__kwdefaults__
    return found | {"<code>": function.__code__, "<defaults>": defaults}


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def _is_installed(thing: Any) -> bool:
    if (
        isinstance(thing, type)
        and getattr(sys.modules.get(thing.__module__), thing.__name__, None) is not thing
    ):
        return not thing.__flags__ & HEAP_TYPE  # made in a notebook or within a function
    module = thing if inspect.ismodule(thing) else sys.modules.get(thing.__module__ or "")
    name = getattr(module, "__name__", "").partition(".")[0]
    file = os.fspath(getattr(module, "__file__", None) or "")
    return name == "reassess" or name in sys.builtin_module_names or file.startswith(INSTALLED)


def _name_of(thing: object) -> str:
    """Return the name of an installed function or class.

    One's own function has none here, since it may be renamed or moved.
    """
    if inspect.isfunction(thing) and not _is_installed(thing):
        return ""
    return str(getattr(thing, "__name__", type(thing).__name__))


def _bytes(values: Any) -> str:
    return hashlib.sha256(np.ascontiguousarray(values).tobytes()).hexdigest()


def _hashed(text: object) -> str:
    return hashlib.sha256(repr(text).encode()).hexdigest()[:12]
