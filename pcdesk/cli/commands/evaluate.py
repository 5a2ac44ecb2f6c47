import argparse
from dataclasses import asdict
from pathlib import Path

from pcdesk.cli import options
from pcdesk.cli.output import print_table, progress_line, say, warn
from pcdesk.desk.evaluation import evaluate_kelvins, evaluate_simulated
from pcdesk.desk.export import strict_json
from pcdesk.engine.synthetic.database import SEED


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "table",
        nargs="?",
        type=Path,
        metavar="CSV",
        help="ESA's Kelvins set; else simulated events",
    )
    parser.add_argument("--events", type=options.whole(1), default=500, metavar="N")
    parser.add_argument("--seed", type=options.whole(0), default=SEED, metavar="N")
    parser.add_argument(
        "--understate", type=options.positive, default=1.0, metavar="K", help="divide each σ by K"
    )
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    with progress_line() as progress:
        if args.table:
            found = evaluate_kelvins(args.table, progress)
        else:
            found = evaluate_simulated(args.events, args.seed, args.understate, progress)
    warn("evaluation", found.warnings)
    if args.json:
        say(strict_json(asdict(found)))
        return 0
    say(f"{found.events:,} events, {found.collisions:,} of them collisions. {found.truth}")
    say(f"Each practice decides {found.decision_days:g} d before TCA.\n")
    rows = ((one.practice, one.missed, one.false_alarms) for one in found.scores)
    print_table(("Practice", "Missed collisions", "False alarms"), rows)
    say()
    classes = (("Collisions", *found.classes_of_collisions), ("Others", *found.classes_of_others))
    print_table(("Class", *"012345"), classes)
    return 0
