"""All the caveats of an assessed event. Those that are doubts make it uncertain."""

from collections.abc import Iterator

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.reopening import is_worse_since_decision
from pcdesk.desk.assess.results import SeriesResults
from pcdesk.desk.policy.levels import Level
from pcdesk.desk.policy.texts import duration_text, pc_text, time_text
from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.engine.orbit.constants import DAY_S

_OLD_S = 2 * DAY_S
_CLOCK_SLACK_S = 600.0


def event_caveats(assessment: Assessment) -> tuple[Caveat, ...]:
    series, classification, scaled = assessment.series, assessment.classification, assessment.scaled
    return distinct(
        _changes(assessment),
        history_doubts(assessment),
        _about_series(assessment),
        assessment.pc_result.caveats_at(assessment.thresholds),
        series.data_caveats if series else (),
        classification.caveats if classification else (),
        scaled.caveats if scaled else (),
    )


def is_uncertain(assessment: Assessment) -> bool:
    """The level should not be taken at face value, and the list marks it with a star."""
    return any(caveat.doubt for caveat in event_caveats(assessment))


def overruled_series(assessment: Assessment) -> list[SeriesResults]:
    """The series at a worse level than the event, which are stale or were not chosen."""
    return [
        series
        for series in assessment.results.series
        if series.pc_result.level(assessment.thresholds).is_worse_than(assessment.level)
    ]


def history_doubts(assessment: Assessment) -> Iterator[Caveat]:
    """The doubts that come from the other series, from earlier messages and from the clock."""
    series, thresholds = assessment.series, assessment.thresholds
    for other in overruled_series(assessment):
        why = "you chose another" if other.current else "it is over a day old"
        text = (
            f"The series “{other.label}” is {other.pc_result.level(thresholds)} "
            f"(Pc {pc_text(other.pc_result.pc)}), but does not set the level: {why}."
        )
        yield Caveat("other-series-worse", text, doubt=True)
    if series is not None and series.oddity:
        before = thresholds.level(series.pc_before or 0.0)
        if before.is_worse_than(assessment.level):
            text = (
                f"The last message {series.oddity}; the one before it was {before} "
                f"(Pc {pc_text(series.pc_before)})."
            )
            yield Caveat("odd-update", text, doubt=True)
    created = series.created if series else assessment.results.created
    age_s = 0.0 if assessment.past or created is None else assessment.as_of - created
    if age_s > _OLD_S:
        yield Caveat("data-old", f"The data is {duration_text(age_s)} old.", doubt=True)
    elif age_s < -_CLOCK_SLACK_S:
        text = f"The last message is dated {duration_text(age_s)} in the future."
        yield Caveat("dated-in-future", text, doubt=True)


def _changes(assessment: Assessment) -> Iterator[Caveat]:
    if is_worse_since_decision(assessment):
        when = time_text(assessment.event.decisions[-1].at, seconds=False)
        text = f"The event has got worse, or is red after its burn, since {when} UTC."
        yield Caveat("worse-since-decision", text)
    if assessment.sampled and assessment.level != assessment.pc_result.level(assessment.thresholds):
        sampled = pc_text(assessment.sampled.estimate.pc)
        text = f"Sampling gives {sampled}, which is {assessment.level}, and sets the level."
        yield Caveat("sampling-sets-level", text)


def _about_series(assessment: Assessment) -> Iterator[Caveat]:
    for other in assessment.results.series:
        if other is not assessment.series and other.current and other.pc_result.pc is None:
            yield Caveat("series-without-pc", f"The series “{other.label}” gives no Pc.")
    weighed = assessment.evidence_series
    if weighed is not None and weighed is not assessment.series:
        yield Caveat("class-of-other-series", f"The class is that of the series “{weighed.label}”.")
    if assessment.level is Level.GREEN and assessment.class_calls_for_burn:
        text = "The last message is green, but the messages together leave red plausible."
        yield Caveat("red-plausible", text, doubt=True)
