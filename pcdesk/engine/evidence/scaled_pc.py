"""CNES's scaled Pc of an event, and our reading of how the sequence narrows its factors."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Body
from pcdesk.engine.evidence.jump import jump_sigmas, same_orbit
from pcdesk.engine.evidence.parameters import EvidenceParameters
from pcdesk.engine.evidence.results import EventMessage, ScaledPc
from pcdesk.engine.evidence.sequence import plane_sequence, usable_pass
from pcdesk.engine.rate.rescaled import greatest_valid_pc

_FEWEST_JUMPS = 3
_TRIAL_FACTORS = 129
_SAME_FIT = 1e-3  # a covariance's trace changes by less than this when only the TCA moves


def scaled_pc(
    samples: Sequence[EventMessage], hbr_m: float, parameters: EvidenceParameters
) -> ScaledPc | None:
    """The scaled Pc of the last message that has both covariances; None if there is none."""
    newest_first = sorted(samples, key=lambda sample: sample.time_to_tca_s)
    for last in newest_first:
        if usable_pass(last, hbr_m) is not None:
            break
    else:
        return None
    caveats = []
    if last.time_to_tca_s > newest_first[0].time_to_tca_s:
        text = "The newest message gives no scaled Pc, so it is that of an earlier one."
        caveats.append(Caveat("scaled-pc-from-earlier-message", text))
    ranges = {
        "primary": (float(parameters.kp_least), float(parameters.kp_greatest)),
        "secondary": (float(parameters.ks_least), float(parameters.ks_greatest)),
    }
    if parameters.narrow_factors:
        sequence = plane_sequence(samples, [usable_pass(sample, hbr_m) for sample in samples])
        assert sequence is not None
        conjunctions = [samples[i].conjunction for i in sequence.indices]
        for name, full in ranges.items():
            squared = _squared_jumps([(c.tca, getattr(c, name)) for c in conjunctions])
            ranges[name], caveat = _narrowed(name, squared, full, parameters.narrowing_level)
            caveats.append(caveat)
    pc, kp, ks = greatest_valid_pc(last.conjunction, float(hbr_m), *ranges.values())
    return ScaledPc(pc=pc, kp=kp, ks=ks, caveats=tuple(caveats))


def factors_that_fit(squared: Array, full: tuple[float, float], level: float) -> Array:
    """The factors k on σ for which squared Mahalanobis distances / k² pass for χ² with 3 degrees
    of freedom, by the Kolmogorov-Smirnov test with Stephens's (1970) critical value.
    """
    count = len(squared)
    factors = np.geomspace(*full, _TRIAL_FACTORS)
    roots = np.sqrt(0.5 * np.sort(squared)) / factors[:, None]
    slopes = 2.0 / math.sqrt(math.pi) * roots * np.exp(-(roots**2))
    expected = np.vectorize(math.erf)(roots) - slopes
    middles = (np.arange(count) + 0.5) / count
    statistic = np.abs(expected - middles).max(axis=1) + 0.5 / count
    critical = math.sqrt(-0.5 * math.log(0.5 * level)) / (count**0.5 + 0.12 + 0.11 / count**0.5)
    return factors[statistic <= critical]


def _narrowed(
    name: str, squared: Array, full: tuple[float, float], level: float
) -> tuple[tuple[float, float], Caveat]:
    if len(squared) < _FEWEST_JUMPS:
        text = f"There are too few orbits of the {name} to narrow its factor."
        return full, Caveat("too-few-orbits-to-narrow", text)
    fitting = factors_that_fit(squared, full, level)
    if not len(fitting):
        text = f"No factor fits the scatter of the {name}'s orbits, so its range stays whole."
        return full, Caveat("no-scale-factor-fits", text)
    least, greatest = float(fitting[0]), float(fitting[-1])
    return (least, greatest), Caveat(
        "scale-factor-narrowed",
        f"The {name}'s factor was narrowed to between {least:.2g} and {greatest:.2g}, "
        "by our reading of CNES's test.",
    )


def _squared_jumps(history: Sequence[tuple[float, Body]]) -> Array:
    """The squared jump from each earlier orbit determination of one object to its last."""
    last_tca, last = history[-1]
    jumps = []
    for (tca, body), (next_tca, following) in itertools.pairwise(history):
        assert body.cov is not None
        assert following.cov is not None
        traces = np.trace(body.cov[:3, :3]), np.trace(following.cov[:3, :3])
        alike = math.isclose(*traces, rel_tol=_SAME_FIT)
        same_fit = alike and same_orbit(body, tca, following, next_tca)
        if not same_fit and np.linalg.eigvalsh(body.cov[:3, :3])[0] > 0.0:
            jumps.append(jump_sigmas(body, tca, last, last_tca, straight=True))
    return np.array([sigmas**2 for sigmas in jumps if sigmas is not None])
