"""Chooses the operator's own ephemeris, to which a burn is added for export."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.from_ephemerides import ephemeris_in
from pcdesk.desk.events.successors import Rank, age, rank
from pcdesk.desk.policy.texts import length_text, time_text
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.covariance import repair
from pcdesk.engine.ephemeris.interpolation.interpolator import Interpolator, body_at
from pcdesk.engine.ephemeris.table import Ephemeris, PlannedBurn
from pcdesk.engine.errors import UserFacingError, require
from pcdesk.engine.maneuver.plan import Burn
from pcdesk.store import ephemerides
from pcdesk.store.database import Database
from pcdesk.store.ephemerides import StoredEphemeris

_FAR_SIGMAS = 6.0
_LEAST_SIGMA_M = 10.0  # frames and interpolation alone can part two sound states by this much
_FAR_WITHOUT_COVARIANCE_M = 5e3
_SAME_BURN_S, _SAME_BURN_SHARE = 60.0, 0.2


class OwnEphemeris(NamedTuple):
    ephemeris: Ephemeris | None  # None if no stored file will do
    caveats: tuple[Caveat, ...]  # which file it is, its doubts, and which were passed over


def own_ephemeris(
    database: Database, assessment: Assessment, conjunction: Conjunction, burn: Burn
) -> OwnEphemeris:
    """The event's own primary, or else the newest operational file that covers the burn and TCA."""
    passed_over = []
    for row in _candidates(database, assessment, conjunction.tca, burn):
        try:
            ephemeris = ephemeris_in(ephemerides.source(database, row))
            holds = any(_is_same(listed, burn) for listed in ephemeris.burns)
            require(not holds, "it already lists this burn.")
            require(not _may_hold(row, assessment), "it may hold the adopted burn already.")
            body_at(ephemeris, max(burn.start, row.start))
            at_tca = body_at(ephemeris, conjunction.tca)
        except UserFacingError as error:
            text = f"The stored ephemeris {_file_name(row)} was not used: {str(error).rstrip('.')}."
            passed_over.append(Caveat("ephemeris-passed-over", text))
            continue
        # The exported lines are dense, which would hide what is wrong with the file's own.
        of_lines = Interpolator(ephemeris, row.start).caveats
        doubts = [each for each in (*ephemeris.caveats, *of_lines) if each.doubt]
        apart = _disagreement(at_tca, conjunction.primary)
        return OwnEphemeris(ephemeris, (_which(row), *apart, *doubts, *passed_over))
    return OwnEphemeris(None, tuple(passed_over))


def _candidates(
    database: Database, assessment: Assessment, tca: float, burn: Burn
) -> Iterator[StoredEphemeris]:
    first, last = min(burn.start, tca), max(burn.stop, tca)
    rows = [
        row
        for row in sorted(ephemerides.listed(database), key=age, reverse=True)
        if row.designator == assessment.satellite and row.start <= first and last <= row.stop
    ]
    if (pair := assessment.event.ephemerides) is not None:
        rows = [pair.primary, *(row for row in rows if row.sha256 != pair.primary.sha256)]
    return (row for row in rows if rank(database, row) is Rank.OPERATIONAL)


def _may_hold(row: StoredEphemeris, assessment: Assessment) -> bool:
    """An OEM does not list its burns, so only its date can show that it lacks the pending one."""
    adopted = assessment.event.burn
    if adopted is None or not adopted.state.is_pending:
        return False
    return row.created is None or row.created >= adopted.adopted_at


def _is_same(listed: PlannedBurn, burn: Burn) -> bool:
    """Sizes are compared, because the listed Δv may be in any frame."""
    if abs(listed.start + 0.5 * listed.duration_s - burn.time) > _SAME_BURN_S:
        return False
    size_mps = burn.dv_mps if listed.dv_mps is None else float(np.linalg.norm(listed.dv_mps))
    return math.isclose(size_mps, burn.dv_mps, rel_tol=_SAME_BURN_SHARE)


def _file_name(row: StoredEphemeris) -> str:
    """A file that is sent away should not tell of the operator's folders."""
    return row.file.replace("\\", "/").rpartition("/")[2]


def _which(row: StoredEphemeris) -> Caveat:
    made = "" if row.created is None else f", made {time_text(row.created, seconds=False)} UTC"
    text = f"The orbit before the burn is that of the stored ephemeris {_file_name(row)}{made}."
    return Caveat("path-from-ephemeris", text)


def _disagreement(ours: Body, given: Body) -> Iterator[Caveat]:
    gap_m = ours.state[:3] - given.state[:3]
    covs = [repair(body.cov[:3, :3])[0] for body in (ours, given) if body.cov is not None]
    distance_m = float(np.linalg.norm(gap_m))
    if covs:
        cov = np.sum(covs, axis=0) + _LEAST_SIGMA_M**2 * np.eye(3)
        sigmas = math.sqrt(gap_m @ np.linalg.solve(cov, gap_m))
        far, measure = sigmas > _FAR_SIGMAS, f"which is {sigmas:,.0f} σ"
    else:
        far, measure = distance_m > _FAR_WITHOUT_COVARIANCE_M, "and neither has a covariance"
    if far:
        text = (
            f"At TCA the stored ephemeris is {length_text(distance_m)} from the state that the "
            f"burn was planned on, {measure}. One of them may be old or may hold another burn, so "
            "this path may not have the Pc that was planned."
        )
        yield Caveat("ephemeris-disagrees", text, doubt=True)
