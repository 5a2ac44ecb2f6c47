"""A burn study under the released JSON keys, with its caveats."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.event_caveats import event_caveats
from pcdesk.desk.assess.json_and_csv import caveat_keys
from pcdesk.desk.burns.plan import NOT_SCREENED, BurnOutcome, BurnStudy
from pcdesk.desk.events.adopted_burn import AdoptedBurn
from pcdesk.desk.policy.texts import iso_time
from pcdesk.desk.screening.prescreening import Prescreening
from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.engine.maneuver.plan import Burn


def study_caveats(
    assessment: Assessment, study: BurnStudy, more: Iterable[Caveat]
) -> tuple[Caveat, ...]:
    unscreened = () if study.outcome else [NOT_SCREENED]
    return distinct(unscreened, study.caveats, event_caveats(assessment), more)


def _outcome_record(
    outcome: BurnOutcome, tca: float, found: Mapping[Burn, Prescreening]
) -> dict[str, Any]:
    burn, judgement = outcome.burn, outcome.judgement
    return {
        "burn": {
            "time": iso_time(burn.time),
            "lead_s": tca - burn.time,
            "dv_mps": burn.dv_mps,
            "dv_rtn_mps": burn.dv_rtn_mps,
            "duration_s": burn.duration_s,
        },
        "deadline": iso_time(outcome.deadline),
        "clears": [each.event for each in judgement.clears],
        "worsens": [each.event for each in judgement.worsens],
        "flags": outcome.flags,
        "prescreening": found[burn].record() if burn in found else None,
    }


def study_record(
    assessment: Assessment,
    study: BurnStudy,
    caveats: Sequence[Caveat],
    found: Mapping[Burn, Prescreening],
    adopted: AdoptedBurn | None = None,
) -> dict[str, Any]:
    space, outcome = study.space, study.outcome
    effects = [
        {
            "name": effect.name,
            "pc_before": effect.pc_before,
            "pc_after": effect.pc_after,
            "method": effect.method_after,
            "doubtful": effect.doubtful,
            "miss_distance_m": effect.miss_distance_m,
            "displacement_rtn_m": effect.displacement_rtn_m,
        }
        for effect in (outcome.effects if outcome else ())
    ]
    record: dict[str, Any] = {
        "event": assessment.id,
        "pc_before": assessment.pc_result.pc,
        "pc_after": None,
        "miss_distance_m": None,
    }
    record |= (effects[0] if effects else {}) | {"other_events": effects[1:]}
    record |= _outcome_record(outcome, assessment.tca, found) if outcome else {"burn": None}
    record["options"] = [
        {"name": name.value, "pc_after": each.judgement.outcomes[0].pc_after}
        | _outcome_record(each, assessment.tca, found)
        for name, each in study.options.items()
    ]
    if space is not None:
        record |= {
            "target_pc": space.target_pc,
            "lead_s": assessment.tca - space.times,
            "dv_mps": space.dv_mps,
            "directions_rtn": space.directions,
            "pc": space.pc,
            "allowed": space.allowed,
        }
    return record | {"adopted": adopted and adopted.id} | caveat_keys(caveats)
