"""The vertices of a shape model in STL or OBJ."""

import re

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.formats.errors import Refusal
from pcdesk.formats.files import PathLike, read_bytes
from pcdesk.formats.syntax.fields import read_numbers
from pcdesk.formats.text import LineCounter, check_line_lengths, decode

_STL_HEADER_BYTES = 84
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
_VERTEX = re.compile(r"^[ \t]*(vertex|v)[ \t]([^#\n]*)", re.M | re.I)


def read_vertices(path: PathLike) -> Array:
    """The (n, 3) distinct vertices in the file's own, unstated, unit. Raises InputError."""
    try:
        return parse_vertices(read_bytes(path))
    except Refusal as refusal:
        raise refusal.in_file(str(path)) from None


def parse_vertices(data: bytes) -> Array:
    # A binary STL may begin with "solid" too, so it is told by its length.
    facets = int.from_bytes(data[_STL_HEADER_BYTES - 4 : _STL_HEADER_BYTES], "little")
    spare = len(data) - _STL_HEADER_BYTES - facets * _FACET.itemsize
    is_binary = facets > 0 and 0 <= spare < _FACET.itemsize
    vertices = np.unique(_binary(data, facets) if is_binary else _text(decode(data)[0]), axis=0)
    if len(vertices) < 3:
        raise Refusal(None, "the shape has fewer than three distinct vertices")
    return vertices


def _binary(data: bytes, facets: int) -> Array:
    corners = np.frombuffer(data, _FACET, facets, _STL_HEADER_BYTES)["corners"]
    if not np.isfinite(corners).all():
        raise Refusal(None, "a vertex of the binary STL is not a number")
    return corners.reshape(-1, 3).astype(float)


def _text(text: str) -> Array:
    if "\0" in text:
        raise Refusal(None, "this is not an STL or OBJ file, or it is a binary STL cut short")
    check_line_lengths(text)
    lines = LineCounter(text)
    vertices, is_stl = [], False
    for match in _VERTEX.finditer(text):
        line, terms, is_stl = lines.at(match.start()), match[2].split(), len(match[1]) > 1
        if len(terms) < 3 or (is_stl and len(terms) > 3):  # OBJ may add a weight or a colour
            raise Refusal(line, f"a vertex has 3 numbers, but this has {len(terms)}")
        vertices.append(read_numbers(terms[:3], line, "a coordinate"))
    if not vertices:
        raise Refusal(1, "this is not an STL or OBJ file: it has no vertices")
    if is_stl and "endsolid" not in text[match.end() :].lower():
        last_line = lines.at(len(text.rstrip()))
        raise Refusal(last_line, "the file ends before endsolid: it is cut short")
    return np.array(vertices)
