"""Which stored ephemeris takes the place of an older one of the same object."""

import re
from collections.abc import Iterable
from enum import IntEnum
from itertools import takewhile

from pcdesk.formats.limits import HEAD_CHARS
from pcdesk.formats.oem.trial import is_marked_trial
from pcdesk.formats.read import sniff
from pcdesk.store import ephemerides
from pcdesk.store.database import DamagedRow, Database
from pcdesk.store.ephemerides import StoredEphemeris

_TRIAL = re.compile(rb"_BASIS\s*[=>]\s*CANDIDATE")


class Rank(IntEnum):
    ELEMENT_SET = 0
    TRIAL = 1
    OPERATIONAL = 2


_ranks: dict[tuple[str, str], Rank] = {}  # by SHA-256 and name, since finding it unpacks the file


def age(row: StoredEphemeris) -> tuple[float, float]:
    return row.created or row.start, row.start


def successor(
    database: Database, newest_first: Iterable[StoredEphemeris], old: StoredEphemeris
) -> StoredEphemeris:
    """The newest file of that object. A trial never replaces an operational path, which would
    hide the real risk. Nor does an element set replace either, since the Pc would be lost.
    """
    newer = takewhile(lambda row: row.sha256 != old.sha256, newest_first)
    same = (row for row in newer if row.designator == old.designator and age(row) >= age(old))
    return next((row for row in same if rank(database, row) >= rank(database, old)), old)


def rank(database: Database, row: StoredEphemeris) -> Rank:
    if (key := (row.sha256, row.file)) not in _ranks:
        try:
            source = ephemerides.source(database, row)
        except DamagedRow:  # the comparison reports the damage
            return Rank.OPERATIONAL
        marked = is_marked_trial(row.file, source.data[:HEAD_CHARS].decode("latin-1"))
        table = Rank.TRIAL if marked or _TRIAL.search(source.data) else Rank.OPERATIONAL
        _ranks[key] = Rank.ELEMENT_SET if sniff(source) == "elements" else table
    return _ranks[key]
