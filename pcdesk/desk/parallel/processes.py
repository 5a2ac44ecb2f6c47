"""A Runner on worker processes, for work in Python that threads could not share."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from itertools import chain, islice
from typing import TypeVar

from pcdesk.desk.parallel.runners import FutureRunner, core_count
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit import iers
from pcdesk.engine.progress import Runner

T = TypeVar("T")
R = TypeVar("R")

LEAST_TASKS = 24  # fewer are done before the workers have started
_LEAD = 4  # the workers get this much further ahead than threads, to go on through a commit
_MOST_WORKERS = 8  # one database takes in no more, and each has its own memory


@contextmanager
def processes(otherwise: Runner, before: Callable[[], object] = lambda: None) -> Iterator[Runner]:
    """The workers start with the first call that has many tasks. Until then `otherwise` runs them.

    `before` is called before they start. They may import the main module again, so this is for
    the program, and not for a user's script.
    """
    workers = min(core_count(), _MOST_WORKERS)
    pools: list[ProcessPoolExecutor] = []

    def submit(function: Callable[[T], R], task: T) -> Future[R]:
        try:
            return _submit(pools[0], function, task)
        except OSError as error:  # one worker ended while the next was being started
            raise BrokenExecutor from error

    def run(function: Callable[[T], R], tasks: Iterable[T], /) -> Iterator[R]:
        first = list(islice(rest := iter(tasks), LEAST_TASKS))
        if workers == 1 or (len(first) < LEAST_TASKS and not pools):
            yield from otherwise(function, chain(first, rest))
            return
        if not pools:
            before()
            context = multiprocessing.get_context("fork" if _may_fork() else "spawn")
            inherited = iers.portable_tables(), gc.get_threshold()[0]
            pools.append(ProcessPoolExecutor(workers, context, _begin, inherited))
        try:
            yield from FutureRunner(submit, _LEAD * workers)(function, chain(first, rest))
        except BrokenExecutor:
            raise UnusableValue(
                "A worker process was ended, perhaps for lack of memory. What was stored is safe: "
                "try again."
            ) from None

    try:
        yield run
    finally:
        for pool in pools:
            pool.shutdown(cancel_futures=True)


def _may_fork() -> bool:
    """A fork saves importing the program again, but would copy any lock that a thread holds."""
    is_alone = threading.active_count() == 1 and "PySide6" not in sys.modules
    return sys.platform == "linux" and is_alone


def _submit(pool: ProcessPoolExecutor, function: Callable[[T], R], task: T) -> Future[R]:
    """A worker that this starts inherits the signal mask, so Ctrl+C cannot break into its start."""
    if sys.platform == "win32":
        return pool.submit(function, task)
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        return pool.submit(function, task)
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _begin(tables: iers.Tables, gc_threshold: int) -> None:
    """A worker leaves Ctrl+C to its parent, and ends with it even if that is killed."""

    def end_with_parent() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    iers.use(tables)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()
    gc.freeze()
    gc.set_threshold(gc_threshold)
