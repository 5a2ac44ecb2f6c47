"""The adopted burn and how it stands, and what a trial would do."""

from collections.abc import Iterable, Mapping

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.next_step import burn_warnings
from pcdesk.desk.burns.plan import NOT_SCREENED, UNFLYABLE, BurnOutcome, BurnStudy, why_no_burn
from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.events.adopted_burn import EventOutcome
from pcdesk.desk.policy.texts import (
    ABSENT,
    brief_pc,
    burn_text,
    day_and_time,
    number_text,
    time_text,
)
from pcdesk.desk.screening.prescreening import Prescreening
from pcdesk.engine.maneuver.plan import Burn
from pcdesk.report.blocks import Block, Cell, Marked, Paragraph, Table, caveat_lines, level_cell

OPTION_HEADER = ("Option", "Δv (m/s)", "Ignition (UTC)", "Decide by", "Pc after", "Result")
_STILL_PLAUSIBLE = "Earlier messages, with their own misses and covariances, keep red plausible."
_IN_THE_FLAGS = ("burn-misses-target", "burn-worsens-event", *UNFLYABLE)


def burn(detail: EventDetail) -> list[Block]:
    study, assessment = detail.burn_study, detail.assessment
    found, adopted = detail.prescreenings, assessment.event.burn
    of_trial = found.get(study.outcome.burn) if study and study.outcome else None
    return [
        *adopted_burn(assessment, found.get(adopted.burn) if adopted else None),
        *(_trial(study, assessment, of_trial) if study else ()),
    ]


def prescreening(found: Prescreening | None, most: int = 10) -> list[Block]:
    if found is None:
        return []
    is_marked = found.changes or found.after is None or found.uncertain
    lead = "⚠ Pre-screening" if is_marked else "Pre-screening"
    return [Paragraph(found.text(most), lead=lead)]


def option_row(name: str, outcome: BurnOutcome, found: Mapping[Burn, Prescreening]) -> list[str]:
    prescreened = f"\n{found[outcome.burn].brief}" if outcome.burn in found else ""
    return [
        name.capitalize(),
        number_text(outcome.burn.dv_mps),
        day_and_time(outcome.burn.start),
        day_and_time(outcome.deadline),
        brief_pc(outcome.judgement.outcomes[0].pc_after),
        outcome.judgement.brief + prescreened,
    ]


def outcome_table(outcomes: Iterable[EventOutcome], title: str = "Event") -> Table:
    rows: list[list[Cell]] = [
        [
            each.title,
            day_and_time(each.tca),
            ABSENT
            if each.pc_before is None
            else level_cell(each.level_before, brief_pc(each.pc_before)),
            level_cell(
                each.level_after, "unknown" if each.pc_after is None else brief_pc(each.pc_after)
            ),
        ]
        for each in outcomes
    ]
    return Table((title, "TCA (UTC)", "Pc before", "Pc after"), rows, (46, 20, 17, 17))


def adopted_burn(assessment: Assessment, found: Prescreening | None = None) -> list[Block]:
    adopted, standing = assessment.event.burn, assessment.standing
    if adopted is None or standing is None:
        return []
    title = f"Burn {adopted.id}, {adopted.state}: {burn_text(adopted.burn, assessment.tca)}."
    blocks: list[Block] = [Paragraph(Marked(title))]
    blocks += [Paragraph(Marked(f"⚠ {warning}")) for warning in burn_warnings(assessment)]
    blocks.append(outcome_table(standing.judgement.outcomes))
    unneeded = " It is no longer needed." * standing.unneeded
    blocks.append(
        Paragraph(
            f"On the latest data it {standing.judgement.leaves}.{unneeded} {standing.screening}"
        )
    )
    if standing.screened:
        blocks.append(outcome_table(standing.screened, "Screening result"))
    blocks += prescreening(found)
    steps = [
        (step.state.value, time_text(step.at), step.who, step.reason) for step in adopted.steps
    ]
    return [*blocks, Table(("Step", "When (UTC)", "Who", "Reason"), steps, (14, 26, 20, 40))]


def _trial(study: BurnStudy, assessment: Assessment, found: Prescreening | None) -> list[Block]:
    outcome, pictures, model = study.outcome, study.pictures, study.plan.model
    if outcome is None or pictures is None:
        why = [Paragraph(why_no_burn(study.space))] if study.space else []
        return [*why, *caveat_lines(study.caveats)]
    errors = f"{100 * model.magnitude_error:g}% and {model.pointing_error_deg:g}°"
    said = _IN_THE_FLAGS + (NOT_SCREENED.code,) * bool(found and found.after)
    notes = [f"Pc includes an execution error of {errors} (1σ)."]
    if pictures.leaves_red_plausible(assessment):
        notes.insert(0, _STILL_PLAUSIBLE)
    return [
        Paragraph(Marked(f"Trial, not adopted: {burn_text(outcome.burn, assessment.tca)}.")),
        *(Paragraph(Marked(f"⚠ {flag}")) for flag in outcome.flags),
        outcome_table(outcome.judgement.outcomes),
        *prescreening(found),
        *caveat_lines(caveat for caveat in study.caveats if caveat.code not in said),
        Paragraph(" ".join(notes), faint=True),
    ]
