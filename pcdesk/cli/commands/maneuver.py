import argparse
from dataclasses import replace

from pcdesk.cli import options
from pcdesk.cli.burn_files import (
    add_burn_files,
    check_burn_files,
    with_file_flags,
    write_burn_files,
)
from pcdesk.cli.output import WrongCall, checking_arguments, print_table, say, tell, warn
from pcdesk.cli.selection import add_selection, selected
from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.logbook import operator_name
from pcdesk.desk.burns.life import adopt_burn
from pcdesk.desk.burns.plan import (
    BurnStudy,
    why_no_burn,
)
from pcdesk.desk.burns.prescreen import prescreen
from pcdesk.desk.burns.record import study_caveats, study_record
from pcdesk.desk.burns.request import OPTIONS, BurnRequest
from pcdesk.desk.burns.study import planner_for
from pcdesk.desk.events.adopted_burn import AdoptedBurn
from pcdesk.desk.events.burn_plan import DIRECTIONS
from pcdesk.desk.policy.texts import burn_text, length_text, pc_text
from pcdesk.desk.screening.prescreening import Prescreening
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.maneuver.plan import Burn
from pcdesk.formats.output import strict_json
from pcdesk.report.sections.burn import OPTION_HEADER, option_row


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
    model = parser.add_argument_group("the thruster; by default that of the settings")
    for flag, words in (
        ("--magnitude-error", "1σ, as a fraction of Δv"),
        ("--pointing-error", "1σ, degrees"),
        ("--acceleration", "m/s²; 0 is an impulse"),
    ):
        model.add_argument(flag, type=options.not_negative, metavar="X", help=words)
    adoption = parser.add_argument_group("adopting a burn")
    adoption.add_argument("--option", choices=OPTIONS, help="take this one of the options")
    adoption.add_argument("--adopt", action="store_true", help="adopt it in the database")
    options.add_signature(adoption)
    add_burn_files(parser)
    options.add_catalogue(parser)
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    request = _request(args)
    check_burn_files(args)
    if args.adopt and (args.paths or args.primary) and args.db is None:
        raise WrongCall("--adopt needs --db, to store the paths' files with the burn")
    with selected(args, store=args.adopt) as selection:
        if not selection.events:
            tell("pcdesk: there is no event to plan a burn for")
            return 1
        assessment, database = selection.events[0], selection.database
        if len(selection.events) > 1:
            tell(f"Planning for the most urgent of {len(selection.events)} events: {assessment.id}")
        with checking_arguments():
            settings = with_file_flags(selection.conditions.settings, assessment.satellite, args)
            settings = settings.with_blackouts(
                assessment.satellite, map(tuple, args.blackout or ())
            )
            plan = request.plan(assessment)
        planner = planner_for(database, assessment, settings, selection.fleet, selection.progress)
        study, adopted = request.study(planner, plan, selection.runner), None
        found = dict(prescreen(database, planner, study.burns, plan.model, selection.runner))
        if args.adopt:
            if study.outcome is None:
                raise UnusableValue(
                    f"There is no burn to adopt. {why_no_burn(study.space) if study.space else ''}"
                )
            who = args.who or operator_name(settings)
            adopted = adopt_burn(database, assessment, plan, study.outcome, who, args.reason)
            planner = replace(planner, assessment=selection.assessed_again(assessment))
        of_files = write_burn_files(database, planner, study, args, adopted=adopted is not None)
    _print(assessment, study, found, of_files, adopted, args.json)
    return selection.status


def _request(args: argparse.Namespace) -> BurnRequest:
    with checking_arguments():
        return BurnRequest(
            lead_s=args.lead,
            dv_rtn_mps=args.dv,
            option=args.option,
            target_pc=args.target,
            direction=args.direction,
            max_dv_mps=args.max_dv,
            max_lead_s=args.max_lead,
            together=args.together,
            every_message=args.every_message,
            magnitude_error=args.magnitude_error,
            pointing_error_deg=args.pointing_error,
            acceleration_mps2=args.acceleration,
        )


def _print(
    assessment: Assessment,
    study: BurnStudy,
    found: dict[Burn, Prescreening],
    of_files: tuple[Caveat, ...],
    adopted: AdoptedBurn | None,
    as_json: bool,
) -> None:
    space, outcome = study.space, study.outcome
    caveats = study_caveats(assessment, study, of_files)
    warn(assessment.id, caveats)
    if as_json:
        say(strict_json(study_record(assessment, study, caveats, found, adopted)))
        return
    if study.options:
        print_table(OPTION_HEADER, (option_row(*option, found) for option in study.options.items()))
        say(f"{study.cost_of_waiting()}\n")
    if outcome is not None:
        is_marked = space is not None and space.best == outcome.burn
        which = f"Cheapest burn to Pc {pc_text(study.plan.target_pc)}" if is_marked else "Burn"
        say(f"{which}: {burn_text(outcome.burn, assessment.tca)}")
        rows = []
        for effect in outcome.effects:
            before, after = pc_text(effect.pc_before, 3), pc_text(effect.pc_after, 3)
            rows.append((effect.name, before, after, length_text(effect.miss_distance_m)))
        print_table(("Event", "Pc before", "Pc after", "Miss after"), rows)
        if outcome.burn in found:
            say(f"Pre-screening: {found[outcome.burn].text()}")
        state = f"Adopted as burn {adopted.id}." if adopted else "This is a trial."
        say(f"It {outcome.judgement.brief}. {state}")
    elif space is not None:
        say(f"{assessment.title}: Pc {pc_text(assessment.pc_result.pc, 3)}. {why_no_burn(space)}")
