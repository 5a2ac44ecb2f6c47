"""What comes before the first sample: finding the passes and choosing the estimator."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.orbit.frames import both_blocks
from pcdesk.engine.plane.projection import project
from pcdesk.engine.progress import Progress
from pcdesk.engine.sampling.dynamics import Dynamics, TwoBody, Window, full_model
from pcdesk.engine.sampling.estimators import dwell, importance, monte_carlo
from pcdesk.engine.sampling.estimators.totals import Totals
from pcdesk.engine.sampling.options import SamplingOptions
from pcdesk.engine.sampling.problem import SamplingProblem
from pcdesk.engine.sampling.result import Estimate, Unanswerable
from pcdesk.engine.sampling.rough_rate import RoughRate, rough_rate
from pcdesk.engine.sampling.uncertainty import uncertainty_of

Draw = Callable[[int, np.random.Generator], Totals]
# Beyond this σ along the orbit, the objects can also meet a whole revolution early or late.
_WIDEST_RAD = 0.7


@dataclass(frozen=True, slots=True, eq=False)
class PreparedRun:
    draw: Draw
    unit: float | None  # the probability that a weight of 1 stands for; None for plain samples
    cost_s: float  # a fixed guess at the time that one sample takes
    max_samples: int
    to_plane: Array  # (2, 3) from the samples' axes to the impact plane's
    outline: Estimate  # all that is known before the first sample


def prepare_run(
    problem: SamplingProblem, options: SamplingOptions, progress: Progress
) -> PreparedRun:
    """Raises Unanswerable if the problem cannot be sampled."""
    caveats: list[Caveat] = []
    uncertainty, epoch = uncertainty_of(problem, caveats), problem.epochs[0]
    dynamics: Dynamics = TwoBody(uncertainty)
    if options.dynamics == "full":
        dynamics = full_model(problem, uncertainty, options.forces, caveats)
    window = problem.window[0] - epoch, problem.window[1] - epoch
    rate = rough_rate(dynamics, window, problem.trim, progress)
    window, passes = (rate.window, rate.passes) if rate else (window, ())
    caveats += _window_caveats(problem, options, uncertainty.step_s, rate)

    estimator, full = options.estimator, options.dynamics == "full"
    limit = max(round((10.0 if full else 40.0) / options.rel_error**2), 10_000)
    if estimator == "monte-carlo":
        limit = 10_000_000
    elif reason := _why_unsteerable(rate, dynamics, window):
        estimator, limit = "monte-carlo", min(limit, 1000 if full else 100_000)
        caveats.append(
            Caveat("plain-sampling-used", f"{reason} Plain Monte Carlo was used instead.")
        )
    draw: Draw = partial(monte_carlo.draw, dynamics, window)
    unit, cost_s = None, dynamics.cost_s(window)
    if rate and estimator == "default":
        draw = partial(dwell.draw, dynamics, rate)
        unit, cost_s = math.exp(rate.log_risk), 3e-4 + 6.0 * cost_s
    elif rate and estimator != "monte-carlo":
        random = np.random.default_rng([options.seed, 0])
        proposal = importance.fit(dynamics, passes[0], estimator == "adaptive", random, progress)
        draw = partial(importance.draw, dynamics, rate, proposal)
        unit, cost_s = math.exp(rate.log_risk), 2e-4 + cost_s

    axes = _plane_axes(problem, dynamics, passes[0].peak_s if passes else window[0])
    outline = Estimate(
        estimator=estimator,
        dynamics=options.dynamics,
        seed=options.seed,
        plane_axes=axes,
        window=(epoch + window[0], epoch + window[1]),
        passes=tuple(sorted((epoch + passage.peak_s, passage.share) for passage in passes)),
        depth=rate.depth if rate else None,
        caveats=tuple(caveats),
    )
    limit, to_plane = options.max_samples or limit, axes @ uncertainty.axes.T
    return PreparedRun(draw, unit, cost_s, limit, to_plane, outline)


def _why_unsteerable(rate: RoughRate | None, dynamics: Dynamics, window: Window) -> str:
    roots = dynamics.local_model(np.zeros(12), window)(np.array(window)).roots
    if np.linalg.norm(roots[:, :, 5], axis=-1).max() > _WIDEST_RAD:
        return "The uncertainty reaches too far round the orbit for the samples to be steered."
    if rate is None:
        return "No pass was found whose probability is large enough to steer samples toward."
    return ""


def _window_caveats(
    problem: SamplingProblem, options: SamplingOptions, step_s: float, rate: RoughRate | None
) -> Iterator[Caveat]:
    """Raises Unanswerable where the answer would rest on a velocity covariance that is missing."""
    if problem.trim:
        days = (problem.window[1] - problem.window[0]) / DAY_S
        text = f"No window was given: the {days:.0f} days after the epochs were searched."
        yield Caveat("window-searched", text)
    if options.dynamics == "two-body" and not problem.at_tca:
        yield Caveat(
            "two-body-drifts",
            "Two-body motion drifts from the real orbits by kilometres an hour: use the full "
            "dynamics for states that are not at TCA.",
            doubt=True,
        )
    if rate is None:
        return
    rates = rate.shares / np.diff(rate.times_s)
    if max(rates[0], rates[-1]) * min(step_s, np.ptp(rate.window)) > 0.01:
        text = "The objects can touch at an end of the window: contact outside it is not counted."
        yield Caveat("risk-beyond-span", text, doubt=True)
    guessed = any(
        b.cov is not None and b.cov.any() and not b.has_velocity_cov for b in problem.bodies
    )
    if guessed and rate.shares[np.abs(rate.times_s[1:]) > 0.25 * step_s].sum() > 0.01:
        text = (
            "The encounter is too slow or too far from TCA to sample without a velocity covariance."
        )
        raise Unanswerable(Caveat("velocity-covariance-missing", text, doubt=True))


def _plane_axes(problem: SamplingProblem, dynamics: Dynamics, t_s: float) -> Array:
    """The axes of the message's own impact plane, or else of the nominal orbits at `t_s`."""
    bodies = problem.bodies
    if not problem.at_tca:
        times_s, nominal = np.array([t_s]), np.zeros((1, 12))
        states = dynamics.local_model(nominal[0], (t_s, t_s))(times_s).states(nominal, times_s)[0]
        first, second = states @ both_blocks(dynamics.uncertainty.axes)
        bodies = Body(state=first, cov=None), Body(state=second, cov=None)
    return project(Conjunction(tca=t_s, primary=bodies[0], secondary=bodies[1])).axes
