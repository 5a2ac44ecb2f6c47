"""Tells each event how its satellite's adopted burn stands, which takes all their events."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from pcdesk.desk.assess.action import verdict_on
from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.burn_judgement import BurnStanding, Judgement
from pcdesk.desk.events.adopted_burn import AdoptedBurn, EventOutcome
from pcdesk.desk.events.burn_roles import RoleKind
from pcdesk.desk.policy.levels import Level
from pcdesk.desk.policy.texts import pc_text

# New messages move the Pc after a burn. Within this factor of the default target it is still 1.5
# decades under red, which is what NASA asks for.
_DRIFT = 10**0.5


def with_standings(assessments: Iterable[Assessment]) -> list[Assessment]:
    """All events of a satellite that has a burn must be among these."""
    events = list(assessments)
    standings = burn_standings(events)
    return [told_of_burn(event, standings) for event in events]


def burn_standings(assessments: Iterable[Assessment]) -> dict[str, BurnStanding]:
    """By the id of the burn."""
    by_burn = defaultdict(list)
    for assessment in sorted((a for a in assessments if a.event.burn), key=lambda a: (a.tca, a.id)):
        assert assessment.event.burn is not None
        by_burn[assessment.event.burn.id].append(assessment)
    return {key: _standing(events) for key, events in by_burn.items()}


def told_of_burn(assessment: Assessment, standings: dict[str, BurnStanding]) -> Assessment:
    standing = standings.get(assessment.event.burn.id) if assessment.event.burn else None
    return assessment if standing == assessment.standing else replace(assessment, standing=standing)


def outcome_of(
    assessment: Assessment, before: float | None, after: float | None, doubtful: bool
) -> EventOutcome:
    level = assessment.thresholds.level
    return EventOutcome(
        event=assessment.id,
        pair=assessment.event.objects,
        title=assessment.title,
        tca=assessment.tca,
        pc_before=before,
        pc_after=after,
        level_before=level(before),
        level_after=level(after, doubtful),
    )


def _standing(events: Sequence[Assessment]) -> BurnStanding:
    burn = max(filter(None, (each.event.burn for each in events)), key=lambda burn: len(burn.steps))
    real = [each for each in events if not (each.event.is_hypothetical or each.event.superseded)]
    real = [
        each for each in real if not each.past or burn.outcome_for(each.event.objects, each.tca)
    ]
    tested = [_tested(burn, each) for each in real]
    own = next((o for o in tested if burn.outcomes[0].is_of(o.pair, o.tca)), burn.outcomes[0])
    screened = tuple(filter(None, (_screened(burn, each) for each in events)))
    outcomes = (own, *(each for each in tested if each is not own))
    ahead = {each.id for each in events if not each.past}
    alarms = (alarm for alarm in _alarms(burn, tested, screened) if alarm[0] in ahead)
    return BurnStanding(
        judgement=Judgement(outcomes, burn.target_pc, _DRIFT)
        if not burn.flags
        else Judgement(outcomes, burn.target_pc),
        screened=screened,
        nothing_found=burn.nothing_found,
        unneeded=burn.state.is_pending and _is_unneeded(burn, real, own),
        alarms=tuple(alarms) if burn.state.is_pending else (),
    )


def _tested(burn: AdoptedBurn, assessment: Assessment) -> EventOutcome:
    """Where the data holds the burn, the Pc without it is the one of the adoption."""
    test, before = assessment.results.after_burn, assessment.pc_result.pc
    then = burn.outcome_for(assessment.event.objects, assessment.tca)
    if test is None:
        return then or outcome_of(assessment, before, None, doubtful=True)
    if test.held:
        before = then.pc_before if then else None
    after = test.pc
    if burn.every_message and then is burn.outcomes[0] and after is not None:
        before, after = max(before or 0.0, then.pc_before or 0.0), max(after, then.pc_after or 0.0)
    return outcome_of(assessment, before, after, test.doubtful)


def _screened(burn: AdoptedBurn, assessment: Assessment) -> EventOutcome | None:
    of_burn = [s for s in assessment.results.series if s.role.burn == burn.id]
    results = [series.pc_result for series in of_burn if series.role.kind is not RoleKind.RETIRED]
    outcomes = []
    for result in results:
        # The provider's own red counts too, since it has seen more than the message holds.
        is_red = assessment.thresholds.level(result.pc_reported) is Level.RED
        pc = max(result.pc or 0.0, result.pc_reported or 0.0) if is_red else result.pc
        outcome = outcome_of(assessment, None, pc, result.doubtful)
        miss_m = result.miss_distance_m
        is_hit = result.radius is not None and miss_m is not None and miss_m < result.radius.metres
        outcomes.append(replace(outcome, level_after=Level.RED) if is_hit else outcome)
    return min(
        outcomes, key=lambda each: (each.level_after.rank, -(each.pc_after or 0.0)), default=None
    )


def _alarms(
    burn: AdoptedBurn, tested: Sequence[EventOutcome], screened: Sequence[EventOutcome]
) -> Iterator[tuple[str, str]]:
    """A red that the burn was known to leave is no news."""
    for each in screened:
        if each.level_after is Level.RED:
            yield each.event, f"Its screening found {each.title} red, at {pc_text(each.pc_after)}."
    for each in tested:
        then = burn.outcome_for(each.pair, each.tca)
        if each.level_after is Level.RED and not (then and then.level_after is Level.RED):
            was_red = then is not None and then.level_before is Level.RED
            what = f"no longer clears {each.title}" if was_red else f"leaves {each.title} red"
            yield each.event, f"It {what}: Pc after it is {pc_text(each.pc_after)}."


def _is_unneeded(burn: AdoptedBurn, events: Sequence[Assessment], own: EventOutcome) -> bool:
    """Only data that is known to lack the burn can show that."""
    lacks_it = all(
        each.results.after_burn and each.results.after_burn.held is False for each in events
    )
    has_fallen = own.level_before.rank > burn.outcomes[0].level_before.rank
    return has_fallen and lacks_it and not any(verdict_on(e).action.needs_decision for e in events)
