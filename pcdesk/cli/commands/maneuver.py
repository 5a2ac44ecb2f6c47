import argparse
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from typing import Any

from pcdesk.cli import options
from pcdesk.cli.export_options import add_export_options, contact_of
from pcdesk.cli.output import WrongCall, checking_arguments, print_table, say, tell, warn
from pcdesk.cli.selection import add_selection, check_output, selected
from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.event_caveats import event_caveats
from pcdesk.desk.assess.json_and_csv import caveat_keys
from pcdesk.desk.burns.export import BurnExport
from pcdesk.desk.burns.plan import NOT_SCREENED, BurnStudy, burn_text, plan_for, why_no_burn
from pcdesk.desk.burns.study import BurnPlanner, planner_for
from pcdesk.desk.events.burn_plan import DIRECTIONS, BurnPlan
from pcdesk.desk.policy.settings import Settings
from pcdesk.desk.policy.texts import iso_time, length_text, pc_text
from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.engine.maneuver.plan import BurnModel
from pcdesk.formats.ocm.write import OcmDetails
from pcdesk.formats.output import same_file, strict_json, write_file
from pcdesk.formats.writing.frame_choice import DEFAULT_FRAME, check_frame
from pcdesk.store.database import Database


def arguments(parser: argparse.ArgumentParser) -> None:
    add_selection(parser)
    one = parser.add_argument_group("one burn")
    one.add_argument("--lead", type=options.not_negative, metavar="S", help="seconds before TCA")
    one.add_argument("--dv", type=options.finite, nargs=3, metavar=("R", "T", "N"), help="m/s")
    space = parser.add_argument_group("the trade space")
    space.add_argument(
        "--target", type=options.probability, metavar="PC", help="red / 100 by default"
    )
    space.add_argument("--direction", choices=DIRECTIONS, default="along-track")
    space.add_argument("--max-dv", type=options.positive, metavar="MPS")
    space.add_argument("--max-lead", type=options.positive, metavar="S", help="the earliest burn")
    space.add_argument("--together", action="store_true", help="all the satellite's events ahead")
    space.add_argument(
        "--every-message", action="store_true", help="clear the event's earlier messages too"
    )
    space.add_argument(
        "--blackout", type=options.utc, nargs=2, action="append", metavar=("START", "STOP")
    )
    model, usual = parser.add_argument_group("the thruster"), BurnModel()
    for flag, default, words in (
        ("--magnitude-error", usual.magnitude_error, "1σ, as a fraction of Δv"),
        ("--pointing-error", usual.pointing_error_deg, "1σ, degrees"),
        ("--acceleration", usual.acceleration_mps2, "m/s²; 0 is an impulse"),
    ):
        words += " (%(default)s)"
        model.add_argument(
            flag, type=options.not_negative, default=default, metavar="X", help=words
        )
    parser.add_argument("--opm", type=Path, metavar="F", help="write the burn as an OPM")
    parser.add_argument("--oem", type=Path, metavar="F", help="write the new path as an OEM")
    parser.add_argument("--ocm", type=Path, metavar="F", help="write the path and burn as an OCM")
    parser.add_argument(
        "--mass", type=options.positive, metavar="KG", help="the satellite's, for the files"
    )
    add_export_options(parser, "of the files; EME2000 by default")
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    if (args.lead is None) != (args.dv is None):
        raise WrongCall("--lead and --dv go together")
    _check_files(args)
    with selected(args) as selection:
        if not selection.events:
            tell("pcdesk: there is no event to plan a burn for")
            return 1
        assessment, settings = selection.events[0], selection.conditions.settings
        if len(selection.events) > 1:
            tell(f"Planning for the most urgent of {len(selection.events)} events: {assessment.id}")
        with checking_arguments():
            blackouts = map(tuple, args.blackout or ())
            settings = settings.with_blackouts(assessment.satellite, blackouts)
            settings = _with_flags(settings, assessment.satellite, args)
            plan = _plan(assessment, args)
        database, fleet = selection.database, selection.fleet
        planner = planner_for(database, assessment, settings, fleet, selection.progress)
        if args.dv is None:
            study = planner.study(plan, selection.runner)
        else:
            burn = plan.model.burn(assessment.tca - args.lead, args.dv)
            study = planner.with_outcome(BurnStudy(plan=plan), burn)
        of_files = _export(database, planner, study, args)
    _print(assessment, study, of_files, args.json)
    return selection.status


def _files(args: argparse.Namespace) -> dict[str, Path]:
    return {kind: path for kind in ("opm", "oem", "ocm") if (path := getattr(args, kind))}


def _check_files(args: argparse.Namespace) -> None:
    files = _files(args)
    for (first, path), (second, other) in combinations(files.items(), 2):
        if same_file(path, other) and not path.is_char_device():
            raise WrongCall(f"--{first} and --{second} name the same file")
    if args.tracss and not args.ocm:
        raise WrongCall("--tracss goes with --ocm")
    for kind, path in files.items():
        with checking_arguments():
            check_frame(kind, args.frame or DEFAULT_FRAME)
        # With --primary, the ephemerides among the paths are being read.
        check_output(args, path, "opm" if kind == "opm" else None if args.primary else "oem")


def _with_flags(settings: Settings, satellite: str, args: argparse.Namespace) -> Settings:
    contact, own = contact_of(args, settings.contact), settings.of(satellite)
    if args.ocm:
        OcmDetails(tracss=args.tracss, contact=contact).check(args.frame or DEFAULT_FRAME)
    own = replace(own, mass_kg=args.mass or own.mass_kg)
    return replace(settings.with_object(satellite, own), contact=contact)


def _plan(assessment: Assessment, args: argparse.Namespace) -> BurnPlan:
    return plan_for(
        assessment,
        max_lead_s=args.max_lead,
        target_pc=args.target,
        direction=args.direction,
        together=args.together,
        every_message=args.every_message,
        max_dv_mps=args.max_dv,
        model=BurnModel(
            magnitude_error=args.magnitude_error,
            pointing_error_deg=args.pointing_error,
            acceleration_mps2=args.acceleration,
        ),
    )


def _export(
    database: Database, planner: BurnPlanner, study: BurnStudy, args: argparse.Namespace
) -> tuple[Caveat, ...]:
    """Writes the files that were asked for, and returns their caveats."""
    paths = _files(args)
    if not paths:
        return ()
    if study.outcome is None:
        tell("There is no burn, so no OPM, OEM or OCM was written.")
        return ()
    frame, number = args.frame or DEFAULT_FRAME, args.catalogue_number
    export = BurnExport(database, planner, study, frame, args.tracss, number)
    files = {kind: export.file(kind) for kind in paths}
    for kind, path in paths.items():
        write_file(path, files[kind].text.encode())
    return distinct(*(file.caveats for file in files.values()))


def _print(
    assessment: Assessment, study: BurnStudy, of_files: tuple[Caveat, ...], as_json: bool
) -> None:
    space, outcome = study.space, study.outcome
    unscreened = () if outcome else [NOT_SCREENED]
    caveats = distinct(unscreened, study.caveats, event_caveats(assessment), of_files)
    warn(assessment.id, caveats)
    if as_json:
        say(strict_json(_record(assessment, study) | caveat_keys(caveats)))
    elif outcome is not None:
        which = "Burn" if space is None else f"Cheapest burn to Pc {pc_text(space.target_pc)}"
        say(f"{which}: {burn_text(outcome.burn, assessment.tca)}")
        rows = []
        for effect in outcome.effects:
            before, after = pc_text(effect.pc_before, 3), pc_text(effect.pc_after, 3)
            rows.append((effect.name, before, after, length_text(effect.miss_distance_m)))
        print_table(("Event", "Pc before", "Pc after", "Miss after"), rows)
    elif space is not None:
        say(f"{assessment.title}: Pc {pc_text(space.pc_before, 3)}. {why_no_burn(space)}")


def _record(assessment: Assessment, study: BurnStudy) -> dict[str, Any]:
    space, outcome = study.space, study.outcome
    effects = [
        {
            "name": effect.name,
            "pc_before": effect.pc_before,
            "pc_after": effect.pc_after,
            "method": effect.method_after,
            "doubtful": effect.doubtful,
            "miss_distance_m": effect.miss_distance_m,
            "displacement_rtn_m": effect.displacement_rtn_m,
        }
        for effect in (outcome.effects if outcome else ())
    ]
    record: dict[str, Any] = {
        "event": assessment.id,
        "pc_before": assessment.pc_result.pc,
        "pc_after": None,
        "miss_distance_m": None,
    }
    record |= (effects[0] if effects else {}) | {"other_events": effects[1:]}
    record["burn"] = outcome and {
        "time": iso_time(outcome.burn.time),
        "lead_s": assessment.tca - outcome.burn.time,
        "dv_mps": outcome.burn.dv_mps,
        "dv_rtn_mps": outcome.burn.dv_rtn_mps,
        "duration_s": outcome.burn.duration_s,
    }
    if space is not None:
        record |= {
            "target_pc": space.target_pc,
            "lead_s": assessment.tca - space.times,
            "dv_mps": space.dv_mps,
            "directions_rtn": space.directions,
            "pc": space.pc,
            "allowed": space.allowed,
        }
    return record
