"""numba, made ready to load kernels from its cache. Importing this takes half a second."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba import njit
from numba.core.caching import FunctionCache
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys
from numba.extending import register_jitable

_NO_C_ENTRY: dict[str, Any] = {"no_cfunc_wrapper": True}

with suppress(AttributeError, TypeError):
    rtsys.initialize(cpu_target.target_context)


class _QuickCache(FunctionCache):
    """numba sets up its whole compiler before it looks in the cache, which takes a second."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with suppress(AttributeError, OSError, TypeError):
            if found := self._load_overload(sig, target_context):
                return found
        return super().load_overload(sig, target_context)


def jit(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    dispatcher: Any = njit(**options | _NO_C_ENTRY)(function)
    dispatcher._cache = _QuickCache(function)
    return dispatcher


def jit_part(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    return register_jitable(**options | _NO_C_ENTRY)(function)
