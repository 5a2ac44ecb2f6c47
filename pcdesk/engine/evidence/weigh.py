"""From an event's messages to its belief and plausibility: Sánchez and others (2024), §3."""

import math
from collections.abc import Sequence

import numpy as np

from pcdesk.engine.errors import require
from pcdesk.engine.evidence.caveats import FEWEST_TO_TRUST, sequence_caveats
from pcdesk.engine.evidence.focal_elements import all_intervals, extreme_pcs, focal_elements
from pcdesk.engine.evidence.message_weights import trend_weights
from pcdesk.engine.evidence.parameters import EvidenceParameters
from pcdesk.engine.evidence.pbox import band_half_width
from pcdesk.engine.evidence.results import EventMessage, Evidence
from pcdesk.engine.evidence.sequence import VARIABLES, plane_sequence


def weigh_evidence(
    samples: Sequence[EventMessage], hbr_m: float, parameters: EvidenceParameters
) -> Evidence | None:
    """The evidence of an event's messages, in any order. None if none has both covariances."""
    rule = f"the hard-body radius must be finite and above 0, but is {hbr_m}"
    require(0.0 < hbr_m < math.inf, rule)
    sequence = plane_sequence(samples)
    if sequence is None:
        return None
    count, points = len(sequence.indices), sequence.points
    times_s = np.array([samples[i].time_to_tca_s for i in sequence.indices], dtype=np.float64)
    weights = np.full(count, 1.0 / count)
    if parameters.weighted:
        trend_weights(times_s, points, weights)
    epsilon = band_half_width(count, parameters.delta)
    gaussian = parameters.pbox == "gaussian"
    intervals = all_intervals(points, weights, epsilon, gaussian, parameters.cuts)
    elements = focal_elements(points, intervals)
    least, greatest, around = extreme_pcs(elements, points, float(hbr_m))
    by_sample = np.zeros((2, len(samples)))
    by_sample[:, sequence.indices] = weights, around
    return Evidence(
        least=least,
        greatest=greatest,
        mass=elements.mass.copy(),
        element_count=(parameters.cuts + 1) ** VARIABLES,
        weights=by_sample[0],
        message_greatest=by_sample[1],
        sample_count=count,
        provisional=count < FEWEST_TO_TRUST,
        caveats=tuple(sequence_caveats(sequence, times_s)),
    )
