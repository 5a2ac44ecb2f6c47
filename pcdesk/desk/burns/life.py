"""The steps of a burn from adopted to executed. Each goes into the log, with who and when.

An `assessment` here is of any event that has the burn, and `fleet` holds the satellite's others.
"""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.logbook import aside_row, log_row
from pcdesk.desk.burns.plan import BurnOutcome
from pcdesk.desk.events.adopted_burn import (
    AdoptedBurn,
    BurnState,
    BurnStep,
    ExportedFile,
    load_burns,
)
from pcdesk.desk.events.burn_plan import BurnPlan
from pcdesk.desk.events.burn_roles import plain_name, screened_burn
from pcdesk.desk.events.decisions import Status
from pcdesk.desk.policy.levels import Level
from pcdesk.desk.policy.texts import duration_text
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.errors import UnusableValue, require
from pcdesk.engine.orbit.time import now
from pcdesk.store import messages, records
from pcdesk.store.database import Database
from pcdesk.store.messages import IndexEntry

Row = tuple[str, float, str]
_LOGGED_AS = {
    BurnState.ADOPTED: "Adopted burn {}.",
    BurnState.SENT: "Sent burn {} for screening.",
    BurnState.APPROVED: "Approved burn {}.",
    BurnState.EXECUTED: "Burn {} was executed.",
    BurnState.CANCELLED: "Cancelled burn {}.",
}


def adopt_burn(
    database: Database,
    assessment: Assessment,
    plan: BurnPlan,
    trial: BurnOutcome,
    who: str,
    reason: str,
) -> AdoptedBurn:
    """A satellite has one pending burn, so this cancels any other."""
    require(trial.burn.dv_mps > 0, "A burn without any Δv cannot be adopted.")
    _require_reason(reason, trial.flags, "adopt")
    step = BurnStep(at=now(), who=who.strip(), state=BurnState.ADOPTED, reason=reason.strip())
    digest = hashlib.sha256(repr((assessment.satellite, trial.burn, step.at)).encode())
    adopted = AdoptedBurn(
        id=f"B{digest.hexdigest()[:7].upper()}",
        satellite=assessment.satellite,
        burn=plan.model.flown(trial.burn),
        model=plan.model,
        target_pc=plan.target_pc,
        outcomes=trial.judgement.outcomes,
        flags=trial.flags,
        steps=(step,),
        every_message=plan.every_message,
    )
    rows: list[Row] = []
    for old in load_burns(database).burns:
        if old.satellite == adopted.satellite and old.state.is_pending:
            if assessment.past:
                text = f"This event is past, and its burn would cancel burn {old.id}."
                _require_reason(reason, [text], "adopt")
            old = _stepped(old, BurnState.CANCELLED, who, f"Burn {adopted.id} replaces it.")
            rows += _step_rows(old, assessment, Status.PLANNING)
    records.append_decisions(
        database, *rows, *_step_rows(adopted, assessment, Status.PLANNING, trial.flags)
    )
    return adopted


def objections(assessment: Assessment, state: BurnState) -> list[str]:
    """What speaks against this step, which then needs a reason."""
    alarms = assessment.standing.alarms if assessment.standing else ()
    return [text for _, text in alarms] if state is BurnState.APPROVED else []


def cautions(assessment: Assessment, state: BurnState) -> list[str]:
    """What is unusual about this step. The log keeps it, and the window asks for a reason."""
    burn, standing, texts = assessment.event.burn, assessment.standing, []
    if burn is None or standing is None:
        return []
    if state is BurnState.APPROVED:
        if not standing.is_screened:
            texts.append("It has not been screened yet.")
        if any(each.level_after is Level.UNKNOWN for each in standing.screened):
            texts.append("A result of its screening has no trusted Pc.")
        texts += standing.judgement.flags
    if state is BurnState.EXECUTED and now() < burn.burn.start:
        texts.append(f"Its ignition is still {duration_text(burn.burn.start - now())} away.")
    return texts


def advance_burn(
    database: Database,
    assessment: Assessment,
    fleet: Sequence[Assessment],
    state: BurnState,
    who: str,
    reason: str,
) -> AdoptedBurn:
    burn = _stored(database, assessment)
    require(
        burn.state.may_go_to(state), f"Burn {burn.id} is {burn.state}, so it cannot become {state}."
    )
    _require_reason(reason, objections(assessment, state), "approve")
    burn, own = _stepped(burn, state, who, reason), own_event(assessment, fleet)
    if state is BurnState.APPROVED and own.standing is not None:
        burn = replace(burn, accepted=tuple(event for event, _ in own.standing.alarms))
    cleared = list(_cleared(own, fleet)) if state is BurnState.EXECUTED else []
    status = Status.PLANNING if state.is_pending else Status.WATCHING
    remarks = [*objections(assessment, state), *cautions(assessment, state)]
    rows = _step_rows(burn, own, Status.MANOEUVRED if own in cleared else status, remarks)
    rows += [_step_rows(burn, each, Status.MANOEUVRED)[1] for each in cleared if each is not own]
    records.append_decisions(database, *rows)
    return burn


def note_export(database: Database, assessment: Assessment, file_name: str) -> list[Caveat]:
    """From now on, messages that name this file are results of the burn's screening."""
    burn, name = _stored(database, assessment), plain_name(file_name)
    burns = load_burns(database).burns
    for entry in (entry for of_pair in messages.by_pair(database) for entry in of_pair):
        is_ours = burn.satellite in entry.designators
        if (
            is_ours
            and plain_name(entry.ephemeris_of(burn.satellite)) == name
            and not screened_burn(entry, burns)
        ):
            text = (
                f"Messages on the satellite's real path already name an ephemeris “{file_name}”, "
                "so "
                "the results of this screening could not be told from them. Export it under "
                "another name."
            )
            return [Caveat("export-name-in-use", text)]
    export = ExportedFile(file_name, messages.newest_id(database))
    records.append_decisions(database, replace(burn, exports=(*burn.exports, export)).row())
    return []


def note_nothing_found(database: Database, assessment: Assessment, who: str, reason: str) -> None:
    """A screening that finds nothing sends no message, so only the operator can say so."""
    burn = replace(_stored(database, assessment), nothing_found=True)
    _log_change(
        database, burn, assessment, f"The screening of burn {burn.id} found nothing.", who, reason
    )


def assignment_of(entry: IndexEntry, burn: AdoptedBurn) -> str:
    return plain_name(entry.ephemeris_of(burn.satellite)) or entry.digest


def assign_results(
    database: Database, assessment: Assessment, key: str, who: str, reason: str
) -> None:
    """Make the messages of an `assignment_of` results of the burn's screening, or undo that."""
    burn = _stored(database, assessment)
    assigned = tuple(each for each in burn.assigned if each != key)
    text = f"Took the messages of “{key[:60]}” out of the screening of burn {burn.id}."
    if assigned == burn.assigned:
        assigned, text = (
            (*assigned, key),
            f"Assigned the messages of “{key[:60]}” to the screening of burn {burn.id}.",
        )
    _log_change(database, replace(burn, assigned=assigned), assessment, text, who, reason)


def _stored(database: Database, assessment: Assessment) -> AdoptedBurn:
    """The event's burn as it is now, since another program may have moved it on."""
    shown = assessment.event.burn
    for burn in load_burns(database).burns:
        if shown is not None and burn.id == shown.id:
            return burn
    raise UnusableValue(f"No burn has been adopted for {assessment.title}.")


def _require_reason(reason: str, faults: Sequence[str], verb: str) -> None:
    require(
        not faults or bool(reason.strip()),
        f"{' '.join(faults)} To {verb} it all the same, give a reason.",
    )


def _stepped(burn: AdoptedBurn, state: BurnState, who: str, reason: str) -> AdoptedBurn:
    step = BurnStep(at=now(), who=who.strip(), state=state, reason=reason.strip())
    return replace(burn, steps=(*burn.steps, step))


def _step_rows(
    burn: AdoptedBurn, assessment: Assessment, status: Status, remarks: Sequence[str] = ()
) -> list[Row]:
    """The record, and the entry in an event's log for its last step."""
    step = burn.steps[-1]
    text = " ".join([_LOGGED_AS[step.state].format(burn.id), *remarks])
    entry = log_row(
        assessment,
        status=status,
        decision=text,
        reason=step.reason,
        who=step.who,
        burn=burn,
        settles=status is not Status.WATCHING,
    )
    return [burn.row(), entry]


def _log_change(
    database: Database, burn: AdoptedBurn, assessment: Assessment, text: str, who: str, reason: str
) -> None:
    records.append_decisions(database, burn.row(), aside_row(assessment, text, who, reason))


def own_event(assessment: Assessment, fleet: Sequence[Assessment]) -> Assessment:
    """The event that this one's burn was adopted for, if it is still listed."""
    assert assessment.event.burn is not None
    is_own = assessment.event.burn.outcomes[0].is_of
    own = (each for each in fleet if is_own(each.event.objects, each.tca))
    return min(own, key=lambda each: (each.event.superseded, each.past), default=assessment)


def _cleared(own: Assessment, fleet: Sequence[Assessment]) -> Iterator[Assessment]:
    """The events that the burn settles: its own and the reds, where no result of it is red."""
    assert own.standing is not None
    judgement = own.standing.judgement
    safe = {o.event for o in judgement.outcomes if o.level_after in (Level.YELLOW, Level.GREEN)}
    safe -= {each.event for each in own.standing.screened if each.level_after is Level.RED}
    wanted = safe & {own.id, *(outcome.event for outcome in judgement.clears)}
    return (
        each for each in {own.id: own, **{e.id: e for e in fleet}}.values() if each.id in wanted
    )
