"""The Pc of several chances to collide that are independent of one another."""

from typing import TypeVar

from pcdesk.engine.arrays import Array

P = TypeVar("P", float, Array)


def pc_of_either(first: P, second: P) -> P:
    """1 − (1 − first)(1 − second), in a form that keeps the digits of a tiny Pc."""
    return first + second * (1.0 - first)
