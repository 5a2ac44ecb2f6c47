"""Compares a sampled Pc with the analytic one of the same stretch of time."""

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.policy.texts import pc_text
from pcdesk.engine.sampling.result import Estimate


def analytic_pc(assessment: Assessment, estimate: Estimate) -> tuple[float, float] | None:
    """The least and the greatest Pc that the analytic method allows in the sampled window.

    They differ where the window holds several encounters, since one may imply or exclude another.
    """
    eph_pc, pc = assessment.results.eph_pc, assessment.pc_result.pc
    if eph_pc is None or pc is None:
        return None if pc is None else (pc, pc)
    if estimate.window is None or eph_pc.start is None or eph_pc.stop is None:
        return None
    # A millisecond allows for the rounding of times.
    start, stop = estimate.window[0] - 1e-3, estimate.window[1] + 1e-3
    if start <= eph_pc.start and eph_pc.stop <= stop:
        return eph_pc.pc_min or 0.0, max(pc, min(eph_pc.nc or 0.0, 1.0))
    touched = [each for each in eph_pc.encounters if each.stop >= start and each.start <= stop]
    whole = [each.pc or 0.0 for each in touched if start <= each.start and each.stop <= stop]
    return max(whole, default=0.0), min(sum(each.pc or 0.0 for each in touched), 1.0)


def analytic_text(limits: tuple[float, float]) -> str:
    return " to ".join(dict.fromkeys(pc_text(pc, 3) for pc in limits))


def sampled_text(estimate: Estimate) -> str:
    """Sampling in which nothing collided gives no value, but only a bound."""
    if not estimate.pc and estimate.ci95 is not None and estimate.ci95[1] > 0:
        return f"< {pc_text(estimate.ci95[1])}"
    return pc_text(estimate.pc, 3)


def compare_with_sampling(assessment: Assessment) -> str | None:
    """A sentence on whether the stored sampling agrees with the analytic Pc."""
    sampled = assessment.sampled
    if sampled is None:
        return "⚠ This was sampled for an earlier message or another radius."
    analytic = analytic_pc(assessment, sampled.estimate)
    if sampled.estimate.ci95 is None or analytic is None:
        return None
    low, high = sampled.estimate.ci95
    # One interval in twenty misses by chance, so a disagreement takes twice its width.
    margin = (high - low) / 2
    if low - margin <= analytic[1] and analytic[0] <= high + margin:
        if high > 0 and not (sampled.estimate.pc and low > 0):
            return f"Sampling shows only that Pc is under {pc_text(high)}."
        return f"Sampling agrees with the analytic {analytic_text(analytic)}."
    side = "higher" if low > analytic[1] else "lower"
    return f"Sampling is {side} than the analytic {analytic_text(analytic)}."
