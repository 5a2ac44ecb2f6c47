"""Decides when an event is worth waking someone for."""

from collections.abc import Iterable

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.reopening import doubt_levels, is_open, is_worse_than, new_doubts
from pcdesk.desk.assess.risk_caveats import risk_caveats
from pcdesk.desk.policy.doubts import pressing
from pcdesk.desk.policy.levels import Level, worst_level


class AlertTracker:
    """Remembers each event's last complete assessment, to compare the next one with."""

    def __init__(self) -> None:
        self._last: dict[str, Assessment] = {}

    def alerts_among(self, assessments: Iterable[Assessment], unprompted: bool) -> list[Assessment]:
        """The events to alert on.

        `unprompted` says that a watched folder or the clock caused the change. What the operator
        did alerts only if it gave a known event a new message.
        """
        alerts = []
        for after in assessments:
            if not after.results.complete:
                continue
            before, self._last[after.id] = self._last.get(after.id), after
            has_news = before is not None and before.event.message_count < after.event.message_count
            if (unprompted or has_news) and deserves_alert(before, after):
                alerts.append(after)
        return alerts


def deserves_alert(before: Assessment | None, after: Assessment) -> bool:
    """Whether the event has got worse. A new one is compared with a green that needs nothing."""
    if after.past:
        return False
    if before is None:
        return is_worse_than(after, Level.GREEN, None, None) or _could_be_red(after)
    return (
        (is_open(after) and not is_open(before))
        or _worst_current_level(after).is_worse_than(_worst_current_level(before))
        or is_worse_than(after, before.level, before.dst_class, before.pc_result.pc)
        or Level.RED in new_doubts(after, before.level, doubt_levels(before))
    )


def _could_be_red(assessment: Assessment) -> bool:
    """A new event alerts for a doubt only if its bound is red, as many have one without a bound."""
    bounds = (doubt.pc_bound for doubt in pressing(risk_caveats(assessment)))
    return any(assessment.thresholds.is_worse(bound, Level.YELLOW) for bound in bounds)


def _worst_current_level(assessment: Assessment) -> Level:
    """A series that the operator did not choose can still raise an alert."""
    current = [series.pc_result for series in assessment.results.series if series.current]
    results = current or [assessment.pc_result]
    return worst_level(result.level(assessment.thresholds) for result in results)
