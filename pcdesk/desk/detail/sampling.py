"""A second opinion on an event, by sampling."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.events.event import SampledPc
from pcdesk.desk.ingest.ephemeris_pairs import stored_shape
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit.forces.model import UNKNOWN_AREA
from pcdesk.engine.orbit.time import now
from pcdesk.engine.progress import Progress, Runner, run_serially
from pcdesk.engine.sampling.estimate import estimate_pc
from pcdesk.engine.sampling.options import SamplingOptions
from pcdesk.engine.sampling.problem import from_conjunction
from pcdesk.engine.sampling.result import Estimate
from pcdesk.engine.sampling.whole_span import estimate_span
from pcdesk.store import records
from pcdesk.store.database import Database
from pcdesk.store.record_formats import SAMPLING, SAMPLING_KIND


def sample_event(
    database: Database,
    detail: EventDetail,
    options: SamplingOptions,
    progress: Progress | None = None,
    runner: Runner = run_serially,
    on_update: Callable[[Estimate], None] | None = None,
) -> SampledPc:
    """Sample the event, or the whole span of an ephemeris pair, and store the outcome with it."""
    assessment, contents = detail.assessment, detail.contents
    event, radius = assessment.event, assessment.pc_result.radius
    if contents.conjunction is None or radius is None:
        raise UnusableValue("This event has no states, so it cannot be sampled.")
    areas = UNKNOWN_AREA, UNKNOWN_AREA
    if contents.last is not None:
        areas = contents.last.objects[0].area_to_mass, contents.last.objects[1].area_to_mass
    if (eph_pc := assessment.results.eph_pc) is not None:
        sample = partial(estimate_span, eph_pc, radius.metres)
    else:
        problem = from_conjunction(contents.conjunction, radius.metres, area_to_mass=areas)
        sample = partial(estimate_pc, problem)
    estimate = sample(options, progress=progress, runner=runner, on_update=on_update)
    if event.ephemerides and stored_shape(event.ephemerides):
        text = "The sphere around the shape was sampled, which overstates the risk."
        estimate = replace(estimate, caveats=(*estimate.caveats, Caveat("sphere-sampled", text)))
    data_id = event.data_id(assessment.series.id if assessment.series else None)
    sampled = SampledPc(at=now(), data_id=data_id, hbr_m=radius.metres, estimate=estimate)
    records.put_on_events(database, SAMPLING_KIND, [event.anchor.row(sampled, SAMPLING)])
    return sampled
