"""Which messages make one event. The order of import plays no part."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from pcdesk.engine.orbit.time import format_time
from pcdesk.store.messages import IndexEntry


def group_by_tca(entries: Sequence[IndexEntry], window_s: float) -> Iterator[list[IndexEntry]]:
    """Split one pair's messages, given in order of TCA, into events, each oldest first."""
    pending = [entries]
    while pending:
        run = pending.pop()
        gaps = [later.tca - earlier.tca for earlier, later in pairwise(run)]
        cuts = [i + 1 for i, gap in enumerate(gaps) if gap > window_s]
        # A chain of close minima must not carry an event on to the next orbit's pass.
        if not cuts and run[-1].tca - run[0].tca > 3 * window_s:
            cuts = [gaps.index(max(gaps)) + 1]
        if cuts:
            pending += reversed([run[a:b] for a, b in pairwise([0, *cuts, len(run)])])
        else:
            yield oldest_first(run)


def oldest_first(entries: Iterable[IndexEntry]) -> list[IndexEntry]:
    return sorted(entries, key=lambda entry: (entry.created, entry.digest))


def event_id(oldest: IndexEntry) -> str:
    objects = re.sub(r"[^\w.]+", "-", oldest.pair)
    return f"{objects}-{re.sub('[-:]', '', format_time(oldest.tca)[:19])}"


def primary_first(entries: Sequence[IndexEntry]) -> tuple[str, str]:
    """The primary is the object that most messages name first. The oldest message breaks a tie."""
    voters = [entry for entry in entries if entry.has_states] or entries
    return Counter(entry.designators for entry in voters).most_common(1)[0][0]
