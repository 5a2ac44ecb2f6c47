"""Selects and joins the rows of a named tuple whose fields are arrays of one length."""

from typing import Any, TypeVar

import numpy as np

from pcdesk.engine.arrays import Indices, Mask

Columns = TypeVar("Columns", bound=tuple[Any, ...])


def take(columns: Columns, rows: Indices | Mask | slice) -> Columns:
    return type(columns)(*[column[rows] for column in columns])


def join(*parts: Columns) -> Columns:
    return type(parts[0])(*map(np.concatenate, zip(*parts, strict=True)))
