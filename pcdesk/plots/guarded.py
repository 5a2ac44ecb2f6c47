"""Keeps an error in our painting from ending the process."""

import functools
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import ParamSpec

P = ParamSpec("P")
_held: ContextVar[list[Exception] | None] = ContextVar("held errors", default=None)


def guarded(method: Callable[P, None]) -> Callable[P, None]:
    """For a method that Qt calls to paint an item of a view. Its error goes to `sys.excepthook`.

    Inside a `paintEvent` that is written in Python, PySide leaves such an error pending, and
    crashes on the next item.
    """

    @functools.wraps(method)
    def call(*arguments: P.args, **named: P.kwargs) -> None:
        try:
            method(*arguments, **named)
        except Exception as error:
            if (held := _held.get()) is None:
                sys.excepthook(type(error), error, error.__traceback__)
            else:
                held.append(error)

    return call


@contextmanager
def raising_afterwards() -> Iterator[None]:
    """For an export, which must fail rather than lack an item: the first error is raised."""
    held: list[Exception] = []
    token = _held.set(held)
    try:
        yield
    finally:
        _held.reset(token)
    if held:
        raise held[0]
