"""What a command or a script asks of a burn: one trial, one of the options, or the trade space."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.burns.plan import BurnStudy, Option, plan_for
from pcdesk.desk.burns.study import BurnPlanner
from pcdesk.desk.events.burn_plan import BurnPlan
from pcdesk.engine.errors import require
from pcdesk.engine.progress import Runner

OPTIONS = {option.replace(" ", "-"): option for option in Option}


@dataclass(frozen=True, slots=True, kw_only=True)
class BurnRequest:
    lead_s: float | None
    dv_rtn_mps: Sequence[float] | None
    option: str | None
    target_pc: float | None
    direction: str
    max_dv_mps: float | None
    max_lead_s: float | None
    together: bool
    every_message: bool
    # For these three, None takes the thruster of the settings.
    magnitude_error: float | None
    pointing_error_deg: float | None
    acceleration_mps2: float | None

    def __post_init__(self) -> None:
        lead_s, dv, option = self.lead_s, self.dv_rtn_mps, self.option
        require((lead_s is None) == (dv is None), "A burn's lead and its Δv go together.")
        require(not option or dv is None, "An option and a Δv each name a burn, so give only one.")
        require(option in (None, *OPTIONS), f"An option is one of {', '.join(OPTIONS)}.")
        require(lead_s is None or 0 <= lead_s < math.inf, "A burn's lead is a time from 0 s up.")
        is_vector = dv is None or (len(dv) == 3 and all(map(math.isfinite, dv)))
        require(is_vector, "A Δv is three numbers: R, T and N, in m/s.")
        is_lead = self.max_lead_s is None or 0 < self.max_lead_s < math.inf
        require(is_lead, "The greatest lead lies above 0 s.")

    def plan(self, assessment: Assessment) -> BurnPlan:
        thruster = {
            "magnitude_error": self.magnitude_error,
            "pointing_error_deg": self.pointing_error_deg,
            "acceleration_mps2": self.acceleration_mps2,
        }
        given = {name: value for name, value in thruster.items() if value is not None}
        return plan_for(
            assessment,
            max_lead_s=self.max_lead_s,
            target_pc=self.target_pc,
            direction=self.direction,
            together=self.together,
            every_message=self.every_message,
            max_dv_mps=self.max_dv_mps,
            model=replace(assessment.settings.thruster, **given),
        )

    def study(self, planner: BurnPlanner, plan: BurnPlan, runner: Runner) -> BurnStudy:
        if self.lead_s is not None and self.dv_rtn_mps is not None:
            radial, along, cross = map(float, self.dv_rtn_mps)
            burn = plan.model.burn(planner.assessment.tca - self.lead_s, (radial, along, cross))
            return planner.with_outcome(BurnStudy(plan=plan), burn)
        study = planner.study(plan, runner)
        if self.option is None:
            return study
        require(OPTIONS[self.option] in study.options, f"This event has no option {self.option}.")
        return planner.showing(study, study.options[OPTIONS[self.option]])
