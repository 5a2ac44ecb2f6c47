"""The pairs of ephemerides that the operator compares, and the shape chosen for the primary."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from pcdesk.desk.events.anchor import Anchor
from pcdesk.desk.events.event import Event
from pcdesk.desk.events.overrides import Override, load_overrides, override_of, save_overrides
from pcdesk.desk.events.successors import age, successor
from pcdesk.engine.arrays import Array
from pcdesk.engine.ephemeris.attitude import Pointing
from pcdesk.engine.ephemeris.body_shape import Shape, box_vertices
from pcdesk.engine.ephemeris.table import AttitudeTable, Ephemeris
from pcdesk.engine.errors import UnusableValue
from pcdesk.formats.identity import Identity
from pcdesk.formats.mesh import read_vertices
from pcdesk.formats.read import read_aem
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
    primary: Ephemeris | StoredEphemeris,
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
        table=None if fixed else read_aem(attitude, Identity(primary.name, primary.designator)),
    )
    choice.shape()  # this refuses a shape that has no area
    return choice


def add_ephemeris_pairs(
    database: Database,
    primary: str,
    secondaries: Iterable[str],
    shape: ShapeChoice | None = None,
    hbr_m: float | None = None,
) -> set[str]:
    """Make an event of a stored ephemeris against each of the others, all named by SHA-256.

    Returns the keys of the pairs.
    """
    text = "" if shape is None else codec.encode(shape, SHAPE)
    others = (sha256 for sha256 in secondaries if sha256 != primary)
    keys = {ephemerides.add_pair(database, primary, other, text) for other in others}
    overrides = load_overrides(database)
    radii = {anchor: hbr_m or override_of(anchor, overrides).hbr_m for anchor in map(Anchor, keys)}
    # An open window learns of the event from this write, so it is made even if nothing changed.
    save_overrides(database, [(anchor, Override(hbr_m=metres)) for anchor, metres in radii.items()])
    return keys


def remove_ephemeris_pair(database: Database, event: Event) -> None:
    """Take the event off the list. Its files stay stored, and its entries stay in the log.

    Raises UnusableValue for an event from messages.
    """
    if event.ephemerides is None:
        raise UnusableValue("Only a comparison of ephemerides can be removed. Archive this event.")
    ephemerides.remove_pair(database, event.ephemerides.key)


def renew_ephemeris_pairs(database: Database, arrived: Sequence[StoredEphemeris]) -> int:
    """Compare again, with the newest files, each pair of objects that has a newer one.

    A comparison that the operator has removed is not made again. Returns how many of the files
    that arrived belong to no such pair.
    """
    if not arrived:
        return 0
    newest_first = sorted(ephemerides.listed(database), key=age)[::-1]
    fresh = {row.sha256 for row in arrived}
    latest = {
        (pair.primary.designator, pair.secondary.designator): pair
        for pair in sorted(ephemerides.pairs(database), key=_ages)
    }
    overrides, removed = load_overrides(database), ephemerides.removed_pairs(database)
    used: set[str] = set()
    for (first, second), old in latest.items():
        rows = old.primary, old.secondary
        files = tuple(successor(database, newest_first, row).sha256 for row in rows)
        if first != second and fresh.intersection(files):
            used.update(files)
            if (key := ephemerides.pair_key(*files)) != old.key and key not in removed:
                hbr_m = override_of(Anchor(old.key), overrides).hbr_m
                add_ephemeris_pairs(database, files[0], [files[1]], stored_shape(old), hbr_m)
    return len(fresh - used)


def stored_shape(pair: EphemerisPair) -> ShapeChoice | None:
    return codec.decode(pair.shape_json, ShapeChoice, SHAPE) if pair.shape_json else None


def _ages(pair: EphemerisPair) -> tuple[tuple[float, float], ...]:
    return age(pair.primary), age(pair.secondary)
