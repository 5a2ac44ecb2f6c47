"""Broadcasting and input checks for the public functions of a mean, a covariance and a radius."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from pcdesk.engine.arrays import Array
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.kernel import kernel

# A batch kernel fills its last argument from flat means, covariances and radii. It returns the
# index of the first impossible case, or -1.
BatchKernel = Callable[[Array, Array, Array, Array], int]


@kernel
def is_well_formed(means: Array, covs: Array, radii: Array, case: int) -> bool:
    """Whether a case is finite, with a symmetric covariance and a radius that is not negative."""
    total = radii[case]
    sound = total >= 0.0
    for i in range(means.shape[1]):
        total += means[case, i] + covs[case, i, i]
        for j in range(i):
            upper, lower = covs[case, j, i], covs[case, i, j]
            total += upper
            sound &= (upper - lower) ** 2 <= 1e-10 * abs(covs[case, i, i] * covs[case, j, j])
    return sound and math.isfinite(total)


def evaluate(
    batch: BatchKernel, size: int, name: str, mean: ArrayLike, cov: ArrayLike, hbr: ArrayLike
) -> Array | float:
    """Run `batch` over the broadcast cases. `name` is what the caller calls its mean."""
    means, covs, radii = _numbers(name, mean), _numbers("cov", cov), _numbers("hbr", hbr)
    if means.shape[-1:] != (size,):
        raise UnusableValue(f"{name} must have shape (..., {size}), not {means.shape}")
    if covs.shape[-2:] != (size, size):
        raise UnusableValue(f"cov must have shape (..., {size}, {size}), not {covs.shape}")
    shape = radii.shape
    if not means.shape[:-1] == covs.shape[:-2] == shape:
        try:
            shape = np.broadcast_shapes(means.shape[:-1], covs.shape[:-2], shape)
        except ValueError:
            raise UnusableValue(
                f"the leading axes of {name} {means.shape[:-1]}, cov {covs.shape[:-2]} "
                f"and hbr {shape} do not broadcast together"
            ) from None
        means, covs = _broadcast(means, (*shape, size)), _broadcast(covs, (*shape, size, size))
        radii = _broadcast(radii, shape)
    means, covs, radii = means.reshape(-1, size), covs.reshape(-1, size, size), radii.ravel()
    result = np.empty(len(radii))
    bad = batch(means, covs, radii, result)
    if bad >= 0:
        place = f" at index {[int(i) for i in np.unravel_index(bad, shape)]}" if shape else ""
        raise UnusableValue(_what_is_wrong(name, means[bad], covs[bad], radii[bad]) + place)
    return result.reshape(shape) if shape else result[0]


def _numbers(name: str, values: ArrayLike) -> Array:
    try:
        array = np.asarray(values, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise UnusableValue(f"{name} must be a regular array of real numbers: {error}") from None
    # A read-only array would have the kernel compiled a second time.
    return array if array.flags.writeable else array.copy()


def _broadcast(array: Array, shape: tuple[int, ...]) -> Array:
    if array.shape == shape:
        return array
    full = np.empty(shape)
    full[...] = array
    return full


def _what_is_wrong(name: str, mean: Array, cov: Array, radius: float) -> str:
    for label, values in ((name, mean), ("cov", cov), ("hbr", np.array(radius))):
        if not np.isfinite(values).all():
            return f"{label} must be finite, but is {values.tolist()}"
    if radius < 0.0:
        return f"hbr must not be negative, but is {radius}"
    least = np.linalg.eigvalsh(0.5 * (cov + cov.T))[0]
    if least < 0.0:
        return f"cov must be positive semi-definite, but has the eigenvalue {least:.3g}"
    return f"cov must be symmetric, but is {cov.tolist()}"
