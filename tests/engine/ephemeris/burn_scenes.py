"""Fast passes near a burn, with a true Pc from a dense propagation that uses no code of pcdesk."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation

from pcdesk.engine.ephemeris.table import Ephemeris, Segment
from tests.engine.ephemeris.scenes import EPOCH, named

MU, RADIUS, J2 = 3.986004418e14, 6378137.0, 1.08262668e-3
HBR_M = 10.0
STEPS_S = (30.0, 60.0, 120.0, 180.0, 300.0)
KINDS = ("impulse", "steady", "inertial", "ramp")


def _axes(y):
    normal = np.cross(y[:3], y[3:])
    radial, normal = y[:3] / np.linalg.norm(y[:3]), normal / np.linalg.norm(normal)
    return np.array([radial, np.cross(normal, radial), normal])


def _slope(thrust, ripple_m_s2, t, state):
    x, y, z = state[:3]
    squared = x * x + y * y + z * z
    flat, polar = 1.5 * J2 * RADIUS**2 / squared, 5 * z * z / squared
    pull = -MU / squared**1.5 * (1 + flat * (np.array([1, 1, 3]) - polar)) * state[:3]
    # This stands for the rest of the Earth's field, which pcdesk does not model between lines.
    pull += ripple_m_s2 * np.sin([y / 9e5 + z / 2e6, z / 7e5 + x / 3e6, x / 8e5 + y / 1e6])
    return np.concatenate([state[3:], pull if thrust is None else pull + thrust(t, state)])


@dataclass(frozen=True)
class Burn:
    kind: str
    on_s: float  # from TCA
    length_s: float
    dv_rtn_mps: np.ndarray


def states_at(at_tca, times_s, burn=None, ripple_m_s2=0.0):
    """The states at times from TCA, flown both ways from the state at TCA."""
    states = np.tile(at_tca, (len(times_s), 1))
    edges = [] if burn is None else sorted({burn.on_s, burn.on_s + burn.length_s})

    def thrust(t, state):
        size = 2 * (t - burn.on_s) / burn.length_s if burn.kind == "ramp" else 1.0
        axes = _axes(at_tca if burn.kind == "inertial" else state)
        return size * burn.dv_rtn_mps @ axes / burn.length_s

    for side in (-1, 1):
        last = max(side * times_s) + 1.0
        start, state = 0.0, at_tca.copy()
        for stop in [*sorted(side * edge for edge in edges if 0 < side * edge < last), last]:
            burning = len(edges) == 2 and edges[0] < side * (start + stop) / 2 < edges[1]
            slope = partial(_slope, thrust if burning else None, ripple_m_s2)
            span = side * start, side * stop
            path = solve_ivp(slope, span, state, "DOP853", rtol=1e-11, atol=1e-6, dense_output=True)
            inside = (start < side * times_s) & (side * times_s <= stop)
            if inside.any():
                states[inside] = path.sol(times_s[inside]).T
            start, state = stop, path.y[:, -1].copy()
            if len(edges) == 1:
                state[3:] += side * burn.dv_rtn_mps @ _axes(state)
    return states


def _covariance(state, sigmas_m):
    """Errors of `sigmas_m` in R, T and N, with the velocities that keep them so."""
    rate = np.linalg.norm(state[3:]) / np.linalg.norm(state[:3])
    radial, along, normal = sigmas_m
    root = np.diag([radial, along, normal, rate * radial, 1e-5, rate * normal])
    root[3, 1], root[4, 0] = -rate * along, -rate * radial
    root = np.kron(np.eye(2), _axes(state).T) @ root
    return root @ root.T


def table(name, at_tca, sigmas_m, times_s, burn=None, ripple_m_s2=0.0):
    """An ephemeris whose states are printed to the millimetre and the micrometre a second."""
    times_s = EPOCH + times_s - EPOCH
    states = states_at(at_tca, times_s, burn, ripple_m_s2)
    segment = Segment(
        times=EPOCH + times_s,
        states=np.hstack([states[:, :3].round(3), states[:, 3:].round(6)]),
        cov_times=EPOCH + times_s,
        covs=np.array([_covariance(state, sigmas_m) for state in states]),
        usable_start=EPOCH + times_s[0],
        usable_stop=EPOCH + times_s[-1],
    )
    return named(segment, name=name)


def disc_pc(states, covs, hbr_m=HBR_M):
    """The Pc of a straight pass, by Gauss's rule over the disc."""
    apart = states[1] - states[0]
    plane = np.linalg.svd(apart[None, 3:])[2][1:]
    cov = plane @ (covs[0] + covs[1])[:3, :3] @ plane.T
    nodes, weights = np.polynomial.legendre.leggauss(40)
    radii, angles = hbr_m * (nodes + 1) / 2, np.arange(120) * np.pi / 60
    points = radii[:, None, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    points -= plane @ apart[:3]
    density = np.exp(-0.5 * np.einsum("rai,ij,raj->ra", points, np.linalg.inv(cov), points))
    return (weights * radii) @ density.mean(axis=1) * hbr_m / 2 / math.sqrt(np.linalg.det(cov))


@dataclass(frozen=True)
class Scene:
    primary: Ephemeris
    secondary: Ephemeris
    step_s: float
    true_pc: float


def scene(
    seed,
    *,
    step_s=None,
    burn="random",
    miss_sigmas=1.5,
    tca_in_step=None,
    lines_before=7,
    ripples=(0.0, 6e-5),
):
    """A random pass in low orbit. By default its primary burns within a step of TCA."""
    rng = np.random.default_rng(seed)
    step_s = step_s or rng.choice(STEPS_S)
    radius_m = RADIUS + rng.uniform(400e3, 900e3)
    turn = Rotation.from_quat(rng.normal(size=4)).as_matrix()
    speed_mps = math.sqrt(MU / radius_m) * rng.uniform(0.999, 1.003)
    first = np.concatenate([radius_m * turn[0], speed_mps * turn[1]])
    angle = rng.uniform(0.3, 2.9)
    second = np.append(
        first[:3], speed_mps * (math.cos(angle) * turn[1] + math.sin(angle) * turn[2])
    )
    sigmas_m = 10 ** rng.uniform([0.5, 1.4, 0.6], [1.3, 2.5, 1.4], (2, 3))
    covs = [_covariance(*each) for each in zip((first, second), sigmas_m, strict=True)]
    miss_m = miss_sigmas * np.linalg.cholesky((covs[0] + covs[1])[:3, :3]) @ rng.normal(size=3)
    along = (second - first)[3:] / np.linalg.norm((second - first)[3:])
    second[:3] += miss_m - (miss_m @ along) * along
    if burn == "random":
        kind, direction = rng.choice(KINDS, p=(0.3, 0.45, 0.15, 0.1)), rng.normal(size=3)
        length_s = 0.0 if kind == "impulse" else 10 ** rng.uniform(1.0, 2.8)
        dv_rtn_mps = 10 ** rng.uniform(-1.5, 1.0) * direction / np.linalg.norm(direction)
        burn = Burn(kind, rng.uniform(-length_s - step_s / 2, step_s / 2), length_s, dv_rtn_mps)
    ripple_m_s2 = rng.choice(ripples)
    phases = rng.uniform(size=2) if tca_in_step is None else (tca_in_step, 0.5)
    times_s = [step_s * (np.arange(-lines_before, 9) - phase) for phase in phases]
    return Scene(
        table("A", first, sigmas_m[0], times_s[0], burn, ripple_m_s2),
        table("B", second, sigmas_m[1], times_s[1], None, ripple_m_s2),
        step_s,
        disc_pc((first, second), covs),
    )


def with_primary(given, **changes):
    segment = replace(given.primary.segments[0], **changes)
    return replace(given, primary=replace(given.primary, segments=(segment,)))


def is_close(result, true_pc):
    return abs(result.pc_max - true_pc) <= 0.1 * true_pc


def is_held(result, true_pc):
    return result.pc_range is not None and result.pc_range[0] <= true_pc <= result.pc_range[1]
