"""Compilation with Numba, cached on disk outside the installed package."""

import hashlib
import logging
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache, UserProvidedCacheLocator
from platformdirs import user_cache_path

from reassess.errors import ReassessError

Function = TypeVar("Function", bound=Callable[..., Any])
config: Any = numba.config
COMPILING = "Compiling a solver. That takes up to a minute, and is done only once."
PACKAGE = Path(__file__).parents[1]
#: An index of this type cannot count from the end, which spares a test in the innermost loops.
unsigned: Any = numba.uint64


@cache
def _cache_folder(package: str) -> Path:
    """Return the folder for a package's machine code, which is named after its sources.

    Numba itself misses a change to a function in another file.
    """
    return Path(config.CACHE_DIR or user_cache_path("reassess")) / sources_digest(package)


def sources_digest(package: str) -> str:
    """Return a short digest of the sources of one of our packages, or with no name of all."""
    sources = [Path(__file__), *sorted((PACKAGE / package).rglob("*.py"))]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]


class BySources(UserProvidedCacheLocator):
    """This locator finds machine code by its sources alone, so that all installations share it."""

    @classmethod
    def get_suitable_cache_subpath(cls, py_file: str) -> str:
        return Path(py_file).parent.name

    def get_source_stamp(self) -> str:
        return "named by its folder"


class Forgiving(FunctionCache):
    """This cache only costs time if it is damaged, or on a full disk."""

    def load_overload(self, sig: object, target_context: object) -> object:
        try:
            found = super().load_overload(sig, target_context)  # type: ignore[no-untyped-call]
        except Exception:  # a damaged pickle can raise anything
            found = None
            with suppress(OSError):
                self.flush()  # type: ignore[no-untyped-call]
        if found is None:
            logging.getLogger(__name__).info(COMPILING)
        return found

    def save_overload(self, sig: object, data: object) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)  # type: ignore[no-untyped-call]


def _refuse(*arguments: object) -> None:
    raise ReassessError("the solvers run only when they are compiled; unset NUMBA_DISABLE_JIT")


def compiled(function: Function) -> Function:
    """Compile a function to machine code that releases the GIL, and that cannot make arrays.

    Giving that up turns off Numba's reference counting, which otherwise takes a third of the time.
    """
    return _jit(function, _nrt=False)


def inlined(function: Function) -> Function:
    """Compile a short function into its callers, so that its large tuples are not copied."""
    return _jit(function, _nrt=False, forceinline=True)


def summing(function: Function) -> Function:
    """Compile a short sum into its callers, which may add its terms up several at a time."""
    return _jit(function, _nrt=False, forceinline=True, fastmath={"reassoc"})


def compiled_with_arrays(function: Function) -> Function:
    """Compile an outer function, which makes the arrays that the inner ones work in.

    Its machine code releases the GIL.
    """
    return _jit(function, _nrt=True)


def _jit(function: Function, **options: Any) -> Function:
    if config.DISABLE_JIT:
        return cast(Function, _refuse)
    usual = config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES
    folder = _cache_folder(function.__module__.split(".")[1])
    config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = str(folder), f"{__name__}.BySources"
    try:
        dispatcher: Any = numba.njit(nogil=True, error_model="numpy", **options)(function)
        with suppress(RuntimeError):  # no folder can be written to, so each process compiles
            dispatcher._cache = Forgiving(function)  # type: ignore[no-untyped-call]
        return cast(Function, dispatcher)
    finally:
        config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = usual
