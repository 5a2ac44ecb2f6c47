"""Pc by sampling, in rounds of seeded blocks, until the requested error is reached."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pcdesk.engine.caveat import Caveat
from pcdesk.engine.progress import Progress, Runner, run_serially
from pcdesk.engine.sampling.estimators.totals import Totals, combined
from pcdesk.engine.sampling.options import SamplingOptions
from pcdesk.engine.sampling.preparation import Draw, PreparedRun, prepare_run
from pcdesk.engine.sampling.problem import SamplingProblem
from pcdesk.engine.sampling.result import Estimate, Unanswerable

# The most work in a block, which is how long a cancel can wait. Small blocks hold the GIL more.
_BLOCK_S = 0.4
_ROUND_S = 0.04  # the least work in a round
_MOST_BLOCKS_IN_ROUND = 16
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
    """Every runner gives the same result to the last bit. `on_update` is called each round."""
    progress = progress or Progress()
    progress.report("Finding the passes")
    try:
        with np.errstate(all="ignore"):  # NaN marks an orbit that is not bound
            run = prepare_run(problem, options, progress)
    except Unanswerable as reason:
        empty = Estimate(estimator=options.estimator, dynamics=options.dynamics, seed=options.seed)
        return replace(empty, caveats=reason.args)
    totals, estimate, drawn = combined([]), run.outline, 0
    while True:
        sizes, goal = _next_round(run, totals, options.rel_error)
        tasks = [(run.draw, options.seed, drawn + i + 1, n) for i, n in enumerate(sizes)]
        parts, drawn = [totals], drawn + len(sizes)
        for part in runner(_draw_block, tasks):
            parts.append(part)
            progress.report("Sampling", sum(block.samples for block in parts), goal)
        totals = combined(parts)
        estimate = _updated(estimate, run, totals, options.rel_error)
        hopeless = (
            totals.samples >= _LEAST_SAMPLES and totals.lost > 5 * _MOST_LOST * totals.samples
        )
        last = estimate.converged or hopeless or totals.samples >= run.max_samples
        if last:
            estimate = _with_caveats(estimate, run, totals, options.rel_error)
        if on_update is not None:
            on_update(estimate)
        if last:
            return estimate


def _draw_block(task: tuple[Draw, int, int, int]) -> Totals:
    draw, seed, number, count = task
    with np.errstate(all="ignore"):
        return draw(count, np.random.default_rng([seed, number]))


def _next_round(run: PreparedRun, totals: Totals, rel_error: float) -> tuple[list[int], int]:
    """The sizes of the next blocks, and how many samples the whole run seems to need."""
    needed = max(totals.samples * (totals.rel_error / rel_error) ** 2, _LEAST_SAMPLES)
    goal = math.ceil(min(1.05 * needed if totals.effective_samples else math.inf, run.max_samples))
    block = max(round(_BLOCK_S / run.cost_s), 1)
    least = max(round(_ROUND_S / run.cost_s), totals.samples // 10, 64)
    wanted = max(min(goal - totals.samples, totals.samples // 2), least)
    count = min(wanted, _MOST_BLOCKS_IN_ROUND * block, run.max_samples - totals.samples)
    # An even number of blocks keeps two threads busy to the end of the round.
    blocks = min(2 * math.ceil(count / block / 2), count)
    sizes = [len(part) for part in np.array_split(np.arange(count), blocks)]
    return sizes, max(goal, totals.samples + count)


def _updated(estimate: Estimate, run: PreparedRun, totals: Totals, rel_error: float) -> Estimate:
    hits = len(totals.weights)
    estimate = replace(estimate, samples=totals.samples, newton_failures=totals.failures)
    if run.unit is not None and not hits:
        return estimate
    pc, low, high = totals.weighted_interval(run.unit) if run.unit else totals.binomial_interval()
    shown = totals.weights[: len(totals.points_m)]
    return replace(
        estimate,
        pc=pc if hits else None,
        ci95=(low, high),
        rel_error=totals.rel_error if math.isfinite(totals.rel_error) else None,
        hits=hits,
        effective_samples=totals.effective_samples,
        converged=totals.rel_error <= rel_error
        and totals.samples >= _LEAST_SAMPLES
        and totals.effective_samples >= _LEAST_EFFECTIVE
        and not totals.heavy_tailed,
        history=np.vstack([estimate.history, [totals.samples, pc if hits else np.nan, low, high]]),
        hit_points_m=totals.points_m @ run.to_plane.T,
        hit_weights=shown / (shown.sum() or 1.0),
        predictability=totals.confirmed / totals.predicted if totals.predicted else None,
    )


def _with_caveats(
    estimate: Estimate, run: PreparedRun, totals: Totals, rel_error: float
) -> Estimate:
    """The final estimate, which loses its Pc if the weights cannot be trusted."""
    caveats, samples = list(estimate.caveats), totals.samples
    if run.unit is not None and (fault := _degeneracy(totals)):
        rough = f" (their mean is {estimate.pc:.1e}, and may be far too low)" if estimate.pc else ""
        text = f"The samples cannot be trusted{rough}: {fault}."
        caveats.append(Caveat("samples-degenerate", text, doubt=True))
        estimate = replace(
            estimate, pc=None, ci95=None, rel_error=None, converged=False, degenerate=True
        )
    elif estimate.pc is None and estimate.ci95 is not None:
        bound = estimate.ci95[1]
        text = f"None of {samples:,} samples hit, which shows only that Pc is under {bound:.1e}."
        caveats.append(Caveat("no-sample-hit", text, doubt=True))
    elif not estimate.converged and estimate.ci95 is not None:
        unmet, bound = (
            f"before the error was known to be under {100 * rel_error:g}%",
            estimate.ci95[1],
        )
        text = f"Stopped at the limit of {samples:,} samples, {unmet}. Pc could reach {bound:.1e}."
        caveats.append(Caveat("sample-limit-reached", text, pc_bound=bound))
    if totals.lost > 0.1 * _MOST_LOST * samples and estimate.pc is not None:
        bound = min(estimate.pc / (1.0 - totals.lost / samples), 1.0)
        effect = (
            f"Pc may be about {100 * totals.lost / samples:.1f}% too low, and reach {bound:.2e}"
        )
        text = f"Newton's method failed on {totals.failures:,} samples, so {effect}."
        caveats.append(Caveat("samples-lost", text, pc_bound=bound))
    if (share := estimate.predictability) is not None and share < 0.9:
        text = f"Only {share:.0%} of the hits that the node metric predicts are real."
        caveats.append(Caveat("node-metric-poor", f"{text} The estimate counts real hits alone."))
    return replace(estimate, caveats=tuple(caveats))


def _degeneracy(totals: Totals) -> str:
    if totals.lost > _MOST_LOST * totals.samples:
        return f"Newton's method failed on {totals.failures:,} of {totals.samples:,}"
    if totals.effective_samples < 0.5 * _LEAST_EFFECTIVE or totals.heavy_tailed:
        return f"about {totals.effective_samples:.0f} of {totals.samples:,} carry all the weight"
    return ""
