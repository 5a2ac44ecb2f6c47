"""The two practices that the evidence method is compared with (Sánchez and others, §4.2)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pcdesk.engine.arrays import Array
from pcdesk.engine.evidence.classify import short_pc
from pcdesk.engine.evidence.parameters import Criteria
from pcdesk.engine.orbit.constants import DAY_S


@dataclass(frozen=True, slots=True)
class PracticeVerdict:
    act: bool  # the practice calls for work on a manoeuvre now
    words: str
    caution: bool = False  # it does not, but it does not clear the event either


def last_message_verdict(
    pc: float | None, time_to_tca_s: float, criteria: Criteria
) -> PracticeVerdict:
    """ESA's rule: the last message's Pc decides, once TCA is within T₁."""
    if pc is None:
        return PracticeVerdict(False, "No verdict: the last message gives no Pc.", caution=True)
    if pc < criteria.pc0:
        return PracticeVerdict(False, f"No action: the last Pc is below {short_pc(criteria.pc0)}.")
    reason = f"the last Pc is {short_pc(pc)}"
    if time_to_tca_s > criteria.t1_days * DAY_S:
        return PracticeVerdict(
            False, f"Escalate: {reason}, but it is too early to burn.", caution=True
        )
    return PracticeVerdict(True, f"Manoeuvre: {reason}.")


def cnes_verdict(
    scaled_pc: float | None,
    miss_rtn_m: Array | Sequence[float] | None,
    time_to_tca_s: float,
    criteria: Criteria,
) -> PracticeVerdict:
    """CNES's rule: the scaled Pc raises alerts, and below its thresholds geometry urges caution."""
    if scaled_pc is not None and scaled_pc >= criteria.cnes_orange:
        reason = f"the scaled Pc is {short_pc(scaled_pc)}"
        if time_to_tca_s > criteria.cnes_alert_days * DAY_S:
            return PracticeVerdict(
                False, f"Under study: {reason}, too early for an alert.", caution=True
            )
        level = "Red" if scaled_pc >= criteria.cnes_red else "Orange"
        return PracticeVerdict(True, f"{level} alert: {reason}.")
    reason = (
        "there is no scaled Pc"
        if scaled_pc is None
        else f"the scaled Pc is below {short_pc(criteria.cnes_orange)}"
    )
    close = None if miss_rtn_m is None else _close_geometry(miss_rtn_m, criteria)
    if close:
        return PracticeVerdict(False, f"Caution: {close}; {reason}.", caution=True)
    if scaled_pc is None:
        return PracticeVerdict(False, f"No verdict: {reason}.", caution=True)
    return PracticeVerdict(False, f"No action: {reason}.")


def _close_geometry(miss_rtn_m: Array | Sequence[float], criteria: Criteria) -> str | None:
    distance_m, radial_m = math.hypot(*miss_rtn_m), abs(miss_rtn_m[0])
    if distance_m < criteria.cnes_miss_m:
        return f"the miss distance is only {distance_m:.0f} m"
    if radial_m < criteria.cnes_radial_m:
        return f"the radial distance is only {radial_m:.0f} m"
    return None
