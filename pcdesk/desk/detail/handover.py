"""The open events as one shift left them, and what has changed since."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.event_caveats import is_uncertain
from pcdesk.desk.assess.ranking import open_action
from pcdesk.desk.assess.wording import pc_of, status_text
from pcdesk.desk.events.history_cut import reaching_back
from pcdesk.desk.policy.actions import Action
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.desk.policy.levels import Level
from pcdesk.desk.policy.policy_log import PolicyChange, policy_changes
from pcdesk.desk.policy.texts import brief_pc, counted, day_and_time
from pcdesk.store import codec, records
from pcdesk.store.database import DamagedRow, Database
from pcdesk.store.record_formats import HANDOVER, HANDOVER_KEY

_MOVED_S = 300.0  # a TCA, and with it a deadline, shifts by seconds from message to message


@dataclass(frozen=True, slots=True, kw_only=True)
class HandedOver:
    """One open event."""

    event: str
    pair: str
    title: str
    tca: float
    deadline: float
    action: Action
    level: Level
    pc: float | None
    uncertain: bool
    message_count: int
    burn: str  # its id, its state and how it stands; empty without one


@dataclass(frozen=True, slots=True, kw_only=True)
class Handover:
    at: float
    events: tuple[HandedOver, ...]


class Change(NamedTuple):
    title: str
    tca: float
    words: str
    is_worse: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class News:
    """What has changed since the last handover."""

    since: float | None = None
    why_unknown: str = ""  # given when there is nothing to compare with
    changes: Sequence[Change] = ()  # those for the worse first, and otherwise by rank
    policy: Sequence[PolicyChange] = ()


def why_no_record(database: Database, conditions: Conditions) -> str | None:
    """Only the desk as it really stands is handed over."""
    if not database.durable:
        return "This report is made from files, so there is no earlier handover to compare with."
    if conditions.as_of is not None:
        return "A replay is not compared with the last handover."
    if conditions.hbr_m is not None:
        return "One radius was set for all events, so they are not compared with the last handover."
    return None


def handover_of(events: Iterable[Assessment], at: float) -> Handover:
    return Handover(at=at, events=tuple(filter(None, map(_handed_over, events))))


def save_handover(database: Database, handover: Handover) -> None:
    records.put_setting(database, HANDOVER_KEY, codec.encode(handover, HANDOVER))


def back_to_last_handover(database: Database, conditions: Conditions) -> Conditions:
    """A handover must tell what became of each event since the last, however long ago that was."""
    with suppress(DamagedRow):  # the news says so
        if (last := _last_handover(database)) is not None:
            earliest = min([last.at, *(entry.tca for entry in last.events)])
            return reaching_back(conditions, earliest - conditions.settings.window_s)
    return conditions


def _last_handover(database: Database) -> Handover | None:
    text = records.setting(database, HANDOVER_KEY)
    return None if text is None else codec.decode(text, Handover, HANDOVER)


def load_news(
    database: Database, events: Sequence[Assessment], conditions: Conditions, *, whole_desk: bool
) -> News:
    if why := why_no_record(database, conditions):
        return News(why_unknown=why)
    try:
        if (last := _last_handover(database)) is None:
            return News(why_unknown="This is the first handover from this database.")
    except DamagedRow:
        return News(why_unknown="The last handover's record is damaged, so this is not known.")
    changes = _changes(last, events, conditions.settings.window_s, whole_desk)
    return News(
        since=last.at,
        changes=sorted(changes, key=lambda change: not change.is_worse),
        policy=[change for change in policy_changes(database) if change.at > last.at],
    )


def _handed_over(assessment: Assessment) -> HandedOver | None:
    if (action := open_action(assessment)) is None:
        return None
    burn, standing, words = assessment.event.burn, assessment.standing, ""
    if burn is not None and standing is not None:
        words = f"Burn {burn.id} is {burn.state}, and {standing.judgement.leaves}."
        words += f" {standing.screening}"
    return HandedOver(
        event=assessment.id,
        pair=assessment.event.anchor.pair,
        title=assessment.title,
        tca=assessment.tca,
        deadline=assessment.deadline,
        action=action,
        level=assessment.level,
        pc=assessment.pc_result.pc,
        uncertain=is_uncertain(assessment),
        message_count=assessment.event.message_count,
        burn=words,
    )


def _changes(
    last: Handover, events: Sequence[Assessment], window_s: float, whole_desk: bool
) -> Iterator[Change]:
    unmatched = defaultdict(list)
    for entry in last.events:
        unmatched[entry.pair].append(entry)
    for assessment in events:
        then = _take_match(unmatched[assessment.event.anchor.pair], assessment, window_s)
        now, logged = _handed_over(assessment), _logged_since(assessment, last.at)
        if then and now:
            words = list(_differences(then, now))
            worse = now.action.is_graver_than(then.action) or now.level.is_worse_than(then.level)
        elif now:
            words = [f"Newly open: {now.action.label}, with Pc {pc_of(assessment)}."]
            worse = now.action.needs_decision
        elif then:
            words = [f"No longer open: {status_text(assessment).lower()}. {_stood(then)}"]
            worse = False
        else:
            words, worse = [f"{status_text(assessment)}."] if logged else [], False
        if words or logged:
            yield Change(assessment.title, assessment.tca, " ".join(words + logged), worse)
    for then in (entry for of_pair in unmatched.values() for entry in of_pair if whole_desk):
        gone = "No longer listed: it was archived, removed or merged with another event."
        yield Change(then.title, then.tca, f"{gone} {_stood(then)}")


def _take_match(
    of_pair: list[HandedOver], assessment: Assessment, window_s: float
) -> HandedOver | None:
    """An event's id can change with its messages, so its TCA will do too."""
    for entry in of_pair:
        if entry.event == assessment.id or abs(entry.tca - assessment.tca) <= window_s / 2:
            of_pair.remove(entry)
            return entry
    return None


def _stood(then: HandedOver) -> str:
    return f"It stood at “{then.action.label}”, with Pc {brief_pc(then.pc)}."


def _differences(then: HandedOver, now: HandedOver) -> Iterator[str]:
    if now.action is not then.action:
        yield f"From “{then.action.label}” to “{now.action.label}”."
    if (added := now.message_count - then.message_count) > 0:
        yield f"{counted(added, 'new message')}."
    before, after = (f"{brief_pc(each.pc)} ({each.level})" for each in (then, now))
    if before != after:
        yield f"Pc went from {before} to {after}."
    if now.uncertain != then.uncertain:
        yield "It now has a doubt." if now.uncertain else "It no longer has a doubt."
    if abs(now.deadline - then.deadline) >= _MOVED_S:
        before, after = day_and_time(then.deadline), day_and_time(now.deadline)
        yield f"The deadline moved from {before} to {after} UTC."
    if now.burn != then.burn:
        yield now.burn or "It no longer has a burn."


def _logged_since(assessment: Assessment, since: float) -> list[str]:
    entries = [entry for entry in assessment.event.decisions if entry.at > since]
    if not entries:
        return []
    lead = "Logged" if len(entries) == 1 else f"The last of {len(entries)} log entries,"
    return [f"{lead} by {entries[-1].who}: {entries[-1].decision}"]
