"""The three practices compared on events whose outcome is known."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from pcdesk.engine.caveat import Caveat
from pcdesk.engine.errors import require
from pcdesk.engine.evidence.classify import NO_ACTION_CLASSES, RECOMMENDATIONS, classify
from pcdesk.engine.evidence.other_practices import cnes_verdict, last_message_verdict
from pcdesk.engine.evidence.parameters import Criteria, EvidenceParameters
from pcdesk.engine.evidence.results import EventMessage
from pcdesk.engine.evidence.scaled_pc import scaled_pc
from pcdesk.engine.evidence.weigh import weigh_evidence, weigh_on_each_arrival
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.plane.probability import plane_pc
from pcdesk.engine.progress import Progress
from pcdesk.engine.synthetic.known_outcomes import SEED, simulate_event
from pcdesk.formats.kelvins import KelvinsRow, read_kelvins

PRACTICES = ("Last message", "CNES scaled Pc", "CNES with geometric caution", "Dempster-Shafer")
_PARAMETERS, _CRITERIA = EvidenceParameters(), Criteria()  # the defaults are the paper's
_SIMULATED_DECISION_DAYS = 1.0  # ESA's usual go or no-go
_KELVINS_DECISION_DAYS, _KELVINS_OUTCOME_DAYS = 2.0, 1.0  # as in the challenge


@dataclass(frozen=True, slots=True, kw_only=True)
class Score:
    practice: str
    missed: int  # collisions for which it raised no alarm
    false_alarms: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Evaluation:
    truth: str  # what counts as a collision, in a sentence
    decision_days: float  # each practice decides this long before TCA, on the messages until then
    events: int
    collisions: int
    messages: int  # until the decisions
    scores: tuple[Score, ...]  # in the order of PRACTICES
    # How many events are in each class from 0 to 5 at the decision.
    classes_of_collisions: tuple[int, ...]
    classes_of_others: tuple[int, ...]
    # The collisions, classified again as each message arrived: how often, and how often as 4 or 5.
    collision_updates: int
    collision_updates_cleared: int
    skipped: int = 0
    caveats: tuple[Caveat, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class _KnownEvent:
    samples: Sequence[EventMessage]  # oldest first
    hbr_m: float
    collision: bool


def evaluate_simulated(
    events: int = 500,
    seed: int = SEED,
    understate: float = 1.0,
    progress: Progress | None = None,
    *,
    exact_velocity: bool = False,
) -> Evaluation:
    """Scores the practices on the paper's synthetic database, each σ divided by `understate`."""
    require(events >= 1, f"the number of events must be 1 or more, but is {events}")
    simulated = (
        simulate_event(index, seed, understate=understate, exact_velocity=exact_velocity)
        for index in range(events)
    )
    known_events = (
        _KnownEvent(samples=e.samples, hbr_m=e.hbr_m, collision=e.collision) for e in simulated
    )
    truth = "A collision is a true miss distance below the hard-body radius."
    return _evaluate(known_events, events, truth, _SIMULATED_DECISION_DAYS, progress)


def evaluate_kelvins(path: Path | str, progress: Progress | None = None) -> Evaluation:
    """Scores them on ESA's Kelvins set. No event in it collided, so the last Pc stands in."""
    if progress is not None:
        progress.report("Reading the table")
    events = read_kelvins(path)
    known_events = (_kelvins_event(rows) for rows in events.values())
    truth = (
        f"A collision stands for a reported Pc of {_CRITERIA.pc0:g} or more in the last message, "
        "which must come within a day of TCA."
    )
    return _evaluate(known_events, len(events), truth, _KELVINS_DECISION_DAYS, progress)


def _kelvins_event(rows: Sequence[KelvinsRow]) -> _KnownEvent | None:
    rows = [row for row in rows if row.time_to_tca_s >= 0.0]
    radii_m = [row.hbr_m for row in rows if row.hbr_m]
    if not radii_m or rows[-1].time_to_tca_s > _KELVINS_OUTCOME_DAYS * DAY_S:
        return None
    if rows[-1].log10_risk is None:
        return None
    return _KnownEvent(
        samples=[EventMessage(row.time_to_tca_s, row.conjunction, "") for row in rows],
        hbr_m=radii_m[-1],
        collision=rows[-1].log10_risk >= math.log10(_CRITERIA.pc0),
    )


def _evaluate(
    known_events: Iterable[_KnownEvent | None],
    total: int,
    truth: str,
    days: float,
    progress: Progress | None,
) -> Evaluation:
    classes: Counter[tuple[bool, int]] = Counter()
    errors: Counter[tuple[bool, str]] = Counter()
    updates: list[int] = []
    messages = skipped = 0
    for count, event in enumerate(known_events, 1):
        if progress is not None:
            progress.report("Comparing the practices", count, total)
        known = [s for s in event.samples if s.time_to_tca_s >= days * DAY_S] if event else []
        dst_class = _class(known, event.hbr_m, days * DAY_S) if event else None
        if event is None or dst_class is None:
            skipped += 1
            continue
        alarms = _other_alarms(known, event.hbr_m, days * DAY_S)
        for name, alarm in zip(
            PRACTICES, (*alarms, dst_class not in NO_ACTION_CLASSES), strict=True
        ):
            errors[event.collision, name] += alarm != event.collision
        classes[event.collision, dst_class] += 1
        messages += len(known)
        if event.collision:
            updates += _class_history(event)
    left_out = (
        f"Events left out: {skipped}. They have no known outcome, no radius, or no message "
        "with both covariances before the decision."
    )
    return Evaluation(
        truth=truth,
        decision_days=days,
        events=classes.total(),
        collisions=sum(classes[True, number] for number in RECOMMENDATIONS),
        messages=messages,
        scores=tuple(
            Score(practice=name, missed=errors[True, name], false_alarms=errors[False, name])
            for name in PRACTICES
        ),
        classes_of_collisions=tuple(classes[True, number] for number in RECOMMENDATIONS),
        classes_of_others=tuple(classes[False, number] for number in RECOMMENDATIONS),
        collision_updates=len(updates),
        collision_updates_cleared=sum(number in NO_ACTION_CLASSES for number in updates),
        skipped=skipped,
        caveats=(Caveat("events-left-out", left_out),) if skipped else (),
    )


def _class(samples: Sequence[EventMessage], hbr_m: float, time_to_tca_s: float) -> int | None:
    evidence = weigh_evidence(samples, hbr_m, _PARAMETERS)
    return None if evidence is None else classify(evidence, time_to_tca_s, _CRITERIA).dst_class


def _class_history(event: _KnownEvent) -> list[int]:
    each = weigh_on_each_arrival(event.samples, event.hbr_m, _PARAMETERS)
    return [
        classify(evidence, sample.time_to_tca_s, _CRITERIA).dst_class
        for sample, evidence in zip(event.samples, each, strict=True)
        if evidence is not None
    ]


def _other_alarms(
    samples: Sequence[EventMessage], hbr_m: float, time_to_tca_s: float
) -> tuple[bool, bool, bool]:
    last = samples[-1].conjunction
    miss_rtn_m = last.miss_rtn_m()
    scaled = scaled_pc(samples, hbr_m, _PARAMETERS)
    cnes = cnes_verdict(None if scaled is None else scaled.pc, miss_rtn_m, time_to_tca_s, _CRITERIA)
    plain = last_message_verdict(plane_pc(last, hbr_m).pc, time_to_tca_s, _CRITERIA)
    return plain.act, cnes.act, cnes.act or cnes.caution
