"""What each doubt is called in a few words, and what the operator can do about it."""

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.results import JUMP
from pcdesk.desk.assess.risk_caveats import risk_caveats
from pcdesk.desk.events.adopted_burn import BurnState
from pcdesk.desk.policy.actions import Remedy
from pcdesk.desk.policy.doubts import worst_first
from pcdesk.desk.policy.levels import Level
from pcdesk.engine.caveat import Caveat

METHOD_IN_DOUBT = "The method is in doubt"
_RADIUS = "radius-default radius-partly-known radius-by-type radius-from-area"
_NO_COVARIANCE = "covariance-missing covariance-placeholder covariance-default covariance-gap"
_BAD_COVARIANCE = (
    "covariance-negative-variance covariance-repaired covariance-singular pc-rests-on-repair "
    "covariance-unusable covariance-assumed covariance-extrapolated uncertainty-too-large"
)
_METHOD = (
    "no-relative-speed risk-beyond-span overlap-at-start rate-unresolved overlap-not-found "
    "may-meet-again velocity-covariance-missing encounters-dependent"
)
_UNCOVERED = "time-not-covered no-shared-time ephemeris-gap encounter-cut-off states-end-early"
# The codes of each kind of doubt, its name, and its remedies with the usual one first.
_KINDS: list[tuple[str, str, tuple[Remedy, ...]]] = [
    (_RADIUS, "The radius is assumed", (Remedy.ENTER_RADIUS,)),
    ("radius-repeated radius-unreadable", "The radius is unclear", (Remedy.ENTER_RADIUS,)),
    ("radius-shrank", "The radius has shrunk", (Remedy.ENTER_RADIUS,)),
    ("states-missing", "Only a summary came", (Remedy.REQUEST_MESSAGE,)),
    ("numbers-rounded digits-lost tca-rounded", "Numbers were rounded", (Remedy.REQUEST_MESSAGE,)),
    ("miss-distance-disagrees", "The message contradicts itself", (Remedy.REQUEST_MESSAGE,)),
    (_NO_COVARIANCE, "A covariance is missing", (Remedy.REQUEST_TRACKING,)),
    (_BAD_COVARIANCE, "A covariance is faulty", (Remedy.REQUEST_TRACKING,)),
    ("data-unfit data-check-failed", "An orbit fails a check", (Remedy.REQUEST_TRACKING,)),
    ("data-old", "The data is old", (Remedy.REQUEST_TRACKING,)),
    ("dilution", "The orbits are poorly known", (Remedy.REQUEST_TRACKING,)),
    ("scaled-pc-worse", "It rests on the covariances' size", (Remedy.REQUEST_TRACKING,)),
    (_METHOD, METHOD_IN_DOUBT, (Remedy.SAMPLE,)),
    ("sampling-worse", "Sampling gives a higher Pc", (Remedy.SAMPLE, Remedy.PLAN_BURN)),
    (
        "provider-differs",
        "The provider's Pc is higher",
        (Remedy.SAMPLE, Remedy.ENTER_RADIUS, Remedy.LOG),
    ),
    ("other-series-worse", "Another source is worse", (Remedy.CHOOSE_SERIES, Remedy.LOG)),
    ("chosen-series-lost", "The chosen series is gone", (Remedy.CHOOSE_SERIES,)),
    ("data-before-burn", "The burn has made it worse", (Remedy.REQUEST_TRACKING, Remedy.PLAN_BURN)),
    ("passes-add-up", "Its passes add up", (Remedy.PLAN_BURN,)),
    (
        "earlier-message-worse",
        "An earlier message was worse",
        (Remedy.CLEAR_EVERY_MESSAGE, Remedy.LEAVE_OUT),
    ),
    (
        "red-plausible",
        "Red is still plausible",
        (Remedy.CLEAR_EVERY_MESSAGE, Remedy.REQUEST_TRACKING),
    ),
    ("element-set", "Only an element set is known", (Remedy.REQUEST_EPHEMERIS,)),
    (_UNCOVERED, "Some time is not covered", (Remedy.REQUEST_EPHEMERIS,)),
    ("newer-ephemeris-stored", "A newer ephemeris is stored", (Remedy.COMPARE,)),
    ("trajectory-trial", "This path is a trial", (Remedy.COMPARE,)),
    ("assessment-failed", "It could not be assessed", (Remedy.OPEN_FILES,)),
    ("record-damaged settings-damaged", "A stored record is damaged", (Remedy.LOG,)),
]
# A step can be taken for as long as the burn may still go to this state.
BURN_STEPS = {
    Remedy.SEND_BURN: BurnState.EXECUTED,
    Remedy.MARK_SENT: BurnState.SENT,
    Remedy.NOTHING_FOUND: BurnState.EXECUTED,
    Remedy.APPROVE_BURN: BurnState.APPROVED,
    Remedy.CONFIRM_BURN: BurnState.EXECUTED,
    Remedy.CANCEL_BURN: BurnState.CANCELLED,
}
_BURNS = (Remedy.PLAN_BURN, Remedy.CLEAR_EVERY_MESSAGE)
_NEED_STATES = (*_BURNS, Remedy.ENTER_RADIUS, Remedy.SAMPLE)
_BY_CODE = {code: (name, remedies) for codes, name, remedies in _KINDS for code in codes.split()}
_ANY_OTHER = ("The data is in doubt", (Remedy.REQUEST_MESSAGE,))


def doubt_name(doubt: Caveat) -> str:
    return _BY_CODE.get(doubt.code, _ANY_OTHER)[0]


def main_doubts(assessment: Assessment) -> list[Caveat]:
    """The worst doubt of each kind, the worst first."""
    by_name: dict[str, Caveat] = {}
    for caveat in worst_first(risk_caveats(assessment)):
        if caveat.doubt:
            by_name.setdefault(doubt_name(caveat), caveat)
    return list(by_name.values())


def doubt_remedies(doubt: Caveat, assessment: Assessment) -> tuple[Remedy, ...]:
    return usable(_BY_CODE.get(doubt.code, _ANY_OTHER)[1], assessment)


def is_usable(remedy: Remedy, assessment: Assessment) -> bool:
    if remedy in BURN_STEPS:
        burn = assessment.event.burn
        return burn is not None and burn.state.may_go_to(BURN_STEPS[remedy])
    if remedy is Remedy.LEAVE_OUT:
        return message_after_jump(assessment) is not None
    if remedy is Remedy.CHOOSE_SERIES:
        return len(assessment.results.series) > 1
    return assessment.pc_result.radius is not None or remedy not in _NEED_STATES


def usable(remedies: tuple[Remedy, ...], assessment: Assessment) -> tuple[Remedy, ...]:
    """Those that can help this event. There is always one."""
    useless = [Remedy.SAMPLE] if assessment.sampled else []
    useless += _BURNS if assessment.can_manoeuvre[0] is False else ()
    kept = [each for each in remedies if is_usable(each, assessment) and each not in useless]
    if assessment.event.ephemerides:
        asks = (Remedy.REQUEST_MESSAGE, Remedy.REQUEST_TRACKING)
        kept = [Remedy.REQUEST_EPHEMERIS if remedy in asks else remedy for remedy in kept]
    return tuple(kept) or (Remedy.LOG,)


def message_after_jump(assessment: Assessment) -> int | None:
    """The place in the series of the message after the last jump, unless a red comes after it."""
    earlier = assessment.series.earlier if assessment.series else ()
    place = max((n for n, each in enumerate(earlier, 1) if each.oddity == JUMP), default=None)
    levels = [assessment.thresholds.level(each.pc) for each in earlier]
    is_worse = any(level.is_worse_than(assessment.level) for level in levels[:place])
    return place if is_worse and Level.RED not in levels[place:] else None
