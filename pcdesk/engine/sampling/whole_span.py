"""Samples all the time that two ephemerides share.

Samples start from the states at one TCA, and no force model follows a file for days. So the span
is sampled in one run only if two-body motion keeps to the files, and else encounter by encounter.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import reduce

import numpy as np

from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.engine.conjunction import Conjunction
from pcdesk.engine.ephemeris.result import Encounter, EphPc, riskiest_first
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.independent_risks import pc_of_either
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.orbit.twobody import propagate
from pcdesk.engine.progress import Progress, Runner, run_serially
from pcdesk.engine.sampling.estimate import estimate_pc
from pcdesk.engine.sampling.options import SamplingOptions
from pcdesk.engine.sampling.problem import SamplingProblem, from_conjunction
from pcdesk.engine.sampling.result import Estimate

_LONGEST_RUN_S = 14 * DAY_S
_KEPT_M, _KEPT_SHARE = 1.0, 0.02  # two-body motion keeps to a file within these, in position and σ²
_LEFT_OUT_SHARE, _MOST_RUNS = 0.005, 40


def estimate_span(
    eph_pc: EphPc,
    hbr_m: float,
    options: SamplingOptions,
    *,
    progress: Progress | None = None,
    runner: Runner = run_serially,
    on_update: Callable[[Estimate], None] | None = None,
) -> Estimate:
    """`eph_pc` has at least one encounter."""
    assert eph_pc.start is not None
    assert eph_pc.stop is not None
    span, (chosen, left_out) = (eph_pc.start, eph_pc.stop), _notable(eph_pc)

    def run(problem: SamplingProblem) -> Estimate:
        return estimate_pc(problem, options, progress=progress, runner=runner, on_update=on_update)

    first = chosen[0].conjunction
    in_one_run = options.dynamics == "two-body" and span[1] - span[0] <= _LONGEST_RUN_S
    if in_one_run and len(chosen) > 1 and all(_leads_to(first, e.conjunction) for e in chosen[1:]):
        return run(replace(from_conjunction(first, hbr_m), window=span))
    parts = [run(_around(each, eph_pc, hbr_m)) for each in chosen]
    whole = parts[0] if len(parts) == 1 else _combined(parts)
    # What lies beyond the end of one run belongs to another, or was found to be negligible.
    caveats = [caveat for caveat in whole.caveats if caveat.code != "risk-beyond-span"]
    if len(parts) > 1:
        text = (
            f"The {len(parts)} close approaches that matter were each sampled from the files' "
            "states at that time, and are taken as independent."
        )
        caveats.append(Caveat("encounters-sampled-apart", text))
    if whole.ci95 is not None and len(chosen) == _MOST_RUNS:
        bound = min(whole.ci95[1] + left_out, 1.0)
        text = f"Only the riskiest were sampled. With the others, Pc could reach {bound:.1e}."
        caveats.append(Caveat("encounters-not-sampled", text, pc_bound=bound))
    return replace(whole, window=span, caveats=tuple(caveats))


def _notable(eph_pc: EphPc) -> tuple[list[Encounter], float]:
    """An encounter for each TCA that matters, the riskiest first, and the Nc of all the others."""
    chosen: dict[float, Encounter] = {}
    rest = total = sum(each.pc or 0.0 for each in eph_pc.encounters)
    for each in riskiest_first(eph_pc.encounters):
        if not chosen or (rest > _LEFT_OUT_SHARE * total and len(chosen) < _MOST_RUNS):
            chosen.setdefault(each.tca, each)
        rest -= (each.pc or 0.0) * (each.tca in chosen)
    return list(chosen.values()), max(rest, 0.0)


def _leads_to(start: Conjunction, end: Conjunction) -> bool:
    for first, last in ((start.primary, end.primary), (start.secondary, end.secondary)):
        if first.cov is None or last.cov is None:
            return False
        try:
            (state,), (transition,) = propagate(first.state, np.array([end.tca - start.tca]))
        except UnusableValue:
            return False
        carried = (transition @ first.cov @ transition.T)[:3, :3]
        variances = [np.linalg.eigvalsh(cov) for cov in (carried, last.cov[:3, :3])]
        near_m = max(_KEPT_M, _KEPT_SHARE * np.sqrt(variances[1][-1]))
        same_size = np.allclose(variances[0], variances[1], rtol=_KEPT_SHARE)
        if not (same_size and np.linalg.norm(state[:3] - last.state[:3]) < near_m):
            return False
    return True


def _around(encounter: Encounter, eph_pc: EphPc, hbr_m: float) -> SamplingProblem:
    """All the peaks at this TCA, and the usual time around it as far as no other peak has it."""
    assert eph_pc.start is not None
    assert eph_pc.stop is not None
    problem = from_conjunction(encounter.conjunction, hbr_m)
    own = [each for each in eph_pc.encounters if each.tca == encounter.tca]
    earlier = [each.stop for each in eph_pc.encounters if each.tca < encounter.tca]
    later = [each.start for each in eph_pc.encounters if each.tca > encounter.tca]
    start = min(own[0].start, max(problem.window[0], eph_pc.start, *earlier))
    stop = max(own[-1].stop, min(problem.window[1], eph_pc.stop, *later))
    return replace(problem, window=(start, stop))


def _combined(parts: list[Estimate]) -> Estimate:
    """The runs as independent risks. The hits that are shown are those of the first."""
    whole = replace(
        parts[0],
        samples=sum(part.samples for part in parts),
        hits=sum(part.hits for part in parts),
        effective_samples=sum(part.effective_samples for part in parts),
        newton_failures=sum(part.newton_failures for part in parts),
        converged=all(part.converged for part in parts),
        degenerate=any(part.degenerate for part in parts),
    )
    intervals = [part.ci95 for part in parts if part.ci95 is not None]
    pcs = np.array([part.pc or 0.0 for part in parts])
    caveats = distinct(*(part.caveats for part in parts))
    if len(intervals) < len(parts):
        nothing = np.empty((0, 4))
        return replace(whole, pc=None, ci95=None, rel_error=None, history=nothing, caveats=caveats)
    totals = np.array(intervals)
    low, high = (reduce(pc_of_either, ends.tolist()) for ends in totals.T)
    # A run's bound leaves out the other runs.
    caveats = tuple(each for each in caveats if each.pc_bound is None) + distinct(
        replace(
            each,
            text=f"{each.text} That is for one approach.",
            pc_bound=min(each.pc_bound + high, 1.0),
        )
        for each in caveats
        if each.pc_bound is not None
    )
    pc = reduce(pc_of_either, pcs.tolist())
    errors = np.array([part.rel_error or 0.0 for part in parts]) * pcs
    passes = (
        (time, share * own / (pcs.sum() or 1.0))
        for part, own in zip(parts, pcs.tolist(), strict=True)
        for time, share in part.passes
    )
    return replace(
        whole,
        pc=pc or None,
        ci95=(low, high),
        # The runs share a seed, so their errors may add up.
        rel_error=float(errors.sum() / pcs.sum()) if pc else None,
        history=np.array([[whole.samples, pc or np.nan, low, high]]),
        passes=tuple(sorted(passes)),
        caveats=caveats,
    )
