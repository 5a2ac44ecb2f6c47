"""The chosen burn and what it does."""

from pcdesk.desk.dossier import Dossier
from pcdesk.desk.levels import Level
from pcdesk.desk.plans import NO_BURN_FOUND, burn_text
from pcdesk.desk.words import length_text, pc_text
from pcdesk.engine.evidence.classify import BURN_CLASSES
from pcdesk.report.blocks import Block, Cell, Marked, Paragraph, Table, level_cell, warning_lines

_STILL_PLAUSIBLE = "Earlier messages, with their own misses and covariances, keep red plausible."


def burn(dossier: Dossier) -> list[Block]:
    planning, limits = dossier.planning, dossier.assessment.thresholds
    if planning is None:
        return []
    review, model = planning.review, planning.plan.model
    if review is None:
        met = planning.space.best is not None
        why = "The target is met without a burn." if met else NO_BURN_FOUND
        return [Paragraph(why), *warning_lines(planning.space.warnings)]
    rows: list[list[Cell]] = [
        [
            effect.name,
            level_cell(limits.level(effect.pc_before), pc_text(effect.pc_before)),
            level_cell(limits.level(effect.pc_after, effect.doubtful), pc_text(effect.pc_after)),
            length_text(effect.miss_distance_m),
        ]
        for effect in review.effects
    ]
    which = "Cheapest burn" if planning.plan.burn is None else "Chosen burn"
    classification = dossier.class_after_burn()
    after = limits.level(review.effects[0].pc_after)
    notes = []
    if classification is not None:
        advice = classification.recommendation.lower()
        notes.append(f"After it the class is {classification.dst_class}: {advice}.")
        if classification.dst_class in BURN_CLASSES and after != Level.RED:
            notes.append(_STILL_PLAUSIBLE)
    errors = f"{100 * model.magnitude_error:g}% and {model.pointing_error_deg:g}°"
    notes.append(f"Pc includes an execution error of {errors} (1σ).")
    return [
        Paragraph(Marked(f"{which}: {burn_text(review.burn, dossier.assessment.tca)}.")),
        Table(("Event", "Pc before", "Pc after", "Miss after"), rows),
        *warning_lines(dict.fromkeys((*review.warnings, *planning.space.warnings))),
        Paragraph(" ".join(notes), faint=True),
    ]
