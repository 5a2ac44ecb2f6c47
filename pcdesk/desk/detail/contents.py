"""Loads what an event's files say: its messages, the evidence step by step, and its geometry."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.detail.event_detail import EventContents, EvidenceStep, MessageDetail
from pcdesk.desk.events.event import Event
from pcdesk.desk.events.series import Series, evidence_entries
from pcdesk.desk.events.stored_messages import (
    StoredMessages,
    conjunction_of,
    evidence_samples,
    objects_of,
)
from pcdesk.desk.pc.data_quality import checks
from pcdesk.desk.pc.message_pc import message_risk
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.engine.arrays import Array
from pcdesk.engine.conjunction import Conjunction
from pcdesk.engine.evidence.jump import same_orbit
from pcdesk.engine.evidence.results import EventMessage, ScaledPc
from pcdesk.engine.evidence.scaled_pc import scaled_pc
from pcdesk.engine.evidence.sequence import usable_pass
from pcdesk.engine.evidence.weigh import weigh_on_each_arrival
from pcdesk.engine.orbit.frames import rtn_axes
from pcdesk.engine.orbit.shape import orbit_shape
from pcdesk.engine.progress import Progress
from pcdesk.engine.rate.rescaled import valid_sensitivity
from pcdesk.engine.rate.valid_plane import valid_pass, valid_plane
from pcdesk.formats.message import Message
from pcdesk.store.database import Database
from pcdesk.store.messages import InputFile, input_files, originals


def load_contents(
    database: Database, assessment: Assessment, conditions: Conditions, progress: Progress
) -> EventContents:
    pair, eph_pc = assessment.event.ephemerides, assessment.results.eph_pc
    if assessment.series is not None:
        contents = _from_messages(database, assessment, conditions, progress)
    elif pair is not None and eph_pc is not None:
        nearest = min(eph_pc.encounters, key=lambda e: abs(e.tca - assessment.tca), default=None)
        contents = EventContents(
            files=tuple(InputFile(row.file, row.sha256) for row in (pair.primary, pair.secondary)),
            conjunction=None if nearest is None else nearest.conjunction,
        )
    else:
        return EventContents()
    conjunction, radius = contents.conjunction, assessment.pc_result.radius
    if conjunction is None or radius is None:
        return contents
    now = valid_pass(conjunction, radius.metres)
    # One state of a slow encounter between ephemerides does not give that encounter's Pc.
    can_vary = now.pc is not None and (now.plane is not None or eph_pc is None)
    return replace(
        contents,
        plane=now.plane,
        plane_is_effective=now.effective,
        orbits=(orbit_shape(conjunction.primary.state), orbit_shape(conjunction.secondary.state)),
        sensitivity=valid_sensitivity(conjunction, now, radius.metres) if can_vary else None,
    )


def _from_messages(
    database: Database, assessment: Assessment, conditions: Conditions, progress: Progress
) -> EventContents:
    assert assessment.series is not None
    assert assessment.evidence_series is not None
    event, all_series = assessment.event, assessment.event.series()
    ids = [entry.id for entry in event.entries]
    messages, files = StoredMessages(originals(database, ids)), input_files(database, ids)
    details = {}
    for series in all_series.values():
        for entry_id, detail in _message_details(series, messages, files, event, conditions):
            progress.check()
            details[entry_id] = detail
    last = details[all_series[assessment.series.id].entries[-1].id]
    weighed = evidence_entries(all_series[assessment.evidence_series.id], all_series.values())
    arrivals = [details[entry.id] for entry in weighed if entry.has_states]
    radius, steps = assessment.evidence_series.pc_result.radius, []
    if radius is not None:
        samples = evidence_samples((arrival.message for arrival in arrivals), assessment.satellite)
        each = weigh_on_each_arrival(samples, radius.metres, conditions.settings.evidence)
        so_far = defaultdict(list)
        for arrival, sample, evidence in zip(arrivals, samples, each, strict=True):
            progress.check()
            so_far[arrival.series.id].append(sample)
            scaled = _scaled_on_arrival(so_far[arrival.series.id], radius.metres, conditions)
            steps.append(EvidenceStep(arrival=arrival, evidence=evidence, scaled=scaled))
    return EventContents(
        files=tuple(dict.fromkeys(files[i] for i in ids)),
        messages=tuple(details[i] for i in ids),
        last=last,
        steps=tuple(steps),
        conjunction=last.conjunction,
    )


def _scaled_on_arrival(
    series_so_far: Sequence[EventMessage], hbr_m: float, conditions: Conditions
) -> ScaledPc | None:
    """None if the newest message gives none, though an earlier one does."""
    if usable_pass(series_so_far[-1], hbr_m) is None:
        return None
    return scaled_pc(series_so_far, hbr_m, conditions.settings.evidence)


def _message_details(
    series: Series,
    messages: StoredMessages,
    files: Mapping[int, InputFile],
    event: Event,
    conditions: Conditions,
) -> Iterator[tuple[int, MessageDetail]]:
    primary, previous = event.designators[0], None
    for entry in (*series.left_out, *series.entries):
        message = messages[entry.id]
        result = message_risk(message, event.user_hbr_m(conditions), settings=conditions.settings)
        conjunction, objects = conjunction_of(message, primary), objects_of(message, primary)
        first = int(message.primary is not objects[0])
        radius = result.radius
        detail = MessageDetail(
            message=message,
            entry=entry,
            file=files[entry.id],
            series=series,
            left_out=entry in series.left_out,
            pc_result=result,
            objects=objects,
            conjunction=conjunction,
            plane=valid_plane(conjunction, radius.metres) if conjunction and radius else None,
            miss_rtn_m=conjunction.miss_rtn_m() if conjunction else None,
            sigma_rtn_m=_sigma_rtn(conjunction) if conjunction else None,
            fresh=_fresh_orbits(message, previous, primary),
            checks=(checks(message, first, previous), checks(message, 1 - first, previous)),
        )
        yield entry.id, detail
        previous = message


def _fresh_orbits(message: Message, previous: Message | None, primary: str) -> tuple[bool, bool]:
    """Whether each object has a new orbit, by its fit statistics or by its state."""
    if previous is None:
        return True, True
    pairs = zip(objects_of(previous, primary), objects_of(message, primary), strict=True)
    first, second = (before.orbit_key != now.orbit_key for before, now in pairs)
    old, new = conjunction_of(previous, primary), conjunction_of(message, primary)
    if old is None or new is None:
        return first, second
    return (
        first or not same_orbit(old.primary, old.tca, new.primary, new.tca),
        second or not same_orbit(old.secondary, old.tca, new.secondary, new.tca),
    )


def _sigma_rtn(conjunction: Conjunction) -> Array | None:
    first, second = conjunction.primary, conjunction.secondary
    if first.cov is None or second.cov is None:
        return None
    axes = rtn_axes(first.state)
    return np.sqrt(np.maximum(np.diag(axes @ (first.cov + second.cov)[:3, :3] @ axes.T), 0.0))
