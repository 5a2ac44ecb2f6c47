"""Runners: the same task functions on threads here, or on a Dask cluster."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from pcdesk.engine.progress import Runner

T = TypeVar("T")
R = TypeVar("R")


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class FutureRunner:
    """A Runner over anything that turns a call into a future.

    Only a few tasks a worker are under way, so memory stays flat and a cancel is quick.
    """

    submit: Callable[[Callable[[Any], Any], Any], Any]
    workers: int

    def __call__(self, function: Callable[[T], R], tasks: Iterable[T], /) -> Iterator[R]:
        under_way: deque[Any] = deque()
        try:
            for task in tasks:
                under_way.append(self.submit(function, task))
                if len(under_way) >= 2 * self.workers:
                    yield under_way.popleft().result()
            while under_way:
                yield under_way.popleft().result()
        finally:
            for future in under_way:
                future.cancel()


@contextmanager
def threads(count: int | None = None) -> Iterator[Runner]:
    workers = count or core_count()
    with ThreadPoolExecutor(workers) as pool:
        yield FutureRunner(pool.submit, workers)
