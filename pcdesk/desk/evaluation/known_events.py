"""Events whose outcome is known: simulated ones, and those of ESA's Kelvins table."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from pcdesk.engine.conjunction import Conjunction
from pcdesk.engine.errors import require
from pcdesk.engine.evidence.parameters import Criteria
from pcdesk.engine.evidence.results import EventMessage
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.synthetic.known_outcomes import SEED, simulate_event
from pcdesk.formats.kelvins import KelvinsRow, read_kelvins

_SIMULATED_DECISION_DAYS = 1.0  # ESA's usual go or no-go
_KELVINS_DECISION_DAYS, _KELVINS_OUTCOME_DAYS = 2.0, 1.0  # as in the challenge
_KELVINS_RED = Criteria().pc0


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class KnownEvent:
    samples: Sequence[EventMessage]  # oldest first
    hbr_m: float
    collision: bool


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class KnownEvents:
    """A set of events, which can be gone through once."""

    events: Iterable[KnownEvent | None]  # None for one without an outcome or a radius
    count: int
    truth: str  # what counts as a collision, in a sentence
    usual_days: float  # how long before TCA they are decided, unless the user chooses


def simulated_events(
    count: int = 500, seed: int = SEED, understate: float = 1.0, *, exact_velocity: bool = False
) -> KnownEvents:
    """The synthetic database of Sánchez and others, with each σ divided by `understate`."""
    require(count >= 1, f"the number of events must be 1 or more, but is {count}")
    simulated = (
        simulate_event(index, seed, understate=understate, exact_velocity=exact_velocity)
        for index in range(count)
    )
    return KnownEvents(
        events=(
            KnownEvent(samples=event.samples, hbr_m=event.hbr_m, collision=event.collision)
            for event in simulated
        ),
        count=count,
        truth="A collision is a true miss distance below the hard-body radius.",
        usual_days=_SIMULATED_DECISION_DAYS,
    )


def kelvins_events(path: Path | str) -> KnownEvents:
    """No event in ESA's table collided, so the last reported Pc stands in for the outcome."""
    events = read_kelvins(path)
    return KnownEvents(
        events=map(_kelvins_event, events.values()),
        count=len(events),
        truth=(
            f"A collision stands for a reported Pc of {_KELVINS_RED:g} or more in the last "
            "message with both covariances, which must come within a day of TCA."
        ),
        usual_days=_KELVINS_DECISION_DAYS,
    )


def has_covariances(conjunction: Conjunction) -> bool:
    """The readers take a placeholder for no covariance at all."""
    return conjunction.primary.cov is not None and conjunction.secondary.cov is not None


def _kelvins_event(rows: Sequence[KelvinsRow]) -> KnownEvent | None:
    rows = [row for row in rows if row.time_to_tca_s >= 0.0]
    radii_m = [row.hbr_m for row in rows if row.hbr_m]
    # The Pc that is reported for a placeholder is tiny whatever the risk, so it is no outcome.
    last = next((row for row in reversed(rows) if has_covariances(row.conjunction)), None)
    if not radii_m or last is None or last.log10_risk is None:
        return None
    if last.time_to_tca_s > _KELVINS_OUTCOME_DAYS * DAY_S:
        return None
    return KnownEvent(
        samples=[EventMessage(row.time_to_tca_s, row.conjunction, "") for row in rows],
        hbr_m=radii_m[-1],
        collision=last.log10_risk >= math.log10(_KELVINS_RED),
    )
