"""The rule by which two ephemerides come close. It errs towards making an event.

With both covariances, a pair is close if it passes within 10 km, or if its Eph-Pc at a generous
radius could reach a thousandth of the yellow threshold. Where a covariance is missing, it is close
within 25 km, plus 8 σ of the covariance that is there.
"""

from typing import NamedTuple

import numpy as np

from pcdesk.desk.ingest.shared_time import SharedTime
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.desk.policy.texts import LEAST_SHOWN_PC
from pcdesk.engine.ephemeris.encounters import approach
from pcdesk.engine.ephemeris.eph_pc import ephemeris_pc
from pcdesk.engine.ephemeris.mean_elements import ready_to_compare
from pcdesk.engine.ephemeris.shared_span import SharedSpan, scan_distance
from pcdesk.engine.ephemeris.sketch import ERROR_M, Sketch, rough_approach
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.engine.progress import Progress

_CLOSE_M, _CLOSE_WITHOUT_COVARIANCE_M = 10e3, 25e3
_SIGMAS = 8.0  # a Gaussian has under 1e-14 of its mass beyond so many roots of its trace
_GENEROUS_RADIUS_M = 100.0
_SHARE_OF_YELLOW = 1e-3


class EphemerisOutline(NamedTuple):
    """What is kept of a file once it has been read."""

    sketch: Sketch | None
    radius_m: float  # 0 if the file states none


class Closeness(NamedTuple):
    tca: float | None
    miss_distance_m: float | None
    close: bool


class PairRule:
    """The rule for one pair. Most pairs are settled by their outlines, without their files."""

    def __init__(
        self,
        pair: SharedTime,
        outlines: tuple[EphemerisOutline, EphemerisOutline],
        conditions: Conditions,
    ) -> None:
        settings, designators = conditions.settings, (pair.one.designator, pair.other.designator)
        radii_m = (
            settings.of(designator).radius_m or outline.radius_m or settings.default_hbr_m / 2
            for designator, outline in zip(designators, outlines, strict=True)
        )
        self._radius_m = max(_GENEROUS_RADIUS_M, 2 * (conditions.hbr_m or sum(radii_m)))
        yellow = min(settings.thresholds(designator).yellow for designator in designators)
        self._least_pc = min(LEAST_SHOWN_PC, _SHARE_OF_YELLOW * yellow)
        one, other = (outline.sketch for outline in outlines)
        self._rough = one and other and rough_approach(one, other, pair.start, pair.stop, _SIGMAS)
        self._has_cov = all(each is None or each.has_cov for each in (one, other))
        near_m = _CLOSE_M if self._has_cov else _CLOSE_WITHOUT_COVARIANCE_M
        self._near_m = near_m + self._radius_m

    def from_outlines(self) -> Closeness | None:
        """None unless the pair surely stays apart."""
        if self._rough and self._rough.clearance_m > self._near_m + ERROR_M:
            return Closeness(self._rough.tca, self._rough.distance_m, False)
        return None

    def from_files(self, one: Ephemeris, other: Ephemeris, progress: Progress) -> Closeness | None:
        """None if they share no time after all, since one lies in a gap of the other."""
        one, other = ready_to_compare(one, other)
        rough = self._rough
        if rough and (not self._has_cov or rough.distance_m < self._near_m - ERROR_M):
            span = SharedSpan(one, other)
            if not len(span.bounds):
                return None
            scan = scan_distance(span)
            nearest = approach(span, scan, int(np.argmin(scan.distances_m[scan.minima])))
            close = min(nearest.miss_distance_m, rough.clearance_m) <= self._near_m
            return Closeness(nearest.tca, nearest.miss_distance_m, close)
        result = ephemeris_pc(one, other, self._radius_m, progress=progress)
        if result.closest is None:
            return None
        highest = max(
            pc or 0.0 for pc in (result.pc_max, *(caveat.pc_bound for caveat in result.caveats))
        )
        miss_m = result.closest.miss_distance_m
        close = miss_m <= self._near_m or result.doubtful or highest >= self._least_pc
        return Closeness(result.closest.tca, miss_m, close)
