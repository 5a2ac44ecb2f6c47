"""Drawing from a Gaussian inside a sphere, whatever their sizes and however far apart they are.

The Gaussian, with means and σ (n, 3) on its own axes, is tilted by exp(−λ|x|²/2). The result is
again a Gaussian, and λ is chosen so that its mean square radius is that of the sphere.
"""

import math

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.kernel import kernel

_CANDIDATES = 64


def log_mass(means: Array, sigmas: Array, radius_m: float) -> Array:
    """ln of the mass in the sphere, within a factor of about two: a saddle-point estimate."""
    tilt, centres, widths, log_bound = _tilted(means, sigmas, radius_m)
    steepness = tilt * np.sqrt(np.sum(widths**2 * (centres**2 + 0.5 * widths**2), axis=1))
    return log_bound - np.log1p(math.sqrt(2.0 * math.pi) * steepness)


def depth(means: Array, sigmas: Array, radius_m: float) -> Array:
    """The Mahalanobis distance to the nearest point of the sphere."""
    pull = _tilts(np.array(means), np.array(sigmas), radius_m, 0.0)[:, None] * sigmas
    return np.linalg.norm(means * pull / (1.0 + pull * sigmas), axis=1)


def draw(
    means: Array, sigmas: Array, headings: Array, radius_m: float, random: np.random.Generator
) -> tuple[Array, Array]:
    """A point (n, 3) and ln of its weight (n,), whose expectation is the mass in the sphere.

    The point is one of several candidates, picked by weight. Points on short chords along
    `headings` (n, 3) are picked more often and weigh less, which offsets their short contact.
    """
    count = len(means)
    tilt, centres, widths, log_bound = _tilted(means, sigmas, radius_m)
    points = centres[:, None] + widths[:, None] * random.standard_normal((count, _CANDIDATES, 3))
    room = radius_m**2 - np.einsum("nki,nki->nk", points, points)
    lengths = np.linalg.norm(headings, axis=1, keepdims=True)
    along = np.nan_to_num(np.einsum("nki,ni->nk", points, headings) / lengths)
    chords = np.sqrt(np.abs(room) + along**2)
    sums = np.cumsum(np.exp(-0.5 * tilt[:, None] * np.abs(room)) * (room > 0.0) / chords, axis=1)
    chosen = np.arange(count), np.argmax(sums > random.random((count, 1)) * sums[:, -1:], axis=1)
    return points[chosen], log_bound + np.log(sums[:, -1] * chords[chosen] / _CANDIDATES)


def _tilted(means: Array, sigmas: Array, radius_m: float) -> tuple[Array, Array, Array, Array]:
    """λ, the tilted means and σ, and ln of Chernoff's bound on the mass."""
    tilt = _tilts(np.array(means), np.array(sigmas), radius_m, 1.0)
    shrink = 1.0 / (1.0 + tilt[:, None] * sigmas**2)
    log_scale = 0.5 * np.sum(np.log(shrink) - tilt[:, None] * means**2 * shrink, axis=1)
    return tilt, means * shrink, sigmas * np.sqrt(shrink), log_scale + 0.5 * tilt * radius_m**2


@kernel
def _tilts(means: Array, sigmas: Array, radius_m: float, spread: float) -> Array:
    """λ at which |mean|² + spread · variance of the tilted Gaussian is R², by bisection."""
    tilts = np.empty(len(means))
    for n in range(len(means)):
        low, high = 1e-12 / radius_m**2, 1e20 / radius_m**2
        for _ in range(32):
            tilt, squared = math.sqrt(low * high), 0.0
            for i in range(3):
                shrink = 1.0 / (1.0 + tilt * sigmas[n, i] ** 2)
                squared += (means[n, i] * shrink) ** 2 + spread * sigmas[n, i] ** 2 * shrink
            low, high = (tilt, high) if squared > radius_m**2 else (low, tilt)
        tilts[n] = low
    return tilts
