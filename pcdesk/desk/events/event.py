"""The events in a database, each with what the operator has stored about it."""

import math
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain

from pcdesk.desk.events import overrides
from pcdesk.desk.events.anchor import Anchor
from pcdesk.desk.events.decisions import Decision
from pcdesk.desk.events.grouping import event_id, group_by_tca, primary_first
from pcdesk.desk.events.overrides import NO_OVERRIDE, Override
from pcdesk.desk.events.series import Series, split_into_series
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.engine.orbit.time import format_time
from pcdesk.engine.progress import right_of_way
from pcdesk.engine.sampling.result import Estimate
from pcdesk.store import ephemerides, messages, records, results
from pcdesk.store.database import Database
from pcdesk.store.ephemerides import EphemerisPair
from pcdesk.store.messages import IndexEntry
from pcdesk.store.record_formats import DECISION, SAMPLING, SAMPLING_KIND


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class SampledPc:
    """The stored outcome of sampling an event."""

    at: float
    data_id: str  # what was sampled: see `Event.data_id`
    hbr_m: float
    estimate: Estimate


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Event:
    """One pair's close approach. It has either messages or an ephemeris pair."""

    id: str
    anchor: Anchor
    designators: tuple[str, str]  # of the primary, then of the secondary
    entries: tuple[IndexEntry, ...] = ()  # its messages, oldest first
    ephemerides: EphemerisPair | None = None
    override: Override = NO_OVERRIDE
    decisions: tuple[Decision, ...] = ()  # oldest first
    sampled: SampledPc | None = None  # the latest, which may be of older data

    @property
    def message_count(self) -> int:
        return len(self.entries)

    @property
    def archived(self) -> bool:
        """A new message brings an event back from the archive."""
        count = self.override.archived_with
        return count is not None and self.message_count <= count

    def series(self) -> dict[str, Series]:
        """Its series by their ids. An ephemeris pair has none."""
        if not self.entries:
            return {}
        split = split_into_series(self.entries, self.designators[0], self.override)
        return {series.id: series for series in split}

    def data_id(self, series_id: str | None) -> str:
        """Names the data behind a Pc: a series' last message, or else the ephemeris pair."""
        if series_id is None:
            return self.anchor.pair
        return self.series()[series_id].entries[-1].digest

    def user_hbr_m(self, conditions: Conditions) -> float | None:
        return conditions.hbr_m or self.override.hbr_m

    def cache_key(self, conditions: Conditions) -> str:
        """It changes exactly when the event's results would."""
        settings, override = conditions.settings, self.override
        inputs = self.ephemerides or (
            [entry.digest for entry in self.entries],
            (override.series_id, override.series_label),
            (settings.shared_drag, settings.evidence),
        )
        radii = [settings.of(designator).radius_m for designator in self.designators]
        return results.key_of(inputs, self.user_hbr_m(conditions), radii, settings.default_hbr_m)


def load_events(
    database: Database, conditions: Conditions, pairs: Collection[str] | None = None
) -> Iterator[Event]:
    """Every event, or those of some pairs of objects. No message is read."""
    until = math.inf if conditions.as_of is None else conditions.as_of
    overridden, decisions = overrides.load_overrides(database), records.decisions(database)
    samplings = records.on_events(database, SAMPLING_KIND)
    for event in chain(
        _events_from_messages(database, conditions, pairs),
        _events_from_ephemerides(database, until, pairs),
    ):
        right_of_way.give()
        logged = event.anchor.pick(decisions, Decision, DECISION)
        runs = [run for run in event.anchor.pick(samplings, SampledPc, SAMPLING) if run.at <= until]
        event = replace(
            event,
            override=overrides.override_of(event.anchor, overridden),
            decisions=tuple(decision for decision in logged if decision.at <= until),
            sampled=runs[-1] if runs else None,
        )
        if conditions.archived or conditions.as_of is not None or not event.archived:
            yield event


def set_archived(database: Database, events: Iterable[Event], archived: bool = True) -> None:
    counts = ((event, event.message_count if archived else None) for event in events)
    changed = ((e.anchor, replace(e.override, archived_with=count)) for e, count in counts)
    overrides.save_overrides(database, changed)


def _events_from_messages(
    database: Database, conditions: Conditions, pairs: Collection[str] | None
) -> Iterator[Event]:
    window_s = conditions.settings.window_s
    for of_pair in messages.by_pair(database, pairs, conditions.as_of):
        for entries in group_by_tca(of_pair, window_s):
            tcas = [entry.tca for entry in entries]
            yield Event(
                id=event_id(entries[0]),
                anchor=Anchor(entries[0].pair, min(tcas), max(tcas), margin_s=window_s / 2),
                designators=primary_first(entries),
                entries=tuple(entries),
            )


def _events_from_ephemerides(
    database: Database, until: float, pairs: Collection[str] | None
) -> Iterator[Event]:
    for pair in ephemerides.pairs(database):
        first, second = pair.primary, pair.secondary
        created = max(first.created or first.start, second.created or second.start)
        if (pairs is None or pair.key in pairs) and created <= until:
            day = format_time(max(first.start, second.start))[:10].replace("-", "")
            files = f"{first.sha256[:4]}{second.sha256[:4]}"
            yield Event(
                id=f"{first.designator}-{second.designator}-{day}-eph-{files}".replace(" ", "-"),
                anchor=Anchor(pair.key),
                designators=(first.designator, second.designator),
                ephemerides=pair,
            )
