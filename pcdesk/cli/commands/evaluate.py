import argparse
from dataclasses import asdict
from pathlib import Path

from pcdesk.cli import options
from pcdesk.cli.output import print_table, progress_line, say, warn
from pcdesk.desk.assess.json_and_csv import caveat_keys
from pcdesk.desk.evaluation.advice import Advice
from pcdesk.desk.evaluation.evaluate import Evaluation, evaluate
from pcdesk.desk.evaluation.known_events import kelvins_events, simulated_events
from pcdesk.desk.evaluation.tally import Counts
from pcdesk.desk.policy.actions import Action
from pcdesk.desk.policy.texts import counted
from pcdesk.engine.synthetic.known_outcomes import SEED
from pcdesk.formats.output import strict_json

_LEGEND = (
    "Each pair of counts is collisions / other events. A collision that is clear was missed, and "
    "another event that is not clear is a false alarm. Of the actions, review counts as "
    "uncertain, and monitor as clear."
)


def arguments(parser: argparse.ArgumentParser) -> None:
    words = "ESA's Kelvins set; without it, events are simulated"
    parser.add_argument("table", nargs="?", type=Path, metavar="CSV", help=words)
    words = "decide this many days before TCA, such as 3,2,1,0 (default: 1, or 2 for a CSV)"
    parser.add_argument("--days", type=_days, action="extend", metavar="D[,D…]", help=words)
    parser.add_argument("--events", type=options.whole(1, 10**7), default=500, metavar="N")
    parser.add_argument("--seed", type=options.whole(0), default=SEED, metavar="N")
    factor = options.number("a factor from 1e-6 to 1e6", lambda value: 1e-6 <= value <= 1e6)
    parser.add_argument(
        "--understate", type=factor, default=1.0, metavar="K", help="divide each σ by K"
    )
    options.add_json(parser)


def _days(text: str) -> list[float]:
    return [options.not_negative(part) for part in text.split(",")]


def run(args: argparse.Namespace) -> int:
    with progress_line() as progress, options.runner_for(args) as runner:
        if args.table:
            progress.report("Reading the table")
            known = kelvins_events(args.table)
        else:
            known = simulated_events(args.events, args.seed, args.understate)
        evaluation = evaluate(known, args.days or (), runner, progress)
    warn("evaluation", evaluation.caveats)
    if args.json:
        say(strict_json(_record(evaluation)))
        return 0
    say(f"{evaluation.truth}\n{_LEGEND}")
    for counts in evaluation.by_days:
        _print_counts(counts)
    return 0


def _record(evaluation: Evaluation) -> dict[str, object]:
    """The first decision time's keys also stand at the top, where they were released."""
    by_days = [asdict(counts) for counts in evaluation.by_days]
    caveats = caveat_keys(evaluation.caveats)
    return {"truth": evaluation.truth, **by_days[0], "by_days": by_days, **caveats}


def _print_counts(counts: Counts) -> None:
    events, collisions = counted(counts.events, "event"), counted(counts.collisions, "collision")
    say(f"\nDecided {counts.decision_days:g} d before TCA: {events}, with {collisions}.\n")
    rows = (
        (score.practice, *score.advice_texts(), score.missed, score.false_alarms)
        for score in counts.scores
    )
    kinds = (advice.capitalize() for advice in Advice)
    print_table(("Practice", *kinds, "Missed collisions", "False alarms"), rows)
    say()
    print_table(("Class", *"012345"), [("Events", *counts.class_texts())])
    say()
    print_table(("Action", *(a.label for a in Action)), [("Events", *counts.action_texts())])
