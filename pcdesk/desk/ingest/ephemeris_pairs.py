"""The pairs of ephemerides that the operator compares, and the shape chosen for the primary."""

import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

from pcdesk.desk.events.anchor import Anchor
from pcdesk.desk.events.overrides import Override, load_overrides, override_of, save_overrides
from pcdesk.engine.arrays import Array
from pcdesk.engine.ephemeris.attitude import Pointing
from pcdesk.engine.ephemeris.body_shape import Shape, box_vertices
from pcdesk.engine.ephemeris.table import AttitudeTable, Ephemeris
from pcdesk.formats.files import Source
from pcdesk.formats.identity import Identity
from pcdesk.formats.limits import HEAD_BYTES
from pcdesk.formats.mesh import read_vertices
from pcdesk.formats.read import read_aem, sniff
from pcdesk.store import codec, ephemerides
from pcdesk.store.database import Database
from pcdesk.store.ephemerides import EphemerisPair, StoredEphemeris
from pcdesk.store.record_formats import SHAPE


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class ShapeChoice:
    words: str
    vertices_m: Array
    secondary_radius_m: float
    pointing: Pointing = Pointing.ORBIT
    table: AttitudeTable | None = None  # takes the place of `pointing`

    def shape(self) -> Shape:
        return Shape(
            vertices_m=self.vertices_m,
            secondary_radius_m=self.secondary_radius_m,
            attitude=self.table or self.pointing,
        )


def choose_shape(
    body: Sequence[float] | Path,
    attitude: str,
    radius_m: float,
    primary: Ephemeris | StoredEphemeris | None = None,
) -> ShapeChoice:
    """`body` is a box's sides or a model in metres; `attitude` a Pointing or an AEM's path.

    The AEM must hold the attitude of `primary`. Raises UnusableValue or InputError.
    """
    if isinstance(body, Path):
        vertices, words = read_vertices(body), f"convex hull of {body.name}"
    else:
        vertices, words = box_vertices(*body), f"box {' × '.join(f'{m:g}' for m in body)} m"
    fixed = attitude in tuple(Pointing)
    choice = ShapeChoice(
        words=f"{words}, {attitude if fixed else 'attitude from ' + Path(attitude).name}, "
        f"against a sphere of {radius_m:g} m",
        vertices_m=vertices,
        secondary_radius_m=radius_m,
        pointing=Pointing(attitude) if fixed else Pointing.ORBIT,
        table=None if fixed else _attitude_of(primary, attitude),
    )
    choice.shape()  # this refuses a shape that has no area
    return choice


def _attitude_of(primary: Ephemeris | StoredEphemeris | None, path: str) -> AttitudeTable:
    return read_aem(path, None if primary is None else Identity(primary.name, primary.designator))


def add_ephemeris_pairs(
    database: Database,
    primary: str,
    secondaries: Iterable[str],
    shape: ShapeChoice | None = None,
    hbr_m: float | None = None,
) -> None:
    """Make an event of a stored ephemeris against each of the others, all named by SHA-256."""
    text = "" if shape is None else codec.encode(shape, SHAPE)
    others = (sha256 for sha256 in secondaries if sha256 != primary)
    keys = {ephemerides.add_pair(database, primary, other, text) for other in others}
    overrides = load_overrides(database)
    radii = {anchor: hbr_m or override_of(anchor, overrides).hbr_m for anchor in map(Anchor, keys)}
    # An open window learns of the event from this write, so it is made even if nothing changed.
    save_overrides(database, [(anchor, Override(hbr_m=metres)) for anchor, metres in radii.items()])


def renew_ephemeris_pairs(database: Database, arrived: Sequence[StoredEphemeris]) -> int:
    """Compare again, with the newest files, each pair of objects that has a newer one.

    An element set never takes the place of an ephemeris, since the Pc would be lost.
    Returns how many of the files that arrived belong to no such pair.
    """
    if not arrived:
        return 0
    newest_first = sorted(ephemerides.listed(database), key=_age)[::-1]
    is_element_set = cache(partial(_is_element_set, database))

    def successor(old: StoredEphemeris) -> str:
        same = (row for row in newest_first if row.designator == old.designator)
        fit = (row for row in same if row == old or not is_element_set(row) or is_element_set(old))
        return next(fit, old).sha256

    fresh = {row.sha256 for row in arrived}
    latest = {
        (pair.primary.designator, pair.secondary.designator): pair
        for pair in sorted(ephemerides.pairs(database), key=_ages)
    }
    overrides = load_overrides(database)
    used: set[str] = set()
    for (first, second), old in latest.items():
        files = successor(old.primary), successor(old.secondary)
        if first != second and fresh.intersection(files):
            used.update(files)
            if files != (old.primary.sha256, old.secondary.sha256):
                hbr_m = override_of(Anchor(old.key), overrides).hbr_m
                add_ephemeris_pairs(database, files[0], [files[1]], stored_shape(old), hbr_m)
    return len(fresh - used)


def _is_element_set(database: Database, row: StoredEphemeris) -> bool:
    try:
        packed = ephemerides.original(database, row.sha256)
        head = zlib.decompressobj().decompress(packed, HEAD_BYTES)
    except zlib.error:  # the comparison reports the damage
        return False
    return sniff(Source(row.file, head, row.sha256)) == "elements"


def stored_shape(pair: EphemerisPair) -> ShapeChoice | None:
    return codec.decode(pair.shape_json, ShapeChoice, SHAPE) if pair.shape_json else None


def _age(ephemeris: StoredEphemeris) -> tuple[float, float]:
    return ephemeris.created or ephemeris.start, ephemeris.start


def _ages(pair: EphemerisPair) -> tuple[tuple[float, float], ...]:
    return _age(pair.primary), _age(pair.secondary)
