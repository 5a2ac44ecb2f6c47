"""The events in a database, each with what the operator has put down about it."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from pcdesk.desk.decisions import Decision
from pcdesk.desk.grouping import Event, events_of
from pcdesk.desk.notes import Anchor, EventNote, load_notes, note_of
from pcdesk.desk.settings import Settings
from pcdesk.engine.orbit.time import format_time, now
from pcdesk.engine.progress import right_of_way
from pcdesk.engine.sampling.result import Estimate
from pcdesk.store import ephemerides, messages, records, results
from pcdesk.store.database import Database
from pcdesk.store.ephemerides import Screening
from pcdesk.store.record_formats import DECISION, SAMPLING

VERIFICATION = "verification"


@dataclass(frozen=True, slots=True, kw_only=True)
class Outlook:
    """How the desk is being looked at."""

    settings: Settings = field(default_factory=Settings)
    as_of: float | None = None  # replay the desk as it stood then
    hbr_m: float | None = None  # one combined radius for every event
    archived: bool = False  # include archived events

    def groundwork(self) -> object:
        """All that the events and their findings depend on; the rest only changes the verdicts."""
        settings = self.settings
        radii = {key: own.radius_m for key, own in settings.objects.items() if own.radius_m}
        computing = (settings.default_hbr_m, settings.shared_drag, settings.evidence, radii)
        return self.as_of, self.hbr_m, self.archived, settings.window_min, computing

    def clock(self) -> float:
        return now() if self.as_of is None else self.as_of


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Verification:
    """A sampled Pc, and what it was sampled for."""

    at: float
    subject: str  # the digest of the message, or the pair of ephemerides
    hbr_m: float
    estimate: Estimate


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Case:
    id: str
    source: Event | Screening
    anchor: Anchor
    note: EventNote
    decisions: tuple[Decision, ...]  # oldest first
    verification: Verification | None

    @property
    def message_count(self) -> int:
        return len(self.source.entries) if isinstance(self.source, Event) else 0

    @property
    def archived(self) -> bool:
        """A new message brings an event back from the archive."""
        count = self.note.archived_with
        return count is not None and self.message_count <= count

    def hbr_m(self, outlook: Outlook) -> float | None:
        return outlook.hbr_m or self.note.hbr_m

    def key(self, outlook: Outlook) -> str:
        """Changes exactly when the findings would."""
        settings, source = outlook.settings, self.source
        if isinstance(source, Event):
            objects = source.pair.split("|")
            inputs: object = (
                [entry.digest for entry in source.entries],
                self.note.series,
                settings.shared_drag,
                settings.evidence,
            )
        else:
            objects = [source.primary.designator, source.secondary.designator]
            inputs = (source.pair, source.shape_json, objects)
        radii = [settings.of(designator).radius_m for designator in objects]
        return results.key_of(inputs, self.hbr_m(outlook), radii, settings.default_hbr_m)


def cases(
    database: Database, outlook: Outlook, pairs: Collection[str] | None = None
) -> Iterator[Case]:
    """Every event, or those of some pairs of objects."""
    until = math.inf if outlook.as_of is None else outlook.as_of
    notes, decisions = load_notes(database), records.decisions(database)
    verifications = records.notes(database, VERIFICATION)
    for case_id, source, anchor in _sources(database, outlook, pairs):
        right_of_way.give()
        verified = [
            one for one in anchor.pick(verifications, Verification, SAMPLING) if one.at <= until
        ]
        case = Case(
            id=case_id,
            source=source,
            anchor=anchor,
            note=note_of(anchor, notes),
            decisions=tuple(
                one for one in anchor.pick(decisions, Decision, DECISION) if one.at <= until
            ),
            verification=verified[-1] if verified else None,
        )
        if outlook.archived or outlook.as_of is not None or not case.archived:
            yield case


def _sources(
    database: Database, outlook: Outlook, pairs: Collection[str] | None
) -> Iterator[tuple[str, Event | Screening, Anchor]]:
    window_s = outlook.settings.window_s
    for entries in messages.by_pair(database, pairs, outlook.as_of):
        for event in events_of(entries, window_s):
            yield event.id, event, Anchor(event.pair, *event.tca_range, margin_s=window_s / 2)
    for screening in ephemerides.screenings(database):
        first, second = screening.primary, screening.secondary
        created = max(first.created or first.start, second.created or second.start)
        if (pairs is None or screening.pair in pairs) and (
            outlook.as_of is None or created <= outlook.as_of
        ):
            day = format_time(max(first.start, second.start))[:10].replace("-", "")
            files = f"{first.sha256[:4]}{second.sha256[:4]}"
            name = f"{first.designator}-{second.designator}-{day}-eph-{files}".replace(" ", "-")
            yield name, screening, Anchor(screening.pair)
