"""A second opinion on an event, by sampling."""

from collections.abc import Callable
from dataclasses import replace

from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.events.event import SampledPc
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit.forces.model import UNKNOWN_AREA
from pcdesk.engine.orbit.time import now
from pcdesk.engine.progress import Progress, Runner, run_serially
from pcdesk.engine.sampling.estimate import estimate_pc
from pcdesk.engine.sampling.options import SamplingOptions
from pcdesk.engine.sampling.problem import from_conjunction
from pcdesk.engine.sampling.result import Estimate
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
    """Sample the event, and store the outcome with it."""
    assessment, contents = detail.assessment, detail.contents
    event, radius = assessment.event, assessment.pc_result.radius
    if contents.conjunction is None or radius is None:
        raise UnusableValue("This event has no states, so it cannot be sampled.")
    areas = UNKNOWN_AREA, UNKNOWN_AREA
    if contents.last is not None:
        areas = contents.last.objects[0].area_to_mass, contents.last.objects[1].area_to_mass
    problem = from_conjunction(contents.conjunction, radius.metres, area_to_mass=areas)
    estimate = estimate_pc(problem, options, progress=progress, runner=runner, on_update=on_update)
    if event.ephemerides:
        text = "Only the encounter that the list counts down to was sampled, and as a sphere."
        scope = Caveat("one-encounter-sampled", text)
        estimate = replace(estimate, caveats=(*estimate.caveats, scope))
    data_id = event.data_id(assessment.series.id if assessment.series else None)
    sampled = SampledPc(at=now(), data_id=data_id, hbr_m=radius.metres, estimate=estimate)
    records.put_on_events(database, SAMPLING_KIND, [event.anchor.row(sampled, SAMPLING)])
    return sampled
