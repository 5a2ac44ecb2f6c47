"""All the caveats of an assessed event. Those that are doubts make it uncertain."""

from collections.abc import Iterator

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.reopening import why_reopened
from pcdesk.desk.assess.risk_caveats import risk_caveats
from pcdesk.desk.policy.doubts import worst_first
from pcdesk.desk.policy.texts import pc_text, time_text
from pcdesk.engine.caveat import Caveat


def event_caveats(assessment: Assessment) -> tuple[Caveat, ...]:
    return (*_changes(assessment), *worst_first(risk_caveats(assessment)))


def is_uncertain(assessment: Assessment) -> bool:
    """The level should not be taken at face value, and the list marks it with a star."""
    return any(caveat.doubt for caveat in risk_caveats(assessment))


def _changes(assessment: Assessment) -> Iterator[Caveat]:
    if (last := assessment.event.last_decision) and (why := why_reopened(assessment)):
        when = time_text(last.at, seconds=False)
        yield Caveat("worse-since-decision", f"Since the decision of {when} UTC, {why}.")
    if assessment.sampled and assessment.level != assessment.pc_result.level(assessment.thresholds):
        sampled = pc_text(assessment.sampled.estimate.pc)
        text = f"Sampling gives {sampled}, which is {assessment.level}, and sets the level."
        yield Caveat("sampling-sets-level", text)
