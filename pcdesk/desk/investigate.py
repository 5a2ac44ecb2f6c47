"""Builds an event's dossier: first what its messages say, then the slower curves."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pcdesk.desk.assessment import Assessment
from pcdesk.desk.cases import Outlook
from pcdesk.desk.dossier import Dossier, Step, Update
from pcdesk.desk.examine import Messages, evidence_entries, objects_of, oriented, samples_of
from pcdesk.desk.grouping import Event, Series, series_of
from pcdesk.desk.message_risk import message_risk, miss_rtn
from pcdesk.desk.quality import checks
from pcdesk.engine.arrays import Array
from pcdesk.engine.conjunction import Conjunction
from pcdesk.engine.evidence.weigh import weigh_evidence
from pcdesk.engine.orbit.frames import rtn_axes
from pcdesk.engine.orbit.shape import orbit_shape
from pcdesk.engine.plane.probability import plane_pc
from pcdesk.engine.plane.sensitivity import sensitivity
from pcdesk.engine.progress import Progress
from pcdesk.store import messages as stored
from pcdesk.store.database import Database


def investigate(
    database: Database,
    assessment: Assessment,
    outlook: Outlook,
    progress: Progress | None = None,
    others: Sequence[Assessment] = (),
) -> Iterator[Dossier]:
    """The dossier twice: at once without its curves, then whole.

    `others` are the events among which a planned burn's other effects are looked for.
    """
    progress = progress or Progress()
    dossier = open_dossier(database, assessment, outlook, progress)
    yield dossier
    # These load more kernels, which the first picture need not wait for.
    from pcdesk.desk.curves import with_curves
    from pcdesk.desk.planning import saved_planning

    dossier = with_curves(database, dossier, progress)
    planning = saved_planning(database, dossier, others, progress)
    yield replace(dossier, planning=planning, pending=False)


def open_dossier(
    database: Database, assessment: Assessment, outlook: Outlook, progress: Progress
) -> Dossier:
    source = assessment.case.source
    if assessment.findings.failed:
        return Dossier(assessment=assessment, outlook=outlook, files=())
    if isinstance(source, Event):
        dossier = _from_messages(database, assessment, source, outlook, progress)
    else:
        files = (
            stored.InputFile(row.file, row.sha256) for row in (source.primary, source.secondary)
        )
        found = assessment.findings.ephemeris
        encounters = found.encounters if found else ()
        nearest = min(encounters, key=lambda one: abs(one.tca - assessment.tca), default=None)
        dossier = Dossier(
            assessment=assessment,
            outlook=outlook,
            files=tuple(files),
            conjunction=None if nearest is None else nearest.conjunction,
        )
    return _with_geometry(dossier)


def _from_messages(
    database: Database, assessment: Assessment, event: Event, outlook: Outlook, progress: Progress
) -> Dossier:
    ids = [entry.id for entry in event.entries]
    messages, files = Messages(stored.originals(database, ids)), stored.input_files(database, ids)
    every = {series.label: series for series in series_of(event)}
    updates = {}
    for series in every.values():
        for entry_id, update in _updates(series, messages, files, assessment, outlook):
            progress.check()
            updates[entry_id] = update
    last = updates[every[assessment.series.label].entries[-1].id]
    weighed = evidence_entries(
        every[assessment.weighed.label], list(every.values()), assessment.case.note.series
    )
    usable = [updates[entry.id] for entry in weighed if entry.has_states]
    return Dossier(
        assessment=assessment,
        outlook=outlook,
        files=tuple(dict.fromkeys(files[i] for i in ids)),
        updates=tuple(updates[i] for i in ids),
        last=last,
        steps=tuple(_steps(usable, assessment, outlook, progress)),
        conjunction=last.conjunction,
    )


def _updates(
    series: Series,
    messages: Messages,
    files: dict[int, stored.InputFile],
    assessment: Assessment,
    outlook: Outlook,
) -> Iterator[tuple[int, Update]]:
    primary, previous = assessment.designators[0], None
    for entry in series.entries:
        message = messages[entry.id]
        risk = message_risk(message, assessment.case.hbr_m(outlook), settings=outlook.settings)
        conjunction, objects = oriented(message, primary), objects_of(message, primary)
        before = objects_of(previous, primary) if previous else None
        first = int(message.primary is not objects[0])
        fresh = [before is None or before[i].orbit_key != objects[i].orbit_key for i in (0, 1)]
        plane = plane_pc(conjunction, risk.radius.metres) if conjunction and risk.radius else None
        update = Update(
            message=message,
            file=files[entry.id],
            series=series.label,
            risk=risk,
            objects=objects,
            conjunction=conjunction,
            plane=plane.plane if plane else None,
            miss_rtn_m=miss_rtn(conjunction) if conjunction else None,
            sigma_rtn_m=_sigma_rtn(conjunction) if conjunction else None,
            fresh=(fresh[0], fresh[1]),
            checks=(checks(message, first, previous), checks(message, 1 - first, previous)),
        )
        yield entry.id, update
        previous = message


def _sigma_rtn(conjunction: Conjunction) -> Array | None:
    first, second = conjunction.primary, conjunction.secondary
    if first.cov is None or second.cov is None:
        return None
    axes = rtn_axes(first.state)
    return np.sqrt(np.maximum(np.diag(axes @ (first.cov + second.cov)[:3, :3] @ axes.T), 0.0))


def _steps(
    updates: Sequence[Update], assessment: Assessment, outlook: Outlook, progress: Progress
) -> Iterator[Step]:
    radius = assessment.weighed.risk.radius
    if radius is None:
        return
    samples = samples_of([update.message for update in updates], assessment.designators[0])
    for count, update in enumerate(updates, 1):
        progress.check()
        evidence = weigh_evidence(samples[:count], radius.metres, outlook.settings.evidence)
        yield Step(update=update, evidence=evidence)


def _with_geometry(dossier: Dossier) -> Dossier:
    conjunction, radius = dossier.conjunction, dossier.assessment.risk.radius
    if conjunction is None or radius is None:
        return dossier
    flat = plane_pc(conjunction, radius.metres)
    return replace(
        dossier,
        plane=flat.plane,
        orbits=(orbit_shape(conjunction.primary.state), orbit_shape(conjunction.secondary.state)),
        sensitivity=None if flat.pc is None else sensitivity(flat.plane, radius.metres),
    )
