"""Loads what an event's files say: its messages, the evidence step by step, and its geometry."""

from collections.abc import Iterator, Mapping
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
from pcdesk.engine.evidence.weigh import weigh_evidence
from pcdesk.engine.orbit.frames import rtn_axes
from pcdesk.engine.orbit.shape import orbit_shape
from pcdesk.engine.plane.probability import plane_pc
from pcdesk.engine.plane.sensitivity import sensitivity
from pcdesk.engine.progress import Progress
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
    flat = plane_pc(conjunction, radius.metres)
    plane = flat.plane
    return replace(
        contents,
        plane=plane,
        orbits=(orbit_shape(conjunction.primary.state), orbit_shape(conjunction.secondary.state)),
        sensitivity=sensitivity(plane, radius.metres) if plane and flat.pc is not None else None,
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
        for count, arrival in enumerate(arrivals, 1):
            progress.check()
            evidence = weigh_evidence(samples[:count], radius.metres, conditions.settings.evidence)
            steps.append(EvidenceStep(arrival=arrival, evidence=evidence))
    return EventContents(
        files=tuple(dict.fromkeys(files[i] for i in ids)),
        messages=tuple(details[i] for i in ids),
        last=last,
        steps=tuple(steps),
        conjunction=last.conjunction,
    )


def _message_details(
    series: Series,
    messages: StoredMessages,
    files: Mapping[int, InputFile],
    event: Event,
    conditions: Conditions,
) -> Iterator[tuple[int, MessageDetail]]:
    primary, previous = event.designators[0], None
    for entry in series.entries:
        message = messages[entry.id]
        result = message_risk(message, event.user_hbr_m(conditions), settings=conditions.settings)
        conjunction, objects = conjunction_of(message, primary), objects_of(message, primary)
        before = objects_of(previous, primary) if previous else None
        first = int(message.primary is not objects[0])
        fresh = [before is None or before[i].orbit_key != objects[i].orbit_key for i in (0, 1)]
        radius = result.radius
        detail = MessageDetail(
            message=message,
            file=files[entry.id],
            series=series,
            pc_result=result,
            objects=objects,
            conjunction=conjunction,
            plane=plane_pc(conjunction, radius.metres).plane if conjunction and radius else None,
            miss_rtn_m=conjunction.miss_rtn_m() if conjunction else None,
            sigma_rtn_m=_sigma_rtn(conjunction) if conjunction else None,
            fresh=(fresh[0], fresh[1]),
            checks=(checks(message, first, previous), checks(message, 1 - first, previous)),
        )
        yield entry.id, detail
        previous = message


def _sigma_rtn(conjunction: Conjunction) -> Array | None:
    first, second = conjunction.primary, conjunction.secondary
    if first.cov is None or second.cov is None:
        return None
    axes = rtn_axes(first.state)
    return np.sqrt(np.maximum(np.diag(axes @ (first.cov + second.cov)[:3, :3] @ axes.T), 0.0))
