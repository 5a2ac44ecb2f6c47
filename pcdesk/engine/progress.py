"""How long work reports, stops and spreads over workers."""

import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Protocol, TypeVar

T = TypeVar("T")
R = TypeVar("R")


class Cancelled(Exception):
    """The user stopped the work."""


class _RightOfWay:
    """Lets the main thread go first. Under the GIL, two busy workers slow it tenfold."""

    def __init__(self) -> None:
        self._holders = 0
        self._free = threading.Event()
        self._free.set()

    @contextmanager
    def taken(self) -> Iterator[None]:
        """For the main thread, around something short that the user is waiting to see."""
        self._holders += 1
        self._free.clear()
        try:
            yield
        finally:
            self._holders -= 1
            if not self._holders:
                self._free.set()

    def give(self) -> None:
        """For workers, every millisecond or so of Python."""
        if not self._free.is_set() and threading.current_thread() is not threading.main_thread():
            self._free.wait(0.25)


right_of_way = _RightOfWay()


class Progress:
    """Passed into long work, which calls `report` or `check` often. Safe across threads."""

    def __init__(self, listener: Callable[[str, int, int], None] | None = None) -> None:
        self._listener = listener
        self._cancelled = threading.Event()

    def report(self, text: str, done: int = 0, total: int = 0) -> None:
        """Say what is going on (`total` 0: unknown length). Raises Cancelled after `cancel`."""
        self.check()
        if self._listener is not None:
            self._listener(text, done, total)

    def check(self) -> None:
        right_of_way.give()
        if self._cancelled.is_set():
            raise Cancelled

    def quiet(self) -> "Progress":
        """For a part of the work: it is cancelled with the whole, and reports nothing."""
        part = Progress()
        part._cancelled = self._cancelled
        return part

    def cancel(self) -> None:
        self._cancelled.set()


class Runner(Protocol):
    """Runs a function over tasks and yields the results in order, like the built-in `map`.

    The tasks may run on threads or on a cluster, so the function is defined at module level,
    tasks and results can be pickled, and the result depends on the task alone.
    """

    def __call__(self, function: Callable[[T], R], tasks: Iterable[T], /) -> Iterator[R]: ...


def run_serially(function: Callable[[T], R], tasks: Iterable[T], /) -> Iterator[R]:
    return map(function, tasks)


def batches(items: Iterable[T], size: int) -> Iterator[list[T]]:
    rest = iter(items)
    while batch := list(islice(rest, size)):
        yield batch
