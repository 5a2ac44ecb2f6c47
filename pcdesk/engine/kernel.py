"""The one way a hot loop is compiled."""

from collections.abc import Callable
from typing import Any, TypeVar

from numba.core import config, event

from pcdesk.engine.compiler import Kernel

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile on first use, cache on disk and release the GIL.

    Kernels are serial and the callers' threads run them side by side: numba's own threading
    aborts the process when two threads enter it on a machine without OpenMP or TBB.
    Division by zero gives inf or NaN, as in NumPy.
    """
    return _compiled(function)


def inlined_kernel(function: F) -> F:
    """For the body of a hot loop, whose arguments would cost more to pass than to use."""
    return _compiled(function, forceinline=True)


def _compiled(function: F, **options: bool) -> F:
    if config.DISABLE_JIT:
        return function
    return Kernel(function, targetoptions={"nopython": True, "error_model": "numpy", **options})


def on_compile(tell: Callable[[], None], *, or_load: bool = False) -> Callable[[], None]:
    """Call `tell`, on any thread, whenever a kernel must be compiled. Returns what ends that.

    With `or_load`, also at each step of that, and when a kernel is read from the cache.
    """
    kind = "numba:compiler_lock" if or_load else "numba:compile"

    class Listener(event.Listener):
        def on_start(self, _event: event.Event) -> None:
            tell()

        def on_end(self, _event: event.Event) -> None:
            pass

    listener = Listener()
    event.register(kind, listener)
    return lambda: event.unregister(kind, listener)
