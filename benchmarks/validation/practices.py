"""The practices and the action on the synthetic database of Sánchez and others."""

from benchmarks.section import Table
from pcdesk.desk.evaluation.advice import Advice
from pcdesk.desk.evaluation.evaluate import evaluate
from pcdesk.desk.evaluation.known_events import simulated_events
from pcdesk.desk.policy.actions import Action


def tables() -> list[Table]:
    runs = {
        "Honest": evaluate(simulated_events(), days=(3, 2, 1, 0)),
        "σ understated threefold": evaluate(simulated_events(understate=3.0)),
        "Honest, position errors only": evaluate(simulated_events(exact_velocity=True)),
    }
    advice, classes, actions = [], [], []
    for name, run in runs.items():
        for counts in run.by_days:
            case = name, f"{counts.decision_days:g}"
            advice += [[*case, score.practice, *score.advice_texts()] for score in counts.scores]
            cleared = f"{counts.collision_updates_cleared} of {counts.collision_updates}"
            classes.append([*case, *counts.class_texts(), cleared])
            actions.append([*case, *counts.action_texts()])
    case_header = "Covariances", "Days before TCA"
    return [
        Table(
            title="The practices and the action on simulated events",
            method="Collisions / other events, of 500 from the synthetic database of Sánchez and "
            "others, [counted as in their Table 3](methods/evidence.md#evaluation). A collision "
            "under Clear was missed. An event with no message yet is left out, so the earlier "
            "decisions count fewer. The true misses are about 20 m and the tracking errors 50 m "
            "or more, so the messages barely tell collisions from the rest: the table shows how "
            "readily each one acts, and its false alarms are no guide to a real fleet's. The last "
            "rows take the paper to the letter, with exact velocities, which spreads the error "
            "over tens of kilometres.",
            header=[*case_header, "Practice", *(each.capitalize() for each in Advice)],
            rows=advice,
        ),
        Table(
            title="Dempster-Shafer classes of the simulated events",
            method="Collisions / other events in each class at the decision. The last column "
            "classifies each of those collisions again at every message, as the paper does; the "
            "paper finds none in classes 4 and 5.",
            header=[*case_header, *map(str, range(6)), "Collisions' messages in 4 or 5"],
            rows=classes,
        ),
        Table(
            title="Actions on the simulated events",
            method="Collisions / other events with each action at the decision. The messages do "
            "not say that the satellite cannot manoeuvre, so none is to be coordinated.",
            header=[*case_header, *(action.label for action in Action)],
            rows=actions,
        ),
    ]
