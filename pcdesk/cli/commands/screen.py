import argparse
from contextlib import closing
from pathlib import Path

from pcdesk.cli import options, output
from pcdesk.cli.databases import database_to_fill, settings_of
from pcdesk.desk.policy.texts import counted
from pcdesk.desk.screening.results import DEFAULT_DAYS, ScreeningRequest
from pcdesk.desk.screening.screen import screen_paths, store_as_events
from pcdesk.engine.screening.volume import volume_of
from pcdesk.formats.output import strict_json
from pcdesk.report.sections.screening import APPROACH_HEADER, approach_rows


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "primary", metavar="PRIMARY", help="an ephemeris, or the number of an object in the paths"
    )
    parser.add_argument(
        "paths", nargs="+", type=Path, metavar="PATH", help="element sets and ephemerides"
    )
    parser.add_argument("--start", type=options.utc, metavar="UTC", help="now by default")
    parser.add_argument(
        "--days", type=options.positive, default=DEFAULT_DAYS, metavar="D", help="7 by default"
    )
    volume = parser.add_mutually_exclusive_group()
    volume.add_argument(
        "--distance", type=options.positive, metavar="M", help="a sphere; 5000 by default"
    )
    volume.add_argument(
        "--box",
        type=options.positive,
        nargs=3,
        metavar=("R", "T", "N"),
        help="half-widths in metres: radial, along-track and cross-track",
    )
    volume.add_argument(
        "--usual-box", action="store_true", help="19 SDS's volume for the satellite's orbit"
    )
    options.add_hbr(parser)
    options.add_database(parser, "make events of the pairs with a Pc here, and use its settings")
    options.add_cluster(parser)
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    settings = settings_of(args.db if args.db and args.db.exists() else None)
    with output.checking_arguments():
        volume = volume_of(args.distance, "usual" if args.usual_box else args.box)
        request = ScreeningRequest(
            start=args.start, days=args.days, volume=volume, hbr_m=args.hbr, settings=settings
        )
    with output.progress_line() as progress, options.runner_for(args) as runner:
        screening = screen_paths(args.primary, args.paths, request, progress, runner)
    status = output.tell_problems(screening.problems)
    for line in screening.incomplete_lines():
        output.tell(f"warning: {line}")
    output.warn(screening.primary.name, screening.caveats)
    output.warn_once(
        (each.secondary.name, [c for c in each.caveats if c.code != "element-set"])
        for each in screening.approaches
    )
    if args.json:
        output.say(strict_json(screening.records()))
    elif screening.approaches:
        output.print_table(APPROACH_HEADER, (row for _, row in approach_rows(screening.approaches)))
    (output.tell if args.json else output.say)(screening.summary())
    if args.db:
        with closing(database_to_fill(args.db)) as database:
            pairs = store_as_events(database, args.primary, args.paths, screening, args.hbr)
        output.tell(f"Stored {counted(len(pairs), 'event')}.")
    return status or int(not screening.has_objects)
