"""The cases that the papers print with enough of their inputs to be run again.

Each case can also be counted by plain Monte Carlo. That count has its own two-body motion and
its own RTN axes, and uses no code of the engine, so that it can check the engine's answer.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.instant.curve import instant_curve
from pcdesk.engine.orbit.constants import DAY_S, MU_M3_S2
from pcdesk.engine.orbit.time import parse_time
from pcdesk.engine.orbit.twobody import propagate
from pcdesk.engine.sampling.estimate import estimate_pc
from pcdesk.engine.sampling.options import SamplingOptions
from pcdesk.engine.sampling.problem import from_epochs
from tests.cases import alfano_cases
from tests.engine.instant.monte_carlo import curve_with_width

# Masson, Arzelier, Bréhard, Joldes and Salvy, "Fast and reliable computation of the instantaneous
# orbital collision probability", section 5.5 and Table 5.
MASSON_END_S = 102_600.0
MASSON_MONTE_CARLO = 1.4520e-4
# The paper prints no error. This one is for ten million samples, the largest run that it mentions.
MASSON_MONTE_CARLO_ERROR = math.sqrt(MASSON_MONTE_CARLO / 1e7)
MASSON_MIXTURE = 1.1255e-4
MASSON_ONE_GAUSSIAN = 0.76654e-4
# The paper gives no radius. This is the radius of both of Alfano's cases that it draws on.
MASSON_HBR_M = 10.0

# Sztamfater-García, Escribano, Sanjurjo-Rivo and Míguez, "Rare event sampling schemes for the
# efficient computation of in-orbit collision probabilities" (2023), section 5.2 and Table 2.
GEO_TCA = parse_time("2016-11-17T08:25:43")
GEO_STATES = 1e3 * np.array(
    [
        [42094.92, -1113.11, 2170.41, 0.08, 3.07, -0.02],
        [42094.92, -1113.10, 2170.41, 0.15, 3.04, -0.39],
    ]
)
GEO_ROUNDING = 5.0  # m and m/s: half of the last printed digit
GEO_LEAD_S = 15 * DAY_S
GEO_MONTE_CARLO = 3.14e-4
GEO_PROPOSED_METHOD = 1.19e-4
GEO_IMPORTANCE_SAMPLING = 8.1e-5
GEO_APPROXIMATE_MODEL = 7.6e-5
# The paper gives these no units. They are read as m² and m²/s², the units of a CDM.
GEO_RTN_VARIANCES = np.array([41.0, 2533.0, 0.71, 5.7e-5, 1.1e-7, 1e-8])
# The paper states its threshold as a share of the distance from the Earth's centre.
GEO_HBR_M = 1e-7 * float(np.linalg.norm(GEO_STATES[0, :3]))


@dataclass(frozen=True)
class Count:
    probability: float
    standard_error: float


def masson_bodies():
    """Both objects at the epoch: the means of Alfano's case 5, with the covariances of case 7."""
    means, spreads = alfano_cases()[4].at_epoch, alfano_cases()[6].at_epoch
    return (
        Body(state=means.primary.state, cov=spreads.primary.cov),
        Body(state=means.secondary.state, cov=spreads.secondary.cov),
    )


def masson_peak(*, one_gaussian=False):
    """The time from the epoch, and the value, of the last peak before the paper's span ends."""
    # A curve is drawn on both sides of its conjunction's time, so the objects are carried to the
    # middle of the last half hour. The peaks are 47 minutes apart, so it holds only the last one.
    half_span_s = 900.0
    middle_s = MASSON_END_S - half_span_s
    primary, secondary = (_carried(body, middle_s) for body in masson_bodies())
    conjunction = Conjunction(tca=0.0, primary=primary, secondary=secondary)
    if one_gaussian:
        curve = curve_with_width(conjunction, MASSON_HBR_M, 1.0)
    else:
        curve = instant_curve(conjunction, MASSON_HBR_M, span_s=half_span_s)
    peak = np.argmax(np.where(np.abs(curve.t_s) <= half_span_s, curve.p, 0.0))
    return middle_s + float(curve.t_s[peak]), float(curve.p[peak])


def masson_count(time_s, samples):
    """The share of sampled pairs that overlap at this time from the epoch."""
    rng = np.random.default_rng(0)
    clouds = [kepler(_draw(rng, body, samples), time_s)[:, :3] for body in masson_bodies()]
    return _share_within(*clouds, MASSON_HBR_M)


def geo_estimate(states_at_epoch, options: SamplingOptions):
    """pcdesk's sampled Pc of the one pass at the paper's TCA."""
    primary, secondary = map(_geo_body, states_at_epoch)
    epoch, window = GEO_TCA - GEO_LEAD_S, (GEO_TCA - 900.0, GEO_TCA + 900.0)
    problem = from_epochs(primary, epoch, secondary, epoch, GEO_HBR_M, window=window)
    return estimate_pc(problem, options)


def geo_count(states_at_tca, samples):
    """The share of sampled pairs that collide, under two-body motion from 15 days before TCA.

    The pass lasts a few seconds, so a pair collides if it overlaps as seen along the relative
    velocity.
    """
    rng = np.random.default_rng(0)
    relative_velocity = states_at_tca[1, 3:] - states_at_tca[0, 3:]
    plane_axes = np.linalg.svd(relative_velocity[None])[2][1:]
    clouds = [
        kepler(_draw(rng, _geo_body(state), samples), GEO_LEAD_S)[:, :3] @ plane_axes.T
        for state in kepler(states_at_tca, -GEO_LEAD_S)
    ]
    return _share_within(*clouds, GEO_HBR_M)


def kepler(states, dt_s):
    """States (n, 6) after `dt_s` of two-body motion, by Lagrange's f and g."""
    position, velocity = states[:, :3], states[:, 3:]
    distance = np.linalg.norm(position, axis=1, keepdims=True)
    semi_major = 1.0 / (2.0 / distance - (velocity**2).sum(axis=1, keepdims=True) / MU_M3_S2)
    motion = np.sqrt(MU_M3_S2 / semi_major**3)
    e_cos = 1.0 - distance / semi_major
    e_sin = (position * velocity).sum(axis=1, keepdims=True) / (motion * semi_major**2)
    angle = motion * dt_s
    # These orbits are nearly circular, so four of Newton's steps reach the rounding error.
    for _ in range(4):
        sine, cosine = np.sin(angle), np.cos(angle)
        excess = angle - e_cos * sine + e_sin * (1.0 - cosine) - motion * dt_s
        angle = angle - excess / (1.0 - e_cos * cosine + e_sin * sine)
    sine, cosine = np.sin(angle), np.cos(angle)
    later_distance = semi_major * (1.0 - e_cos * cosine + e_sin * sine)
    f = 1.0 - semi_major / distance * (1.0 - cosine)
    g = dt_s - (angle - sine) / motion
    f_rate = -motion * semi_major**2 * sine / (distance * later_distance)
    g_rate = 1.0 - semi_major / later_distance * (1.0 - cosine)
    return np.hstack([f * position + g * velocity, f_rate * position + g_rate * velocity])


def _carried(body, dt_s):
    state, transition = propagate(body.state, dt_s)
    return Body(state=state, cov=transition @ body.cov @ transition.T)


def _geo_body(state):
    """The printed covariance is turned as a CDM's is: one rotation for position and velocity."""
    radial = state[:3] / np.linalg.norm(state[:3])
    normal = np.cross(state[:3], state[3:])
    normal /= np.linalg.norm(normal)
    rotation = np.kron(np.eye(2), np.column_stack([radial, np.cross(normal, radial), normal]))
    return Body(state=state, cov=rotation @ np.diag(GEO_RTN_VARIANCES) @ rotation.T)


def _draw(rng, body, samples):
    return body.state + rng.standard_normal((samples, 6)) @ np.linalg.cholesky(body.cov).T


def _share_within(first, second, radius_m, batches=20):
    """Within a batch, every sample of one object is paired with every sample of the other."""
    shares = [
        KDTree(ours).count_neighbors(KDTree(theirs), radius_m) / (len(ours) * len(theirs))
        for ours, theirs in zip(np.split(first, batches), np.split(second, batches), strict=True)
    ]
    return Count(float(np.mean(shares)), float(np.std(shares, ddof=1) / np.sqrt(batches)))
