"""Searches stored ephemerides for the pairs that come close.

Each file is read once for its outline. Only the files of pairs that the outlines cannot rule out
are read again, and few of them are in memory at a time.
"""

import logging
import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cache, lru_cache

from pcdesk.desk.events.successors import Rank, rank
from pcdesk.desk.ingest.closeness import Closeness, EphemerisOutline, PairRule
from pcdesk.desk.ingest.offered_pairs import Offer, OfferedPair, compare_pairs
from pcdesk.desk.ingest.primary_choice import PrimaryChoice
from pcdesk.desk.ingest.shared_time import SharedTime, pairs_sharing_time
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.engine.ephemeris.sketch import sketch
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.engine.errors import UserFacingError
from pcdesk.engine.progress import Cancelled, Progress
from pcdesk.formats.errors import InputError
from pcdesk.formats.read import read_source
from pcdesk.store import ephemerides
from pcdesk.store.database import Database
from pcdesk.store.ephemerides import StoredEphemeris, pair_key
from pcdesk.store.problems import FileProblem

_FILES_HELD = 32


def find_close_pairs(
    database: Database,
    stored: Sequence[StoredEphemeris],
    fresh: Collection[str],
    conditions: Conditions,
    progress: Progress,
) -> Offer:
    """Every pair that shares time, and whether it comes close. Nothing is stored.

    If any file is `fresh`, each pair holds one that is. A replay sees the files that existed then.
    """
    until = math.inf if conditions.as_of is None else conditions.as_of
    stored = [row for row in stored if row.created is None or row.created <= until]
    ranks = {}
    for count, row in enumerate(stored):
        progress.report("Sorting ephemerides", count, len(stored))
        ranks[row.sha256] = rank(database, row)
    search = _Search(database, conditions, progress)
    # A file that cannot be read supersedes none, so the pairs are formed again without it.
    while True:
        readable = [row for row in stored if row.sha256 not in search.unreadable]
        shared, replaced = pairs_sharing_time(readable, fresh, ranks, progress)
        if search.outline(shared):
            break
    choice = PrimaryChoice(database, conditions.settings, shared, ranks)
    compared = {pair.key for pair in ephemerides.pairs(database)}
    removed, offered = ephemerides.removed_pairs(database), []
    for pair, closeness in search.judge(shared):
        primary, secondary = choice.ordered(pair)
        files = primary.sha256, secondary.sha256
        keys = {pair_key(*files), pair_key(*reversed(files))}
        offered.append(
            OfferedPair(
                primary=primary,
                secondary=secondary,
                start=pair.start,
                stop=pair.stop,
                **closeness._asdict(),
                trial=any(ranks[file] is Rank.TRIAL for file in files),
                compared=bool(keys & compared),
                removed=bool(keys & removed) and not any(file in fresh for file in files),
            )
        )
    offered.sort(key=lambda pair: (not pair.close, pair.miss_distance_m or 0.0))
    return Offer(pairs=tuple(offered), replaced=replaced, problems=(*search.unreadable.values(),))


def compare_close_pairs(database: Database, conditions: Conditions, progress: Progress) -> Offer:
    """Make an event of each close pair, where there is no operator to ask."""
    offer = find_close_pairs(database, ephemerides.listed(database), (), conditions, progress)
    compare_pairs(database, (pair for pair in offer.pairs if pair.proposed))
    return offer


class _Search:
    def __init__(self, database: Database, conditions: Conditions, progress: Progress) -> None:
        self._database, self._conditions, self._progress = database, conditions, progress
        self._outlines: dict[str, EphemerisOutline] = {}
        self.unreadable: dict[str, FileProblem] = {}

    def outline(self, pairs: Sequence[SharedTime]) -> bool:
        """Outline each file over the time that it shares. False if one could not be read."""
        shares, failed_before = defaultdict(list), len(self.unreadable)
        for pair in pairs:
            shares[pair.one].append(pair)
            shares[pair.other].append(pair)
        for count, (row, own) in enumerate(shares.items()):
            self._progress.report("Reading ephemerides", count, len(shares))
            span = min(pair.start for pair in own), max(pair.stop for pair in own)
            try:
                self._outlines[row.sha256] = _outline(self._read(row), span)
            except Exception as error:  # one file must not take the others down with it
                cause = error.cause if isinstance(error, InputError) else _explained(error)
                self.unreadable[row.sha256] = FileProblem(row.file, None, cause, False)
        return len(self.unreadable) == failed_before

    def judge(self, pairs: Sequence[SharedTime]) -> Iterator[tuple[SharedTime, Closeness]]:
        unsettled = []
        for count, pair in enumerate(pairs):
            self._progress.report("Ruling out distant pairs", count, len(pairs))
            outlines = self._outlines[pair.one.sha256], self._outlines[pair.other.sha256]
            rule = PairRule(pair, outlines, self._conditions)
            if apart := rule.from_outlines():
                yield pair, apart
            else:
                unsettled.append((pair, rule))
        for count, (pair, rule, files) in enumerate(self._with_files(unsettled)):
            self._progress.report("Finding close approaches", count, len(unsettled))
            try:
                closeness = rule.from_files(*files, self._progress.quiet())
            except Cancelled:
                raise
            except Exception as error:  # the pair's event will tell the operator why it fails
                _explained(error)
                closeness = Closeness(None, None, True)
            if closeness is not None:
                yield pair, closeness

    def _with_files(
        self, pairs: Sequence[tuple[SharedTime, PairRule]]
    ) -> Iterator[tuple[SharedTime, PairRule, tuple[Ephemeris, Ephemeris]]]:
        """A block of files is held while their partners go by, each of which is read once."""
        firsts = list(dict.fromkeys(pair.one for pair, _ in pairs))
        for start in range(0, len(firsts), _FILES_HELD):
            block = set(firsts[start : start + _FILES_HELD])
            held, passing = cache(self._read), lru_cache(maxsize=1)(self._read)
            own = (each for each in pairs if each[0].one in block)
            for pair, rule in sorted(own, key=lambda each: each[0].other.sha256):
                other = (held if pair.other in block else passing)(pair.other)
                yield pair, rule, (held(pair.one), other)

    def _read(self, row: StoredEphemeris) -> Ephemeris:
        contents = read_source(ephemerides.source(self._database, row))
        if contents.ephemeris is None:
            raise next(iter(contents.errors), InputError(row.file, None, "it is not an ephemeris"))
        return contents.ephemeris


def _outline(ephemeris: Ephemeris, span: tuple[float, float]) -> EphemerisOutline:
    flown = ephemeris.fly(span) if ephemeris.fly else ephemeris
    return EphemerisOutline(sketch(flown, *span), ephemeris.radius_m or 0.0)


def _explained(error: Exception) -> str:
    """The error in words. One that is not meant for the operator is a bug, and is logged."""
    if isinstance(error, UserFacingError):
        return str(error)
    logging.getLogger(__name__).error("The search for close pairs failed", exc_info=error)
    return f"it could not be searched: {error!r}"
