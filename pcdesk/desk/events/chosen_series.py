"""Finds the series that the operator chose, after the event's messages have changed."""

from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter

from pcdesk.desk.events.grouping import oldest_first, primary_first
from pcdesk.desk.events.overrides import NO_OVERRIDE, Override
from pcdesk.desk.events.series import split_into_series
from pcdesk.store.messages import IndexEntry


def following_choice(override: Override, entries: Sequence[IndexEntry]) -> Override | None:
    """The override with its series named by one of these messages. None if there is no such."""
    if override.series_id is not None:
        return override if any(entry.digest == override.series_id for entry in entries) else None
    if override.series_label is None:
        return override
    # pcdesk 1.0 stored only the label, which changes when a parallel series appears. So the
    # newest imports are taken away until a series bears that label again.
    imported = sorted(entries, key=attrgetter("id"))
    for count in range(len(imported), 0, -1):
        then = oldest_first(imported[:count])
        for series in split_into_series(then, primary_first(then)[0], NO_OVERRIDE):
            if series.label == override.series_label:
                return replace(override, series_id=min(series.entries, key=attrgetter("id")).digest)
    return None
