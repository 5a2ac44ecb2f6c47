"""Keeps an error in our painting from ending the process."""

import functools
import sys
from collections.abc import Callable
from typing import ParamSpec

P = ParamSpec("P")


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
            sys.excepthook(type(error), error, error.__traceback__)

    return call
