"""Missed collisions and false alarms of the three practices on the paper's synthetic database."""

from benchmarks.section import Table
from pcdesk.desk.simulated.evaluation import evaluate_simulated


def tables() -> list[Table]:
    runs = {
        "Honest": evaluate_simulated(),
        "σ understated threefold": evaluate_simulated(understate=3.0),
        "Honest, position errors only": evaluate_simulated(exact_velocity=True),
    }
    scores, classes = [], []
    for name, run in runs.items():
        others = run.events - run.collisions
        scores += [
            [name, s.practice, f"{s.missed} of {run.collisions}", f"{s.false_alarms} of {others}"]
            for s in run.scores
        ]
        counts = zip(run.classes_of_collisions, run.classes_of_others, strict=True)
        cleared = f"{run.collision_updates_cleared} of {run.collision_updates}"
        classes.append([name, *(f"{hits} / {misses}" for hits, misses in counts), cleared])
    return [
        Table(
            title="The three practices on simulated events",
            method="500 events of the synthetic database of Sánchez and others, each decided one "
            "day before TCA. Dempster-Shafer raises an alarm in classes 0 to 3. The true misses "
            "are about 20 m and the tracking errors 50 m or more, so the messages barely tell "
            "collisions from the rest: the table shows how readily each one acts, and its false "
            "alarms are no guide to a real fleet's. The last rows take the paper to the letter, "
            "with exact velocities, which spreads the error over tens of kilometres.",
            header=["Covariances", "Practice", "Missed collisions", "False alarms"],
            rows=scores,
        ),
        Table(
            title="Dempster-Shafer classes of the simulated events",
            method="Collisions / other events in each class at the decision. The last column "
            "classifies each collision again at every message, as the paper does; the paper "
            "finds none in classes 4 and 5.",
            header=["Covariances", *map(str, range(6)), "Collisions' messages in 4 or 5"],
            rows=classes,
        ),
    ]
