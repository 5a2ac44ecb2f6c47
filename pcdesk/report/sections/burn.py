"""The chosen burn and what it does."""

from pcdesk.desk.burns.plan import burn_text, why_no_burn
from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.policy.texts import length_text, pc_text
from pcdesk.report.blocks import Block, Cell, Marked, Paragraph, Table, caveat_lines, level_cell

_STILL_PLAUSIBLE = "Earlier messages, with their own misses and covariances, keep red plausible."


def burn(detail: EventDetail) -> list[Block]:
    study, level = detail.burn_study, detail.assessment.thresholds.level
    if study is None:
        return []
    outcome, model = study.outcome, study.plan.model
    if outcome is None:
        why = [Paragraph(why_no_burn(study.space))] if study.space else []
        return [*why, *caveat_lines(study.caveats)]
    rows: list[list[Cell]] = [
        [
            effect.name,
            level_cell(level(effect.pc_before), pc_text(effect.pc_before)),
            level_cell(level(effect.pc_after, effect.doubtful), pc_text(effect.pc_after)),
            length_text(effect.miss_distance_m),
        ]
        for effect in outcome.effects
    ]
    which = "Cheapest burn" if study.plan.burn is None else "Chosen burn"
    classification = outcome.classification(detail.assessment)
    notes = []
    if classification is not None:
        advice = classification.recommendation.lower()
        notes.append(f"After it the class is {classification.dst_class}: {advice}.")
        if outcome.leaves_red_plausible(detail.assessment):
            notes.append(_STILL_PLAUSIBLE)
    errors = f"{100 * model.magnitude_error:g}% and {model.pointing_error_deg:g}°"
    notes.append(f"Pc includes an execution error of {errors} (1σ).")
    return [
        Paragraph(Marked(f"{which}: {burn_text(outcome.burn, detail.assessment.tca)}.")),
        Table(("Event", "Pc before", "Pc after", "Miss after"), rows),
        *caveat_lines(study.caveats),
        Paragraph(" ".join(notes), faint=True),
    ]
