"""The Pc of several chances to collide that are independent of one another."""

import functools
from collections.abc import Iterable
from typing import Any, TypeVar

from pcdesk.engine.arrays import Array

P = TypeVar("P", float, Array)


def pc_of_either(first: P, second: P) -> P:
    """1 − (1 − first)(1 − second), in a form that keeps the digits of a tiny Pc."""
    return first + second * (1.0 - first)


def pc_of_any(pcs: Iterable[Any]) -> Any:
    """Of floats, or of arrays of one shape."""
    return functools.reduce(pc_of_either, pcs, 0.0)
