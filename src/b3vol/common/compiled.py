"""The decorator of every kernel: a function that numba compiles, and caches on disk.

numba freezes into a kernel the constants that it reads and the kernels that it calls, but its cache
notices changes in the kernel's own file alone. So each kernel is compiled under a name that ends in
a digest of all those things, and after a change to any of them the old code is not found.

Write kernels as plain loops: array expressions and NumPy's functions take seconds each to compile.
A kernel may call kernels of any module, but not itself. The first kernel that a process runs costs
half a second, for numba's start-up, so `b3vol measure` runs none on a table of trades.
"""

import dis
import hashlib
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from enum import EnumMeta
from functools import cached_property, update_wrapper
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, TypeVar, cast

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])
_LOCK = threading.Lock()


def compiled(**options: Any) -> Callable[[Function], Function]:
    """Make a function a kernel, with `numba.njit`'s options. Its first call imports numba."""
    return lambda function: cast(Any, Kernel(function, {"nogil": True, **options}))


class Kernel:
    """A function that Python and other kernels can call, and that is compiled when first needed."""

    def __init__(self, function: Any, options: Any) -> None:
        update_wrapper(self, function)
        self.function, self.options = function, options
        self.dispatcher: Any = None

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        if self.dispatcher is None:
            with _LOCK:
                self.dispatcher = self.dispatcher or self._cached_dispatcher()
        return self.dispatcher(*arguments, **keywords)

    @cached_property
    def versioned(self) -> FunctionType:
        """A copy of the function, with the digest in its name."""
        from numba.extending import overload

        function, code = self.function, self.function.__code__
        # The globals are copied too, so that a later compilation sees those of the digest.
        namespace = dict(function.__globals__)
        read = {name: namespace.get(name) for name in _names(code, "LOAD_GLOBAL")}
        enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
        frozen = code, function.__defaults__, self.options, read, enclosed
        text = _describe(frozen, _names(code, "LOAD_ATTR", "LOAD_METHOD"))
        copy = FunctionType(code, namespace, None, function.__defaults__, function.__closure__)
        copy.__qualname__ = f"{code.co_name}-{hashlib.sha256(text.encode()).hexdigest()[:16]}"
        # This tells numba what to compile where another kernel calls this one.
        overload(self, jit_options=self.options, strict=False)(lambda *_, **__: copy)
        return copy

    def _cached_dispatcher(self) -> Any:
        from numba import njit
        from numba.extending import is_jitted

        try:
            dispatcher = njit(cache=True, **self.options)(self.versioned)
        except RuntimeError:
            # numba found no folder that it can write to.
            return njit(**self.options)(self.versioned)
        # Under NUMBA_DISABLE_JIT there is no cache.
        if is_jitted(dispatcher):
            self._delete_other_versions(Path(str(dispatcher.stats.cache_path)))
        return dispatcher

    def _delete_other_versions(self, cache: Path) -> None:
        """Keep old code from piling up. A process that still wants it compiles it again."""
        code = self.function.__code__
        python = f"py{sys.version_info.major}{sys.version_info.minor}"
        for path in cache.glob(f"{Path(code.co_filename).stem}.{code.co_name}-*.{python}*.nb[ic]"):
            if self.versioned.__qualname__ not in path.name:
                with suppress(OSError):
                    path.unlink()


def _names(code: CodeType, *operations: str) -> set[str]:
    """Find the names that the code loads by these bytecode operations, in nested functions too."""
    own = {step.argval for step in dis.get_instructions(code) if step.opname in operations}
    nested = (inner for inner in code.co_consts if isinstance(inner, CodeType))
    return own.union(*(_names(inner, *operations) for inner in nested))


def _describe(value: Any, names: set[str]) -> str:
    """Give a text that changes whenever the value does, and is the same in every process.

    A module is described by those of its attributes that are among `names`.
    """
    match value:
        case Kernel():
            return value.versioned.__qualname__
        case ModuleType():
            # A name is followed only once, because modules may refer to each other.
            used = sorted((names | {"__version__"}) & set(vars(value)))
            found = [(name, _describe(vars(value)[name], names - {name})) for name in used]
            return f"{value.__name__} {found}"
        case CodeType():
            layout = value.co_firstlineno, value.co_argcount, value.co_varnames, value.co_names
            return _describe((value.co_code, value.co_consts, layout), names)
        case np.ndarray() | np.generic():
            return f"{value.dtype!r} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
        case tuple() | list():
            return f"{_describe(type(value), names)} {[_describe(item, names) for item in value]}"
        case set() | frozenset():
            return str(sorted(_describe(item, names) for item in value))
        case dict():
            return str(sorted(_describe(item, names) for item in value.items()))
        case EnumMeta():
            return _describe(dict(value.__members__), names)
        case _ if hasattr(value, "_fields"):
            # These two attributes of a NamedTuple class are public, despite their underscores.
            return _describe((value.__name__, value._fields, value._field_defaults), names)
        case _ if callable(value):
            return f"{getattr(value, '__module__', '')}.{getattr(value, '__name__', '')}"
    return repr(value)
