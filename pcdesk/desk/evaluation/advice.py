"""What each practice advises, in the three kinds of Sánchez and others (2024), Table 3."""

from enum import StrEnum

from pcdesk.desk.assess.action import verdict_on
from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.detail.comparisons import other_practices
from pcdesk.desk.policy.actions import Action
from pcdesk.engine.evidence.classify import NO_ACTION_CLASSES
from pcdesk.engine.evidence.other_practices import PracticeVerdict, cnes_verdict

# Scripts rely on this order, so a new practice goes last.
PRACTICES = (
    "Last message",
    "CNES scaled Pc",
    "CNES with geometric caution",
    "Dempster-Shafer",
    "Action",
)
_UNCERTAIN_CLASSES = (0, 3)


class Advice(StrEnum):
    MANOEUVRE = "manoeuvre"  # now, or after preparing one
    UNCERTAIN = "uncertain"
    CLEAR = "clear"


def advice_by_practice(assessment: Assessment) -> dict[str, Advice]:
    """The assessment must have a class."""
    assert assessment.dst_class is not None
    last_message, cnes = other_practices(assessment)
    scaled_pc = assessment.scaled.pc if assessment.scaled else None
    without_geometry = cnes_verdict(scaled_pc, None, assessment.time_to_tca_s, assessment.criteria)
    advice = (
        _of_verdict(last_message),
        _of_verdict(without_geometry),
        _of_verdict(cnes),
        _of_class(assessment.dst_class),
        _of_action(verdict_on(assessment).action),
    )
    return dict(zip(PRACTICES, advice, strict=True))


def _of_verdict(verdict: PracticeVerdict) -> Advice:
    if verdict.act:
        return Advice.MANOEUVRE
    return Advice.UNCERTAIN if verdict.caution else Advice.CLEAR


def _of_class(dst_class: int) -> Advice:
    if dst_class in NO_ACTION_CLASSES:
        return Advice.CLEAR
    return Advice.UNCERTAIN if dst_class in _UNCERTAIN_CLASSES else Advice.MANOEUVRE


def _of_action(action: Action) -> Advice:
    """Monitor asks nobody to decide, so a collision that is only monitored counts as missed."""
    if action.is_red:
        return Advice.MANOEUVRE
    return Advice.UNCERTAIN if action.needs_decision else Advice.CLEAR
