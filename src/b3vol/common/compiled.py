"""The decorators of every compiled kernel.

A newcomer waits for the compiler. Array expressions, assignments to slices and NumPy's
functions take seconds each to compile, so kernels are plain loops.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(**options: Any) -> Callable[[Function], Function]:
    """`numba.njit`, cached on disk, and imported only when a kernel is first called.

    The cache watches the kernel's own file alone, so a kernel calls only those of that file.
    """
    return lambda function: cast(Any, _Waiting(function, options, is_part=False))


def compiled_part(**options: Any) -> Callable[[Function], Function]:
    """For a function that only kernels call, and so needs no entry from Python."""
    return lambda function: cast(Any, _Waiting(function, options, is_part=True))


class _Waiting:
    def __init__(self, function: Any, options: dict[str, Any], is_part: bool) -> None:
        self.function, self.options, self.is_part = function, options, is_part
        self.ready: Any = None

    def __call__(self, *arguments: Any) -> Any:
        if self.ready is None:
            from b3vol.common.compiled_runtime import jit, jit_part

            # numba must find its own objects under the names that one kernel calls another by.
            namespace = self.function.__globals__
            for name, kernel in list(namespace.items()):
                if isinstance(kernel, _Waiting) and kernel.function.__globals__ is namespace:
                    make = jit_part if kernel.is_part else jit
                    kernel.ready = namespace[name] = make(kernel.function, kernel.options)
        return self.ready(*arguments)
