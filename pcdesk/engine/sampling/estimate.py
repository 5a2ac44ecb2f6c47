"""Pc by sampling, in rounds of seeded blocks, until the requested error is reached."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pcdesk.engine.progress import Progress, Runner, run_serially
from pcdesk.engine.sampling.options import SamplingOptions
from pcdesk.engine.sampling.plain import PlainSampler
from pcdesk.engine.sampling.plan import Plan, Sampler, plan_of
from pcdesk.engine.sampling.problem import SamplingProblem
from pcdesk.engine.sampling.result import Estimate, Unanswerable
from pcdesk.engine.sampling.tally import Tally, combined

# The most work in a block, which is how long a cancel can wait. Small blocks hold the GIL more.
_BLOCK_S = 0.4
_ROUND_S = 0.04  # the least work in a round
_MOST_BLOCKS = 16  # in a round
# A standard error from fewer samples than these is itself too uncertain to stop on.
_LEAST_SAMPLES, _LEAST_EFFECTIVE = 400, 100
_MOST_LOST = 0.01  # share of the probability on which Newton's method may fail


def estimate_pc(
    problem: SamplingProblem,
    options: SamplingOptions,
    *,
    progress: Progress | None = None,
    runner: Runner = run_serially,
    on_update: Callable[[Estimate], None] | None = None,
) -> Estimate:
    """The same to the last bit on any runner. `on_update` gets the estimate after each round."""
    progress = progress or Progress()
    progress.report("Finding the passes")
    try:
        with np.errstate(all="ignore"):  # NaN marks an orbit that is not bound
            plan = plan_of(problem, options, progress)
    except Unanswerable as reason:
        return Estimate(
            estimator=options.estimator,
            dynamics=options.dynamics,
            seed=options.seed,
            caveats=(str(reason),),
        )
    tally, estimate, drawn = combined([]), plan.outline, 0
    while True:
        sizes, goal = _next_round(plan, tally, options.rel_error)
        tasks = [(plan.sampler, options.seed, drawn + i + 1, n) for i, n in enumerate(sizes)]
        parts, drawn = [tally], drawn + len(sizes)
        for part in runner(_draw_block, tasks):
            parts.append(part)
            progress.report("Sampling", sum(one.samples for one in parts), goal)
        tally = combined(parts)
        estimate = _updated(estimate, plan, tally, options.rel_error)
        hopeless = tally.samples >= _LEAST_SAMPLES and tally.lost > 5 * _MOST_LOST * tally.samples
        last = estimate.converged or hopeless or tally.samples >= plan.max_samples
        if last:
            estimate = _judged(estimate, plan, tally, options.rel_error)
        if on_update is not None:
            on_update(estimate)
        if last:
            return estimate


def _draw_block(task: tuple[Sampler, int, int, int]) -> Tally:
    sampler, seed, number, count = task
    with np.errstate(all="ignore"):
        return sampler.draw(count, np.random.default_rng([seed, number]))


def _next_round(plan: Plan, tally: Tally, rel_error: float) -> tuple[list[int], int]:
    """The sizes of the next blocks, and how many samples the whole run seems to need."""
    needed = max(tally.samples * (tally.rel_error / rel_error) ** 2, _LEAST_SAMPLES)
    goal = math.ceil(min(1.05 * needed if tally.effective_samples else math.inf, plan.max_samples))
    block = max(round(_BLOCK_S / plan.sampler.cost_s), 1)
    least = max(round(_ROUND_S / plan.sampler.cost_s), tally.samples // 10, 64)
    wanted = max(min(goal - tally.samples, tally.samples // 2), least)
    count = min(wanted, _MOST_BLOCKS * block, plan.max_samples - tally.samples)
    # An even number of blocks keeps two threads busy to the end of the round.
    blocks = min(2 * math.ceil(count / block / 2), count)
    sizes = [len(part) for part in np.array_split(np.arange(count), blocks)]
    return sizes, max(goal, tally.samples + count)


def _updated(estimate: Estimate, plan: Plan, tally: Tally, rel_error: float) -> Estimate:
    hits, plain = len(tally.weights), isinstance(plan.sampler, PlainSampler)
    estimate = replace(estimate, samples=tally.samples, newton_failures=tally.failures)
    if not (hits or plain):
        return estimate
    pc, low, high = (
        tally.binomial_interval() if plain else tally.weighted_interval(plan.sampler.unit)
    )
    shown = tally.weights[: len(tally.points_m)]
    return replace(
        estimate,
        pc=pc if hits else None,
        ci95=(low, high),
        rel_error=tally.rel_error if math.isfinite(tally.rel_error) else None,
        hits=hits,
        effective_samples=tally.effective_samples,
        converged=tally.rel_error <= rel_error
        and tally.samples >= _LEAST_SAMPLES
        and tally.effective_samples >= _LEAST_EFFECTIVE
        and not tally.heavy_tailed,
        history=np.vstack([estimate.history, [tally.samples, pc if hits else np.nan, low, high]]),
        hit_points_m=tally.points_m @ plan.to_plane.T,
        hit_weights=shown / (shown.sum() or 1.0),
        predictability=tally.confirmed / tally.predicted if tally.predicted else None,
    )


def _judged(estimate: Estimate, plan: Plan, tally: Tally, rel_error: float) -> Estimate:
    """The last estimate, with what the operator must know of it."""
    notes = []
    if not isinstance(plan.sampler, PlainSampler) and (fault := _degeneracy(tally)):
        rough = f" (their mean is {estimate.pc:.1e}, and may be far too low)" if estimate.pc else ""
        notes.append(f"The samples cannot be trusted{rough}: {fault}.")
        estimate = replace(
            estimate, pc=None, ci95=None, rel_error=None, converged=False, degenerate=True
        )
    elif estimate.pc is None and estimate.ci95 is not None:
        notes.append(
            f"None of {tally.samples:,} samples hit, which shows only that Pc is under "
            f"{estimate.ci95[1]:.1e}."
        )
    elif not estimate.converged:
        notes.append(
            f"Stopped at the limit of {tally.samples:,} samples, before the error was known to be "
            f"under {100 * rel_error:g}%."
        )
    if tally.lost > 0.1 * _MOST_LOST * tally.samples and not estimate.degenerate:
        notes.append(
            f"Newton's method failed on {tally.failures:,} samples, so Pc may be about "
            f"{100 * tally.lost / tally.samples:.1f}% too low."
        )
    if estimate.predictability is not None and estimate.predictability < 0.9:
        notes.append(
            f"Only {estimate.predictability:.0%} of the hits that the node metric predicts are "
            "real. The estimate counts real hits alone."
        )
    return replace(estimate, caveats=estimate.caveats + tuple(notes))


def _degeneracy(tally: Tally) -> str:
    if tally.lost > _MOST_LOST * tally.samples:
        return f"Newton's method failed on {tally.failures:,} of {tally.samples:,}"
    if tally.effective_samples < 0.5 * _LEAST_EFFECTIVE or tally.heavy_tailed:
        return f"about {tally.effective_samples:.0f} of {tally.samples:,} carry all the weight"
    return ""
