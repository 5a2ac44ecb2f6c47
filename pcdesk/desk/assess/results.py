"""An event's costly numbers. They depend on no threshold and no clock, so they are cached."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pcdesk.desk.events.burn_roles import REAL, Role
from pcdesk.desk.pc.object_mass import MassFacts
from pcdesk.desk.pc.result import SourcedPc
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.ephemeris.result import EphPc
from pcdesk.engine.errors import UserFacingError
from pcdesk.engine.evidence.results import Evidence, ScaledPc

JUMP = "shows a jump in an orbit"  # one oddity of an update


class ObjectName(NamedTuple):
    designator: str
    name: str


class ObjectFacts(NamedTuple):
    """What the newest message that says so tells of an object."""

    can_manoeuvre: bool | None = None
    contact: str = ""  # its operator, and how to reach them
    last_tracked: float | None = None
    mass: MassFacts = MassFacts()


class AfterBurn(NamedTuple):
    """An event's latest data, tested against the satellite's adopted burn."""

    pc: float | None  # None if it cannot be told
    doubtful: bool = False
    held: bool | None = False  # whether the data's orbit has the burn already; None if unknown
    lacks: tuple[str, ...] = ()  # the ids of the executed burns that it is known to lack


class EarlierMessage(NamedTuple):
    created: float
    pc: float | None
    oddity: str | None  # how the message that replaced it departs from an ordinary update


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class SeriesResults:
    id: str
    label: str
    current: bool
    chosen: bool
    role: Role = REAL
    message_count: int
    created: float  # this and `pc_result` are of its last message
    pc_result: SourcedPc
    evidence: Evidence | None = None
    scaled: ScaledPc | None = None
    data_caveats: tuple[Caveat, ...] = ()
    earlier: tuple[EarlierMessage, ...] = ()  # oldest first
    left_out: tuple[EarlierMessage, ...] = ()  # those that the operator has set aside


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class EventResults:
    primary: ObjectName
    secondary: ObjectName
    newest_before_tca: float  # a past event is assessed as of this time
    series: tuple[SeriesResults, ...] = ()
    facts: tuple[ObjectFacts, ObjectFacts] = (ObjectFacts(), ObjectFacts())  # the primary's first
    # An ephemeris pair has no series, and nor has an event that failed. Each has its Pc here.
    pc_result: SourcedPc | None = None
    eph_pc: EphPc | None = None
    after_burn: AfterBurn | None = None
    created: float | None = None  # of the older ephemeris; its start, if it gives no date
    # The event is not over before this, since a pass may lie in time that was not assessed.
    ends: float | None = None
    complete: bool = True  # False for a first look, which has the Pcs but not yet the evidence
    failed: bool = False  # such results are never cached

    @property
    def counted_series(self) -> list[SeriesResults]:
        """The series that may set the level: the chosen one, or else the current ones."""
        chosen = [series for series in self.series if series.chosen]
        return chosen or [series for series in self.series if series.current]


def failed_results(names: Sequence[str], tca: float, error: Exception) -> EventResults:
    """Stands in for results that could not be computed, so that the other events go on."""
    text = f"This event could not be assessed: {explain_failure(error, ' × '.join(names))}"
    caveat = Caveat("assessment-failed", text, doubt=True)
    return EventResults(
        primary=ObjectName(names[0], names[0]),
        secondary=ObjectName(names[1], names[1]),
        newest_before_tca=tca,
        pc_result=SourcedPc(tca=tca, pc=None, caveats=(caveat,)),
        failed=True,
    )


def explain_failure(error: Exception, subject: str) -> str:
    """The error in words. One that is not meant for the operator is a bug, and is logged."""
    if isinstance(error, UserFacingError):
        return str(error)
    logging.getLogger(__name__).error("Assessing %s failed", subject, exc_info=error)
    return repr(error)
