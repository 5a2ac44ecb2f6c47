import argparse
import tempfile
from pathlib import Path

from pcdesk.cli import options
from pcdesk.cli.output import progress_line, tell
from pcdesk.formats.output import check_target
from pcdesk.plots.application import application, has_display
from pcdesk.store.database import Database, default_path

_DEFAULT_FOLDER = Path("pcdesk-demo")


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="write the files and report.pdf here and print the table, with no window; "
        f"with no display, {_DEFAULT_FOLDER} by default",
    )
    options.add_hbr(parser)
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    if args.out or args.json or not has_display():
        return _write(args.out or _DEFAULT_FOLDER, args)
    app = application(headless=False)
    from pcdesk.ui.launch import launch  # only once Qt is known to start

    with tempfile.TemporaryDirectory(prefix="pcdesk-demo-", ignore_cleanup_errors=True) as folder:
        return launch(app, Path(folder) / "demo.sqlite", [], hbr_m=args.hbr, demo=Path(folder))


def _write(folder: Path, args: argparse.Namespace) -> int:
    # Imported here, since the demo's window must not wait for the engine.
    from pcdesk.cli.commands.report import export
    from pcdesk.cli.triage_output import TriageOutput
    from pcdesk.desk.assess.triage import triage
    from pcdesk.desk.detail.loading import load_report_data
    from pcdesk.desk.policy.conditions import Conditions
    from pcdesk.desk.simulated.demo import set_up_demo
    from pcdesk.desk.simulated.demo_catalogue import write_demo_catalogue

    earlier = [*folder.glob("messages/*.cdm"), *folder.glob("ephemerides/*.oem")]
    for path in (folder, folder / "report.pdf", folder / "catalogue.csv", *earlier):
        check_target(path, databases=[default_path()])
    with Database.temporary() as database, options.runner_for(args) as runner:
        with progress_line() as progress:
            problems = set_up_demo(database, folder, progress).problems
            conditions = Conditions(hbr_m=args.hbr)
            events = triage(database, conditions, runner=runner, progress=progress)
        TriageOutput(events, args.json, None).print()
        application(headless=True)
        with progress_line() as progress:
            write_demo_catalogue(database, folder / "catalogue.csv", progress)
            data = load_report_data(
                database, events, conditions, progress, fleet=events, problems=problems
            )
            export(database, data, folder / "report.pdf", progress)
    tell(f"All of this is simulated. The files and report.pdf are in {folder}.")
    return 0
