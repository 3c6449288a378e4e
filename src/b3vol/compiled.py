"""The decorator of every compiled kernel."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(**options: Any) -> Callable[[Function], Function]:
    """`numba.njit`, cached on disk, and imported only when a kernel is first called.

    The cache watches the kernel's own file alone, so a kernel calls only kernels of that file.
    """

    def decorate(function: Function) -> Function:
        return cast(Function, _Waiting(function, options))

    return decorate


class _Waiting:
    def __init__(self, function: Any, options: dict[str, Any]) -> None:
        self.function, self.options = function, options
        self.dispatcher: Any = None

    def __call__(self, *arguments: Any) -> Any:
        if self.dispatcher is None:
            # numba must find its own objects under the names that one kernel calls another by.
            namespace = self.function.__globals__
            for name, kernel in list(namespace.items()):
                if isinstance(kernel, _Waiting) and kernel.function.__globals__ is namespace:
                    kernel.dispatcher = namespace[name] = _jit(kernel.function, kernel.options)
        return self.dispatcher(*arguments)


def _jit(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    from numba import njit
    from numba.core.caching import FunctionCache
    from numba.core.runtime import rtsys

    class QuickCache(FunctionCache):
        """numba sets up its whole compiler before it looks in the cache, which takes a second."""

        def load_overload(self, sig: Any, target_context: Any) -> Any:
            with suppress(AttributeError, OSError, TypeError):
                rtsys.initialize(target_context)
                if found := self._load_overload(sig, target_context):
                    return found
            return super().load_overload(sig, target_context)

    dispatcher: Any = njit(**options)(function)
    dispatcher._cache = QuickCache(function)
    return dispatcher
