"""From an event's messages to its belief and plausibility: Sánchez and others (2024), §3."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.errors import require
from pcdesk.engine.evidence.caveats import FEWEST_TO_TRUST, sequence_caveats
from pcdesk.engine.evidence.focal_elements import all_intervals, extreme_pcs, focal_elements
from pcdesk.engine.evidence.message_weights import trend_weights
from pcdesk.engine.evidence.parameters import EvidenceParameters
from pcdesk.engine.evidence.pbox import band_half_width, cut_intervals
from pcdesk.engine.evidence.results import Basis, EventMessage, Evidence
from pcdesk.engine.evidence.sequence import VARIABLES, PlaneSequence, plane_sequence, usable_pass
from pcdesk.engine.rate.valid_plane import ValidPass


class _Elements(NamedTuple):
    least: Array
    greatest: Array
    mass: Array
    around: Array  # the greatest Pc that each message makes plausible


def weigh_evidence(
    samples: Sequence[EventMessage], hbr_m: float, parameters: EvidenceParameters
) -> Evidence | None:
    """The evidence of an event's messages, in any order. None if none has both covariances."""
    return _weigh(samples, _passes(samples, hbr_m), float(hbr_m), parameters)


def weigh_on_each_arrival(
    samples: Sequence[EventMessage], hbr_m: float, parameters: EvidenceParameters
) -> Iterator[Evidence | None]:
    """The evidence of the first message, then of the first two, and so on."""
    passes = _passes(samples, hbr_m)
    for count in range(1, len(samples) + 1):
        yield _weigh(samples[:count], passes[:count], float(hbr_m), parameters)


def _passes(samples: Sequence[EventMessage], hbr_m: float) -> list[ValidPass | None]:
    rule = f"the hard-body radius must be finite and above 0, but is {hbr_m}"
    require(0.0 < hbr_m < math.inf, rule)
    return [usable_pass(sample, hbr_m) for sample in samples]


def _weigh(
    samples: Sequence[EventMessage],
    passes: Sequence[ValidPass | None],
    hbr_m: float,
    parameters: EvidenceParameters,
) -> Evidence | None:
    sequence = plane_sequence(samples, passes)
    if sequence is None:
        return None
    count, points = len(sequence.indices), sequence.points
    times_s = np.array([samples[i].time_to_tca_s for i in sequence.indices], dtype=np.float64)
    weights = np.full(count, 1.0 / count)
    if points is None:
        basis, elements = Basis.OWN_PCS, _of_own_pcs(sequence.pcs, weights, parameters)
    else:
        if parameters.weighted:
            trend_weights(times_s, points, weights)
        basis = Basis.EFFECTIVE_PLANE if sequence.effective else Basis.STRAIGHT_PLANE
        elements = _on_planes(sequence, weights, hbr_m, parameters)
    by_sample = np.zeros((2, len(samples)))
    by_sample[:, sequence.indices] = weights, elements.around
    return Evidence(
        least=elements.least,
        greatest=elements.greatest,
        mass=elements.mass,
        element_count=(parameters.cuts + 1) ** (1 if points is None else VARIABLES),
        weights=by_sample[0],
        message_greatest=by_sample[1],
        sample_count=count,
        provisional=count < FEWEST_TO_TRUST,
        own_pc_range=(float(sequence.pcs.min()), float(sequence.pcs.max())),
        basis=basis,
        caveats=tuple(sequence_caveats(sequence, times_s)),
    )


def _on_planes(
    sequence: PlaneSequence, weights: Array, hbr_m: float, parameters: EvidenceParameters
) -> _Elements:
    points = sequence.points
    assert points is not None
    epsilon = band_half_width(len(points), parameters.delta)
    gaussian = parameters.pbox == "gaussian"
    intervals = all_intervals(points, weights, epsilon, gaussian, parameters.cuts)
    elements = focal_elements(points, intervals)
    least, greatest, around = extreme_pcs(elements, points, hbr_m)
    if sequence.effective:
        # An effective plane can fall a little short of its message's Pc, and so of a threshold.
        greatest = np.maximum(greatest, (elements.holds * sequence.pcs).max(axis=1))
        around = np.maximum(around, sequence.pcs)
    return _Elements(least, greatest, elements.mass.copy(), around)


def _of_own_pcs(pcs: Array, weights: Array, parameters: EvidenceParameters) -> _Elements:
    """The paper's band and α-cuts, with the Pc itself as the only variable.

    Step bands end at messages' Pcs. Fitted Gaussians would reach decades beyond the highest.
    """
    intervals = np.empty((parameters.cuts + 1, 2))
    cut_intervals(pcs, weights, band_half_width(len(pcs), parameters.delta), False, intervals)
    least, greatest = intervals.T.copy()
    return _Elements(least, greatest, np.full(len(least), 1.0 / len(least)), pcs)
