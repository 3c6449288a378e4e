"""The decorator of every compiled kernel."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from numba import njit
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])


class _QuickCache(FunctionCache):
    """numba sets up its whole compiler before it looks in the cache, which takes a second."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with suppress(AttributeError, OSError, TypeError):
            rtsys.initialize(target_context)
            if found := self._load_overload(sig, target_context):
                return found
        return super().load_overload(sig, target_context)


def compiled(**options: Any) -> Callable[[Function], Function]:
    """`numba.njit`, cached on disk.

    The cache watches the kernel's own file alone, so a kernel calls only kernels of that file.
    """

    def decorate(function: Function) -> Function:
        dispatcher: Any = njit(**options)(function)
        dispatcher._cache = _QuickCache(function)
        return dispatcher

    return decorate
