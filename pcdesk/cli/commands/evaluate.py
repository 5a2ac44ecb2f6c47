import argparse
from dataclasses import asdict
from pathlib import Path

from pcdesk.cli import options
from pcdesk.cli.output import print_table, progress_line, say, warn
from pcdesk.desk.assess.json_and_csv import caveat_keys
from pcdesk.desk.simulated.evaluation import evaluate_kelvins, evaluate_simulated
from pcdesk.engine.synthetic.known_outcomes import SEED
from pcdesk.formats.output import strict_json


def arguments(parser: argparse.ArgumentParser) -> None:
    words = "ESA's Kelvins set; without it, events are simulated"
    parser.add_argument("table", nargs="?", type=Path, metavar="CSV", help=words)
    parser.add_argument("--events", type=options.whole(1, 10**7), default=500, metavar="N")
    parser.add_argument("--seed", type=options.whole(0), default=SEED, metavar="N")
    factor = options.number("a factor from 1e-6 to 1e6", lambda value: 1e-6 <= value <= 1e6)
    parser.add_argument(
        "--understate", type=factor, default=1.0, metavar="K", help="divide each σ by K"
    )
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    with progress_line() as progress:
        if args.table:
            evaluation = evaluate_kelvins(args.table, progress)
        else:
            evaluation = evaluate_simulated(args.events, args.seed, args.understate, progress)
    warn("evaluation", evaluation.caveats)
    if args.json:
        say(strict_json(asdict(evaluation) | caveat_keys(evaluation.caveats)))
        return 0
    say(
        f"{evaluation.events:,} events, {evaluation.collisions:,} of them collisions. "
        f"{evaluation.truth}"
    )
    say(f"Each practice decides {evaluation.decision_days:g} d before TCA.\n")
    rows = ((score.practice, score.missed, score.false_alarms) for score in evaluation.scores)
    print_table(("Practice", "Missed collisions", "False alarms"), rows)
    say()
    classes = (
        ("Collisions", *evaluation.classes_of_collisions),
        ("Others", *evaluation.classes_of_others),
    )
    print_table(("Class", *"012345"), classes)
    return 0
