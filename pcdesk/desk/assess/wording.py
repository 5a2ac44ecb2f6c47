"""An assessment in sentences."""

from collections.abc import Iterator

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.event_caveats import is_uncertain
from pcdesk.desk.assess.recommendation import needs_decision, recommendation
from pcdesk.desk.assess.reopening import why_reopened
from pcdesk.desk.assess.risk_caveats import risk_caveats
from pcdesk.desk.policy.doubts import worst_first
from pcdesk.desk.policy.levels import Level
from pcdesk.desk.policy.texts import counted, duration_text, pc_text, time_text
from pcdesk.engine.pc_result import Method

_MOST_DOUBTS = 2


def timing(assessment: Assessment, clock: float | None = None) -> str:
    """When TCA is. With `clock`, the time left is counted from there."""
    tca = f"TCA {time_text(assessment.tca)} UTC"
    if assessment.past:
        return f"{tca}, past (judged as of {duration_text(assessment.time_to_tca_s)} before it)"
    now = assessment.as_of if clock is None else clock
    if assessment.tca < now:
        return f"{tca}, just past"
    text = f"{tca}, in {duration_text(assessment.tca - now)}"
    if not needs_decision(assessment):
        return text
    if assessment.deadline <= now:
        return f"{text}; the decision is overdue"
    return f"{text}; decide within {duration_text(assessment.deadline - now)}"


def headline(assessment: Assessment) -> str:
    """The answer: the level, the Pc with its method, and what to do."""
    level = assessment.level.value.capitalize()
    if assessment.level is Level.GREEN and assessment.class_calls_for_burn:
        level += " by the last message alone"
    elif assessment.level is not Level.UNKNOWN and is_uncertain(assessment):
        level += ", in doubt"
    return f"{level}: {_probability(assessment)}. {recommendation(assessment)}."


def grounds(assessment: Assessment) -> str:
    """The few things that the operator must know with the headline."""
    return " ".join(dict.fromkeys(_grounds(assessment)))


def _grounds(assessment: Assessment) -> Iterator[str]:
    result, eph_pc, sampled = assessment.pc_result, assessment.results.eph_pc, assessment.sampled
    if why := why_reopened(assessment):
        yield f"Since the last decision, {why}."
    doubts = [caveat for caveat in worst_first(risk_caveats(assessment)) if caveat.doubt]
    yield from (doubt.text for doubt in doubts[:_MOST_DOUBTS])
    if len(doubts) > _MOST_DOUBTS:
        yield f"See the caveats for {counted(len(doubts) - _MOST_DOUBTS, 'more doubt')}."
    note = result.provider_note()
    yield from [note] if note else result.reasons
    if eph_pc is not None and eph_pc.pc_min is not None and len(eph_pc.encounters) > 1:
        yield (
            "That is if the encounters are independent; if not, it is at least "
            f"{pc_text(eph_pc.pc_min)}. The TCA is that of the riskiest."
        )
    if sampled is not None and sampled.estimate.pc is not None:
        yield f"Sampling gives {pc_text(sampled.estimate.pc)}."
    if result.radius is not None and result.radius.caveats:
        yield f"The radius of {result.radius.metres:.3g} m is assumed."
    if assessment.classification is not None:
        yield f"Class {assessment.dst_class}. {assessment.classification.explanation}"


def _probability(assessment: Assessment) -> str:
    result, eph_pc = assessment.pc_result, assessment.results.eph_pc
    if result.pc is None:
        return "no Pc could be computed"
    value = pc_text(result.pc)
    if result.method is Method.PROVIDER:
        return f"Pc {value}, as the provider gives it"
    if result.worst_case:
        return f"Pc is at most {value}, the worst case for a missing covariance"
    text = f"Pc {value} by {result.method_label}"
    if eph_pc is not None:
        text += f" over {counted(len(eph_pc.encounters), 'encounter')}"
    return f"{text}, which is doubtful here" if result.doubtful else text
