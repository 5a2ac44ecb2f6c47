"""The events in a database, each with what the operator has stored about it."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain

from pcdesk.desk.events import overrides
from pcdesk.desk.events.adopted_burn import AdoptedBurn, load_burns
from pcdesk.desk.events.anchor import Anchor, Territories
from pcdesk.desk.events.burn_plan import StoredPlan
from pcdesk.desk.events.burn_roles import (
    REACH_S,
    REAL,
    Role,
    RoleKind,
    burns_on,
    is_of_trial,
    roles_of,
)
from pcdesk.desk.events.chosen_series import following_choice
from pcdesk.desk.events.decisions import Decision, standing_decisions
from pcdesk.desk.events.grouping import event_id, group_by_tca, primary_first
from pcdesk.desk.events.history_cut import first_tca
from pcdesk.desk.events.overrides import NO_OVERRIDE, Override
from pcdesk.desk.events.series import Series, split_into_series
from pcdesk.desk.events.successors import age, successor
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.desk.policy.settings import stored_settings
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.orbit.time import format_time
from pcdesk.engine.progress import batches, right_of_way
from pcdesk.engine.sampling.result import Estimate
from pcdesk.store import ephemerides, messages, records, results
from pcdesk.store.database import DamagedRow, Database
from pcdesk.store.ephemerides import EphemerisPair, StoredEphemeris
from pcdesk.store.messages import IndexEntry
from pcdesk.store.record_formats import (
    DECISION,
    OVERRIDE,
    PLAN_KIND,
    SAMPLING,
    SAMPLING_KIND,
    STORED_PLAN,
)

_EVENTS_PER_PAGE = 1000
_SETTINGS_DAMAGED = Caveat(
    "settings-damaged",
    "The stored settings are damaged, so the default thresholds and radii are used. Restore a "
    "backup, or enter them again in the window.",
    doubt=True,
)
_BURN_DAMAGED = Caveat(
    "record-damaged",
    "The record of a burn is damaged, so its state may be wrong, and its screening results may "
    "pass for real ones. Restore a backup.",
    doubt=True,
)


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
    has_later_messages: bool = False  # a replay hides some messages of its two objects
    ephemerides: EphemerisPair | None = None
    override: Override = NO_OVERRIDE
    decisions: tuple[Decision, ...] = ()  # oldest first
    sampled: SampledPc | None = None  # the latest, which may be of older data
    burn: AdoptedBurn | None = None  # the satellite's pending one, or else its last executed
    earlier_burns: tuple[AdoptedBurn, ...] = ()  # executed before that one
    roles: Mapping[str, Role] = field(default_factory=dict)  # by digest; see burn_roles.py
    superseded: bool = False  # newer ephemerides of its two objects cover it, and are compared
    caveats: tuple[Caveat, ...] = ()  # on what was stored about it, and cannot be used

    @property
    def message_count(self) -> int:
        return len(self.entries)

    @property
    def objects(self) -> str:
        """A key of its two objects that stays the same when an ephemeris is renewed."""
        return "|".join(("eph", *self.designators)) if self.ephemerides else self.anchor.pair

    @property
    def archived(self) -> bool:
        """A new message brings an event back from the archive."""
        count = self.override.archived_with
        return count is not None and self.message_count <= count

    @property
    def last_decision(self) -> Decision | None:
        return next((entry for entry in reversed(self.decisions) if entry.settles), None)

    @property
    def is_hypothetical(self) -> bool:
        """It lies only on the path of a burn that has not been executed."""
        if not self.roles:
            return False
        kinds = {self.roles.get(entry.digest, REAL).kind for entry in self.entries}
        return kinds == {RoleKind.IF_FLOWN}

    @property
    def span(self) -> tuple[float, float]:
        """The times between which its closest approach lies."""
        if self.ephemerides is None:
            return self.anchor.first_tca, self.anchor.last_tca
        return _shared_span(self.ephemerides.primary, self.ephemerides.secondary)

    def series(self) -> dict[str, Series]:
        """Its series by their ids. An ephemeris pair has none."""
        if not self.entries:
            return {}
        split = split_into_series(self.entries, self.designators[0], self.override, self.roles)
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
        inputs: object = self.ephemerides or (
            [entry.digest for entry in self.entries],
            (override.series_id, override.series_label, override.left_out),
            (settings.shared_drag, settings.evidence),
        )
        radii = [settings.of(designator).radius_m for designator in self.designators]
        if (burn := self.burn) or self.roles:
            flown = burn and (
                burn.id,
                burn.state.is_pending,
                burn.burn,
                burn.model,
                settings.forces,
            )
            earlier = [each.id for each in self.earlier_burns]
            inputs = (inputs, flown, earlier, sorted(self.roles.items()))
        return results.key_of(inputs, self.user_hbr_m(conditions), radii, settings.default_hbr_m)


def load_events(
    database: Database, conditions: Conditions, pairs: Collection[str] | None = None
) -> Iterator[Event]:
    """Every event, or those of some pairs of objects. No message is read."""
    until = math.inf if conditions.as_of is None else conditions.as_of
    events = chain(
        _events_from_messages(database, conditions, until, pairs),
        _events_from_ephemerides(database, until, conditions.clock(), pairs),
    )
    for page in batches(events, _EVENTS_PER_PAGE):
        stored = _Records(database, until, {event.anchor.pair for event in page})
        for event in page:
            right_of_way.give()
            event = stored.joined_to(event, until)
            if conditions.archived or conditions.as_of is not None or not event.archived:
                yield event


def set_archived(database: Database, events: Iterable[Event], archived: bool = True) -> None:
    counts = ((event, event.message_count if archived else None) for event in events)
    changed = ((e.anchor, replace(e.override, archived_with=count)) for e, count in counts)
    overrides.save_overrides(database, changed)


def check_records(database: Database) -> None:
    """Raises DamagedRow if the settings are damaged, or a record that is in force on an event."""
    if (settings := stored_settings(database)) is None:
        raise DamagedRow(_SETTINGS_DAMAGED.text)
    for event in load_events(database, Conditions(settings=settings, archived=True)):
        for caveat in event.caveats:
            if caveat.doubt and caveat.code == "record-damaged":
                raise DamagedRow(caveat.about(event.id).text)


class _Records:
    """All that the operator has stored about the events of some pairs."""

    def __init__(self, database: Database, until: float, pairs: Collection[str]) -> None:
        self._burns, self._damaged_burns = load_burns(database, until)
        self._overrides = overrides.load_overrides(database, *pairs)
        self._decisions = records.decisions(database, *pairs)
        self._samplings = records.on_events(database, SAMPLING_KIND, *pairs)
        self._plans = records.on_events(database, PLAN_KIND, *pairs)
        self._general = () if stored_settings(database) else (_SETTINGS_DAMAGED,)

    def joined_to(self, event: Event, until: float) -> Event:
        anchor = event.anchor
        entered = anchor.read(self._overrides, Override, OVERRIDE)
        logged = anchor.read(self._decisions, Decision, DECISION)
        runs = anchor.read(self._samplings, SampledPc, SAMPLING)
        plans = anchor.read(self._plans, StoredPlan, STORED_PLAN)
        caveats = [*event.caveats, *self._general, *_damage(entered, logged, runs, plans)]
        override = (entered[-1] if entered else None) or NO_OVERRIDE
        if logged and logged[-1] is None:
            override = replace(override, archived_with=None)
        followed = following_choice(override, event.entries)
        if followed is None and not event.has_later_messages:
            text = (
                f"The series that you chose, “{override.series_label}”, is no longer part of this "
                "event, so the worst series sets the level. Choose again."
            )
            caveats.append(Caveat("chosen-series-lost", text, doubt=True))
        first, last = event.span
        if any(at is None or (at < last and first < at + REACH_S) for at in self._damaged_burns):
            caveats.append(_BURN_DAMAGED)
        burns = [burn for burn in self._burns if burn.satellite in event.designators]
        bearing = burns_on(event.objects, event.span, burns)
        has_roles = event.entries and (burns or any(map(is_of_trial, event.entries)))
        return replace(
            event,
            burn=bearing[-1] if bearing else None,
            earlier_burns=tuple(each for each in bearing[:-1] if not each.state.is_pending),
            roles=roles_of(event.entries, burns) if has_roles else {},
            override=followed or override,
            decisions=standing_decisions(logged, until),
            sampled=next((run for run in reversed(runs) if run and run.at <= until), None),
            caveats=tuple(caveats),
        )


def _damage(
    entered: Sequence[object],
    logged: Sequence[object],
    runs: Sequence[object],
    plans: Sequence[object],
) -> Iterator[Caveat]:
    """Of each kind of record, the last is in force. None stands for a damaged one."""
    for stored, text in (
        (
            entered,
            "The radius or series that you entered is damaged, and not used: enter it again.",
        ),
        (logged, "The last log entry is damaged, so the event is open: log the decision again."),
        (runs, "The stored sampling is damaged, and not used: sample again."),
        (plans, "The stored burn plan is damaged, and not used: plan the burn again."),
    ):
        if stored and stored[-1] is None:
            yield Caveat("record-damaged", text, doubt=True)
    if None in logged[:-1]:
        yield Caveat("record-damaged", "An earlier log entry is damaged, and is not shown.")


def _events_from_messages(
    database: Database, conditions: Conditions, until: float, pairs: Collection[str] | None
) -> Iterator[Event]:
    window_s, since = conditions.settings.window_s, first_tca(conditions, pairs)
    for of_pair in messages.by_pair(database, pairs, since):
        if since is not None and of_pair[0].tca <= since + window_s:
            of_pair = _with_earlier_entries(database, of_pair)  # the cut may run through an event
        known = [entry for entry in of_pair if entry.created <= until]
        if not known:
            continue
        groups, replayed = list(group_by_tca(known, window_s)), len(known) < len(of_pair)
        # In a replay, the records of an event that has yet to appear must not go to another.
        groupings = [groups, list(group_by_tca(of_pair, window_s))] if replayed else [groups]
        divisions = [Territories([_tca_range(group) for group in each]) for each in groupings]
        for entries in groups:
            first, last = _tca_range(entries)
            if since is not None and last < since:
                continue
            starts, stops = zip(*(each.around(first, last) for each in divisions), strict=True)
            reach = max(first - window_s / 2, *starts), min(last + window_s / 2, *stops)
            yield Event(
                id=event_id(entries[0]),
                anchor=Anchor(entries[0].pair, first, last, reach),
                designators=primary_first(entries),
                entries=tuple(entries),
                has_later_messages=replayed,
            )


def _with_earlier_entries(database: Database, of_pair: list[IndexEntry]) -> list[IndexEntry]:
    whole = chain(of_pair, *messages.by_pair(database, [of_pair[0].pair]))
    return sorted({entry.id: entry for entry in whole}.values(), key=lambda entry: entry.tca)


def _tca_range(entries: Sequence[IndexEntry]) -> tuple[float, float]:
    tcas = [entry.tca for entry in entries]
    return min(tcas), max(tcas)


def _events_from_ephemerides(
    database: Database, until: float, clock: float, pairs: Collection[str] | None
) -> Iterator[Event]:
    stored = ephemerides.pairs(database, damaged_too=True)
    known = [pair for pair in stored if _existed(until, pair.primary, pair.secondary)]
    files = [row for row in ephemerides.listed(database) if _existed(until, row)] if known else []
    by_object = defaultdict(list)
    for row in sorted(files, key=age)[::-1]:
        by_object[row.designator].append(row)
    compared = {(pair.primary.sha256, pair.secondary.sha256) for pair in known}
    for pair in known:
        first, second = pair.primary, pair.secondary
        if pairs is None or pair.key in pairs:
            latest = [
                successor(database, _of_its_time(by_object[r.designator], r), r)
                for r in (first, second)
            ]
            is_newer = age(latest[0]) > age(first) or age(latest[1]) > age(second)
            is_compared = (latest[0].sha256, latest[1].sha256) in compared
            (start, stop), (old_start, old_stop) = (
                _shared_span(*latest),
                _shared_span(first, second),
            )
            covered = start <= max(old_start, clock) and stop >= old_stop
            day = format_time(max(first.start, second.start))[:10].replace("-", "")
            hashes = f"{first.sha256[:4]}{second.sha256[:4]}"
            yield Event(
                id=f"{first.designator}-{second.designator}-{day}-eph-{hashes}".replace(" ", "-"),
                anchor=Anchor(pair.key),
                designators=(first.designator, second.designator),
                ephemerides=pair,
                superseded=is_newer and is_compared and covered,
                caveats=(_superseded(is_compared),) if is_newer else (),
            )


def _shared_span(first: StoredEphemeris, second: StoredEphemeris) -> tuple[float, float]:
    return max(first.start, second.start), min(first.stop, second.stop)


def _of_its_time(rows: Sequence[StoredEphemeris], old: StoredEphemeris) -> list[StoredEphemeris]:
    """A file for other days says nothing of these."""
    return [row for row in rows if row.start < old.stop and old.start < row.stop]


def _existed(until: float, *rows: StoredEphemeris) -> bool:
    """A file without a creation date is in every replay, so that its risk is never hidden."""
    return all(row.created is None or row.created <= until for row in rows)


def _superseded(compared: bool) -> Caveat:
    advice = "It has an event of its own." if compared else "It has not been compared: do so."
    text = f"A newer ephemeris of one of these objects is stored. {advice}"
    return Caveat("newer-ephemeris-stored", text, doubt=not compared)
