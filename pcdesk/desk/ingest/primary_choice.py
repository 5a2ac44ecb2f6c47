"""Which object of a pair of ephemerides is likely to be the operator's satellite."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from pcdesk.desk.ingest.shared_time import Ranks, SharedTime, object_of
from pcdesk.desk.policy.settings import Settings
from pcdesk.store import ephemerides
from pcdesk.store.database import Database
from pcdesk.store.ephemerides import StoredEphemeris

_NO_PAYLOAD = re.compile(r"\b(?:DEB|DEBRIS|R/B|AKM|PKM|ROCKET BODY|UNKNOWN|TBA)\b", re.I)


class PrimaryChoice:
    def __init__(
        self, database: Database, settings: Settings, pairs: Sequence[SharedTime], ranks: Ranks
    ) -> None:
        earlier = ephemerides.pairs(database)
        self._orders = {(object_of(pair.primary), object_of(pair.secondary)) for pair in earlier}
        known = ephemerides.primaries_of_messages(database) | {first for first, _ in self._orders}
        counts = Counter(row for pair in pairs for row in (pair.one, pair.other))
        # The signs of being the primary, from the strongest to the weakest.
        self._signs = {
            row.sha256: (
                object_of(row) in known,
                _role_in_name(row.file),
                not _NO_PAYLOAD.search(row.name),
                row.designator in settings.objects,
                count,
                ranks[row.sha256],
            )
            for row, count in counts.items()
        }

    def ordered(self, pair: SharedTime) -> tuple[StoredEphemeris, StoredEphemeris]:
        """The primary, then the secondary. Objects that were compared before keep their order."""

        def claim(order: tuple[StoredEphemeris, StoredEphemeris]) -> tuple[int, ...]:
            objects = object_of(order[0]), object_of(order[1])
            return objects in self._orders, *self._signs[order[0].sha256]

        return max((pair.one, pair.other), (pair.other, pair.one), key=claim)


def _role_in_name(file: str) -> int:
    """1 if the file or its folder is named as a primary's, -1 as a secondary's, and else 0."""
    for name in (Path(file).name.lower(), Path(file).parent.name.lower()):
        if role := ("primar" in name) - ("secondar" in name):
            return role
    return 0
