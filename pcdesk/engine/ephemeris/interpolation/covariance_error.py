"""How far an interpolated covariance may be off: it was carried far, or printed with few digits."""

from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array, Mask

_MOST_DIGITS, _SAMPLED_MATRICES = 9, 40
# A matrix of a few round numbers was chosen so, and has lost no digits.
_LEAST_DISTINCT = 5


class GivenMatrices(NamedTuple):
    """What a segment's file says of its covariance."""

    times: Array
    bare: Mask  # which have no velocity terms
    rounding: float  # a position term may be off by this share of itself,
    rounding_m2: float  # or by this much


def printed_rounding(covs: Array) -> tuple[float, float]:
    """Half of the last significant digit as a share, and of the last decimal in m².

    Both are 0 where the terms are not round, as after a change of frame.
    """
    terms = covs[:: max(len(covs) // _SAMPLED_MATRICES, 1), :3, :3]
    terms = np.unique(np.abs(terms[terms != 0.0]))
    if len(terms) < _LEAST_DISTINCT:
        return 0.0, 0.0
    powers = np.floor(np.log10(terms) + 1e-12)
    digits = np.arange(_MOST_DIGITS + 1)[:, None]
    scaled = terms * 10.0 ** (digits - powers)
    whole = np.abs(scaled - np.round(scaled)) < 1e-14 * scaled
    if not whole[-1].all():
        return 0.0, 0.0
    decimals = whole.argmax(axis=0)
    return 0.5 * 10.0 ** -float(decimals.max()), 0.5 * 10.0 ** float((powers - decimals).min())


def carry_factors(given: GivenMatrices, own: slice, times: Array, paces_rad_s: Array) -> Array:
    """The factor by which σ may be off in any direction, at `times` on an arc with matrices `own`.

    Between two whole matrices it is 1, since their disagreement shows the error. Beyond the last,
    drag may double σ in an orbit. Without velocity terms, any of them may have been true.
    """
    has_own = own.stop > own.start
    sources, bare = (given.times[own], given.bare[own]) if has_own else (given.times, given.bare)
    after = np.searchsorted(sources, times)
    padded = np.concatenate([[-np.inf], sources, [np.inf]])
    back_rad, on_rad = (
        (times - padded[after]) * paces_rad_s,
        (padded[after + 1] - times) * paces_rad_s,
    )
    nearest_rad, gap_rad = np.minimum(back_rad, on_rad), back_rad + on_rad
    between = np.isfinite(gap_rad) & has_own
    lacking = bare[np.maximum(after - 1, 0)] | bare[np.minimum(after, len(bare) - 1)]
    # The errors of a short carry from either side cancel, to first order.
    loose_rad = nearest_rad * np.where(between, np.minimum(gap_rad, 1.0), 1.0)
    by_drag = np.where(between, 0.0, (nearest_rad / (2 * np.pi)) ** 2)
    return 1.0 + np.where(lacking, loose_rad * (1.0 + loose_rad), by_drag)
