"""From a problem and the options to a sampler that is ready to draw."""

from dataclasses import dataclass

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.orbit.frames import both_blocks
from pcdesk.engine.plane.projection import project
from pcdesk.engine.progress import Progress
from pcdesk.engine.sampling.dwell import DwellSampler
from pcdesk.engine.sampling.dynamics import Dynamics, TwoBody, full_model
from pcdesk.engine.sampling.guide import Guide, guide_of
from pcdesk.engine.sampling.importance import NodeSampler, node_sampler
from pcdesk.engine.sampling.options import SamplingOptions
from pcdesk.engine.sampling.plain import PlainSampler
from pcdesk.engine.sampling.prior import Prior, prior_of
from pcdesk.engine.sampling.problem import SamplingProblem
from pcdesk.engine.sampling.result import Estimate, Unanswerable

Sampler = PlainSampler | DwellSampler | NodeSampler
# Beyond this σ along the orbit, the objects can also meet a whole revolution early or late.
_WIDEST_RAD = 0.7


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Plan:
    sampler: Sampler
    max_samples: int
    to_plane: Array  # (2, 3) from the sampler's axes to the impact plane's
    outline: Estimate  # all that is known before the first sample


def plan_of(problem: SamplingProblem, options: SamplingOptions, progress: Progress) -> Plan:
    """Raises Unanswerable."""
    prior = prior_of(problem)
    dynamics: Dynamics = TwoBody(prior)
    caveats = prior.caveats
    if options.dynamics == "full":
        dynamics, more = full_model(problem, prior, options.forces)
        caveats += more
    window = problem.window[0] - prior.reference, problem.window[1] - prior.reference
    guide = guide_of(dynamics, window, problem.trim, progress)
    window = window if guide is None else guide.window
    caveats += _caveats(problem, options, prior, guide)

    estimator, limit = options.estimator, _sample_limit(options)
    if estimator != "monte-carlo" and (reason := _why_unsteerable(guide, dynamics, window)):
        estimator, limit = (
            "monte-carlo",
            min(limit, 100_000 if options.dynamics != "full" else 1000),
        )
        caveats += (f"{reason} Plain Monte Carlo was used instead.",)
    sampler: Sampler
    if guide is None or estimator == "monte-carlo":
        sampler = PlainSampler(dynamics, window)
    elif estimator == "default":
        sampler = DwellSampler(dynamics, guide)
    else:
        random = np.random.default_rng([options.seed, 0])
        sampler = node_sampler(dynamics, guide, estimator == "adaptive", random, progress)

    axes = _plane_axes(problem, dynamics, guide.passes[0].peak_s if guide else window[0])
    passes = guide.passes if guide else ()
    outline = Estimate(
        estimator=estimator,
        dynamics=options.dynamics,
        seed=options.seed,
        plane_axes=axes,
        window=(prior.reference + window[0], prior.reference + window[1]),
        passes=tuple(sorted((prior.reference + one.peak_s, one.share) for one in passes)),
        depth=guide.depth if guide else None,
        caveats=caveats,
    )
    limit = options.max_samples or limit
    return Plan(sampler=sampler, max_samples=limit, to_plane=axes @ prior.axes.T, outline=outline)


def _sample_limit(options: SamplingOptions) -> int:
    if options.estimator == "monte-carlo":
        return 10_000_000
    return max(round((10.0 if options.dynamics == "full" else 40.0) / options.rel_error**2), 10_000)


def _why_unsteerable(guide: Guide | None, dynamics: Dynamics, window: tuple[float, float]) -> str:
    roots = dynamics.tangent(np.zeros(12), window)(np.array(window)).roots
    if np.linalg.norm(roots[:, :, 5], axis=-1).max() > _WIDEST_RAD:
        return "The uncertainty reaches too far round the orbit for the samples to be steered."
    if guide is None:
        return "No pass was found whose probability is large enough to steer samples toward."
    return ""


def _caveats(
    problem: SamplingProblem, options: SamplingOptions, prior: Prior, guide: Guide | None
) -> tuple[str, ...]:
    """Raises Unanswerable where the answer would rest on a velocity covariance that is missing."""
    caveats = []
    if problem.trim:
        days = (problem.window[1] - problem.window[0]) / DAY_S
        caveats.append(f"No window was given: the {days:.0f} days after the epochs were searched.")
    if options.dynamics == "two-body" and not problem.at_tca:
        caveats.append(
            "Two-body motion drifts from the real orbits by kilometres an hour: use the full "
            "dynamics for states that are not at TCA."
        )
    if guide is None:
        return tuple(caveats)
    start_s, stop_s = guide.window
    rates = guide.shares / np.diff(guide.times_s)
    if max(rates[0], rates[-1]) * min(prior.step_s, stop_s - start_s) > 0.01:
        caveats.append(
            "The objects can touch at an end of the window: contact outside it is not counted."
        )
    guessed = any(
        b.cov is not None and b.cov.any() and not b.has_velocity_cov for b in problem.bodies
    )
    if guessed and guide.shares[np.abs(guide.times_s[1:]) > 0.25 * prior.step_s].sum() > 0.01:
        raise Unanswerable(
            "The encounter is too slow or too far from TCA to sample without a velocity covariance."
        )
    return tuple(caveats)


def _plane_axes(problem: SamplingProblem, dynamics: Dynamics, t_s: float) -> Array:
    """Of the message's own impact plane, or else of the nominal orbits at the riskiest time."""
    bodies = problem.bodies
    if not problem.at_tca:
        times_s, nominal = np.array([t_s]), np.zeros((1, 12))
        states = dynamics.tangent(nominal[0], (t_s, t_s))(times_s).states(nominal, times_s)[0]
        first, second = states @ both_blocks(dynamics.prior.axes)
        bodies = Body(state=first, cov=None), Body(state=second, cov=None)
    return project(Conjunction(tca=t_s, primary=bodies[0], secondary=bodies[1])).axes
