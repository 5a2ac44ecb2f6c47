"""Decides when an event is worth waking someone for."""

from collections.abc import Iterable

from pcdesk.desk.assess.action import verdict_on
from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.next_step import burn_alarm
from pcdesk.desk.assess.ranking import is_reviewed
from pcdesk.desk.assess.reopening import doubt_levels, has_risen, is_open, new_doubts
from pcdesk.desk.policy.actions import Action
from pcdesk.desk.policy.levels import Level, worst_level


class AlertTracker:
    """Remembers each event's last complete assessment, to compare the next one with."""

    def __init__(self) -> None:
        self._last: dict[str, Assessment] = {}

    def alerts_among(self, assessments: Iterable[Assessment], unprompted: bool) -> list[Assessment]:
        """The events to alert on.

        `unprompted` says that a watched folder or the clock caused the change. What the operator
        did alerts only if it gave a known event a new message, or showed a fault of a burn.
        """
        alerts = []
        for after in assessments:
            if not after.results.complete:
                continue
            before, self._last[after.id] = self._last.get(after.id), after
            has_news = before is not None and before.event.message_count < after.event.message_count
            is_alarm = burn_alarm(after) and not (before and burn_alarm(before))
            if is_alarm or ((unprompted or has_news) and deserves_alert(before, after)):
                alerts.append(after)
        return alerts


def deserves_alert(before: Assessment | None, after: Assessment) -> bool:
    """Whether an open event has got worse. A new one is compared with a green.

    A green that is only in some doubt calls for no decision, and wakes nobody.
    """
    if not is_open(after):
        return False
    action = verdict_on(after).action
    if before is None:
        return action.needs_decision or after.level.is_worse_than(Level.GREEN)
    was = verdict_on(before).action
    return (
        not is_open(before)
        or (action.needs_decision and (action.is_graver_than(was) or action.tier < was.tier))
        or (is_reviewed(before) and action is Action.REVIEW and not is_reviewed(after))
        or _worst_current_level(after).is_worse_than(_worst_current_level(before))
        or has_risen(after, before.level, before.pc_result.pc)
        or Level.RED in new_doubts(after, before.level, doubt_levels(before))
    )


def _worst_current_level(assessment: Assessment) -> Level:
    """A series that the operator did not choose can still raise an alert."""
    current = [series.pc_result for series in assessment.results.series if series.current]
    results = current or [assessment.pc_result]
    return worst_level(result.level(assessment.thresholds) for result in results)
