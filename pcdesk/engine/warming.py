"""Compiles the kernels of an assessment ahead of their first use, in two helper processes.

numba compiles one kernel at a time in a process, so threads cannot share that work. The helpers
write to the kernel cache, and a thread that needs one of their kernels waits and loads it. It
compiles the kernel itself if the helper has failed.
"""

import gc
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from numba import boolean, float64, int64, types

from pcdesk.engine import covariance
from pcdesk.engine.compiler import Kernel, Signature
from pcdesk.engine.evidence import caveats, focal_elements, message_weights, pbox
from pcdesk.engine.instant import mixture, search
from pcdesk.engine.orbit import elements, twobody
from pcdesk.engine.plane import disc, maximum, probability, scaled
from pcdesk.engine.rate import effective_plane, flux, multistep, nc_2d, nc_3d, overlap, sphere

Share = list[tuple[Any, Signature]]  # kernels, and the types that Python calls them with

_VECTOR, _MATRIX, _STACK = float64[::1], float64[:, ::1], float64[:, :, ::1]
_PAIR, _TRIPLE = types.UniTuple(float64, 2), types.UniTuple(float64, 3)
_MATRIX3 = types.UniTuple(_TRIPLE, 3)
_ENCOUNTER = _VECTOR, _VECTOR, _MATRIX, _MATRIX, float64
_GAUSSIANS = types.NamedTuple([_MATRIX, _STACK, _MATRIX], overlap.Gaussians)
_FIELD = types.NamedTuple([*[_MATRIX3, _TRIPLE] * 2, _MATRIX3, float64, float64], flux.FluxField)
_FOCAL = types.NamedTuple([_STACK, _VECTOR, boolean[:, ::1], float64], focal_elements.FocalElements)

# One helper's share each, in the order of use. The two take equally long and have few callees in
# common. A third helper would spend most of its time on the callees of these.
ASSESSMENT: tuple[Share, Share] = (
    [
        (covariance.is_semidefinite, (_MATRIX, int64)),
        (elements.prograde_rotation, (_VECTOR, _VECTOR)),
        (multistep.prepare_and_test, (_MATRIX, _STACK, _MATRIX, float64)),
        (overlap.element_gaussians, (_MATRIX, _STACK, _MATRIX)),
        (nc_2d.shorter_period_s, (_GAUSSIANS,)),
        (scaled.greatest_scaled_pc, (_VECTOR, _MATRIX, _MATRIX, float64, _PAIR, _PAIR)),
        (disc.disc_probability, (float64,) * 6),
        (maximum.maximum_over_scale, (float64, float64, _TRIPLE, float64)),
        (message_weights.trend_weights, (_VECTOR, _MATRIX, _VECTOR)),
        (pbox.cut_intervals, (_VECTOR, _VECTOR, float64, boolean, _MATRIX)),
        (focal_elements.focal_elements, (_MATRIX, _STACK)),
        (focal_elements.extreme_pcs, (_FOCAL, _MATRIX, float64)),
        (caveats._greatest_miss_shift, (_MATRIX,)),
    ],
    [
        (probability._solve, _ENCOUNTER),
        (probability.plane_and_pc, _ENCOUNTER),
        (nc_2d.single_pass, (_GAUSSIANS, float64)),
        (effective_plane.effective_plane, (_GAUSSIANS, float64)),
        (nc_3d.integrate, (_GAUSSIANS, float64, _TRIPLE, boolean)),
        (sphere.field_rate, (_FIELD, float64, float64, float64)),
    ],
)
# What drawing an event needs besides. The second helper has the bodies of their callees.
DETAIL: Share = [
    (nc_3d.even_sum, (_GAUSSIANS, float64, float64)),
    (nc_3d.rate_at, (_GAUSSIANS, float64, float64, float64)),
    (overlap.peak_overlap, (_GAUSSIANS, float64, float64)),
    (elements.to_state, (_VECTOR, float64, _VECTOR)),
    (twobody.period_s, (_VECTOR,)),
    (search._probe, (_GAUSSIANS, _GAUSSIANS, float64, float64, _VECTOR)),
    (elements.linearise, (_VECTOR, _VECTOR, _MATRIX)),
    (covariance.cholesky, (_MATRIX, _MATRIX)),
    (mixture.mixture_probability, (_GAUSSIANS, _STACK, _VECTOR, float64, float64)),
]
_SHARES = {"plane": ASSESSMENT[0], "rate": ASSESSMENT[1], "rate and detail": ASSESSMENT[1] + DETAIL}

# A helper imports what this process would, and never the script that this process runs.
_HELPER = f"import sys; sys.path[:] = sys.argv[2:]; import {__name__} as w; w.serve(sys.argv[1])"
# A helper needs neither threads for linear algebra nor colour in the errors that numba catches.
_HELPER_SETTINGS = {"OPENBLAS_NUM_THREADS": "1", "NUMBA_DISABLE_ERROR_MESSAGE_HIGHLIGHTING": "1"}


@contextmanager
def warming(with_detail: bool = False) -> Iterator[None]:
    """Helpers work while the block runs, and are killed at its end. What they finish is kept."""
    with ExitStack() as helpers:
        # The bundle has no interpreter to start, and a helper could not find its build's cache.
        if not (getattr(sys, "frozen", False) or "NUMBA_CACHE_LOCATOR_CLASSES" in os.environ):
            for name in ("plane", "rate and detail" if with_detail else "rate"):
                with suppress(OSError):
                    helpers.enter_context(_helper(name))
        yield


def await_helpers() -> None:
    """Another process that started sooner would compile the same kernels once more."""
    for kernel, _ in (*ASSESSMENT[0], *ASSESSMENT[1]):
        if isinstance(kernel, Kernel) and kernel.helper_done is not None:
            kernel.helper_done.wait()


def serve(name: str) -> None:
    """The helper's work. It prints a line for each kernel, and so ends if its parent has gone."""
    gc.disable()  # it would take a seventh of the compiler's time, and a helper is short-lived
    sys.modules["scipy.linalg"] = None  # type: ignore[assignment]  # numba would load it, unused
    for number, (kernel, signature) in enumerate(_SHARES[name]):
        if not kernel.is_compiled():
            kernel.compile(signature)
        print("compiled", number, flush=True)
    os._exit(0)  # freeing the compiler's objects would only keep a core busy


@contextmanager
def _helper(name: str) -> Iterator[None]:
    missing = {
        f"compiled {number}".encode(): kernel
        for number, (kernel, _) in enumerate(_SHARES[name])
        if isinstance(kernel, Kernel) and not kernel.is_compiled()
    }
    if not missing:
        yield
        return
    process = subprocess.Popen(
        [sys.executable, "-c", _HELPER, name, *map(str, sys.path)],
        env=os.environ | _HELPER_SETTINGS,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    awaited = {}
    for line, kernel in missing.items():
        awaited[line] = kernel.helper_done = threading.Event()

    def listen() -> None:
        with process:
            for line in process.stdout or ():
                if done := awaited.get(line.strip()):
                    done.set()
        for done in awaited.values():
            done.set()

    listener = threading.Thread(target=listen, name="kernel helper", daemon=True)
    listener.start()
    try:
        yield
    finally:
        process.kill()
        listener.join()
