"""An event's risk against time, from a message or from two ephemerides."""

import numpy as np

from pcdesk.desk.assess.from_ephemerides import ephemerides_of, stored_task
from pcdesk.desk.detail.event_detail import EventDetail, RiskCurves
from pcdesk.desk.pc.message_pc import message_risk
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.engine.curves import InstantCurve, RateCurve
from pcdesk.engine.ephemeris.curves import ephemeris_curves
from pcdesk.engine.ephemeris.result import riskiest_first
from pcdesk.engine.instant.curve import instant_curve
from pcdesk.engine.progress import Progress
from pcdesk.engine.rate.curve import rate_curve
from pcdesk.store.database import Database


def risk_curves(
    database: Database, detail: EventDetail, conditions: Conditions, progress: Progress
) -> RiskCurves:
    assessment, last = detail.assessment, detail.contents.last
    radius = assessment.pc_result.radius
    if assessment.results.eph_pc is not None:
        return _from_ephemerides(database, detail, conditions, progress)
    if last is None or last.conjunction is None or radius is None:
        return RiskCurves()
    progress.report("Computing the collision rate")
    hbr_m = assessment.event.user_hbr_m(conditions)
    all_methods = message_risk(last.message, hbr_m, "all", conditions.settings)
    rate = rate_curve(last.conjunction, radius.metres)
    progress.report("Computing the instantaneous Pc")
    instant = instant_curve(last.conjunction, radius.metres, progress=progress)
    return RiskCurves(rate=rate, instant=instant, all_methods=all_methods)


def _from_ephemerides(
    database: Database, detail: EventDetail, conditions: Conditions, progress: Progress
) -> RiskCurves:
    assessment, conjunction = detail.assessment, detail.contents.conjunction
    eph_pc, radius = assessment.results.eph_pc, assessment.pc_result.radius
    assert eph_pc is not None
    assert radius is not None
    progress.report("Computing the risk along the ephemerides")
    task = stored_task(database, assessment.event, conditions)
    both = ephemerides_of(task)
    shape = task.shape.shape() if task.shape else None
    curves = ephemeris_curves(*both, eph_pc, radius.metres, shape=shape, progress=progress)
    zero = conjunction.tca if conjunction else assessment.tca
    t_s, p = curves.times - zero, curves.instantaneous_pc
    peak = int(np.nanargmax(p)) if np.isfinite(p).any() else None
    why_absent = tuple(c for c in eph_pc.caveats if c.doubt) if eph_pc.nc is None else ()
    return RiskCurves(
        rate=RateCurve(
            t_s=t_s,
            rate_per_s=curves.rate_per_s,
            cumulative=curves.cumulative,
            pc_min=curves.cumulative_pc_min,
            pc_max=curves.cumulative_pc_max,
            distance_m=curves.distance_m,
            mahalanobis=curves.mahalanobis,
            nc=eph_pc.nc,
            caveats=why_absent,
        ),
        instant=InstantCurve(
            t_s=t_s,
            p=p,
            peak=None if peak is None else float(p[peak]),
            peak_t_s=None if peak is None else float(t_s[peak]),
            method="from the interpolated ephemerides",
            caveats=why_absent,
        ),
        encounters_s=tuple(
            (encounter.start - zero, encounter.stop - zero)
            for encounter in riskiest_first(eph_pc.encounters)
        ),
    )
