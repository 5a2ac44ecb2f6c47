import argparse
from dataclasses import replace
from typing import Any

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
from pcdesk.desk.assess.event_caveats import event_caveats
from pcdesk.desk.assess.json_and_csv import caveat_keys
from pcdesk.desk.assess.logbook import operator_name
from pcdesk.desk.burns.life import adopt_burn
from pcdesk.desk.burns.plan import (
    NOT_SCREENED,
    BurnOutcome,
    BurnStudy,
    Option,
    plan_for,
    why_no_burn,
)
from pcdesk.desk.burns.study import BurnPlanner, planner_for
from pcdesk.desk.events.adopted_burn import AdoptedBurn
from pcdesk.desk.events.burn_plan import DIRECTIONS, BurnPlan
from pcdesk.desk.policy.texts import burn_text, iso_time, length_text, pc_text
from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.engine.errors import UnusableValue, require
from pcdesk.engine.progress import Runner
from pcdesk.formats.output import strict_json
from pcdesk.report.sections.burn import OPTION_HEADER, option_row

_OPTIONS = {option.replace(" ", "-"): option for option in Option}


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
    adoption.add_argument("--option", choices=_OPTIONS, help="take this one of the options")
    adoption.add_argument("--adopt", action="store_true", help="adopt it in the database")
    options.add_signature(adoption)
    add_burn_files(parser)
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    if (args.lead is None) != (args.dv is None):
        raise WrongCall("--lead and --dv go together")
    if args.option and args.dv:
        raise WrongCall("--option and --dv each name a burn, so give only one")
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
            plan = _plan(assessment, args)
        planner = planner_for(database, assessment, settings, selection.fleet, selection.progress)
        study, adopted = _study(planner, plan, args, selection.runner), None
        if args.adopt:
            if study.outcome is None:
                raise UnusableValue(
                    f"There is no burn to adopt. {why_no_burn(study.space) if study.space else ''}"
                )
            who = args.who or operator_name(settings)
            adopted = adopt_burn(database, assessment, plan, study.outcome, who, args.reason)
            planner = replace(planner, assessment=selection.assessed_again(assessment))
        of_files = write_burn_files(database, planner, study, args, adopted=adopted is not None)
    _print(assessment, study, of_files, adopted, args.json)
    return selection.status


def _study(
    planner: BurnPlanner, plan: BurnPlan, args: argparse.Namespace, runner: Runner
) -> BurnStudy:
    if args.dv is not None:
        burn = plan.model.burn(planner.assessment.tca - args.lead, args.dv)
        return planner.with_outcome(BurnStudy(plan=plan), burn)
    study = planner.study(plan, runner)
    if args.option is None:
        return study
    require(_OPTIONS[args.option] in study.options, f"This event has no option {args.option}.")
    return planner.showing(study, study.options[_OPTIONS[args.option]])


def _plan(assessment: Assessment, args: argparse.Namespace) -> BurnPlan:
    given = {
        "magnitude_error": args.magnitude_error,
        "pointing_error_deg": args.pointing_error,
        "acceleration_mps2": args.acceleration,
    }
    return plan_for(
        assessment,
        max_lead_s=args.max_lead,
        target_pc=args.target,
        direction=args.direction,
        together=args.together,
        every_message=args.every_message,
        max_dv_mps=args.max_dv,
        model=replace(
            assessment.settings.thruster, **{k: v for k, v in given.items() if v is not None}
        ),
    )


def _print(
    assessment: Assessment,
    study: BurnStudy,
    of_files: tuple[Caveat, ...],
    adopted: AdoptedBurn | None,
    as_json: bool,
) -> None:
    space, outcome = study.space, study.outcome
    unscreened = () if outcome else [NOT_SCREENED]
    caveats = distinct(unscreened, study.caveats, event_caveats(assessment), of_files)
    warn(assessment.id, caveats)
    if as_json:
        record = _record(assessment, study) | {"adopted": adopted and adopted.id}
        say(strict_json(record | caveat_keys(caveats)))
        return
    if study.options:
        print_table(OPTION_HEADER, (option_row(*option) for option in study.options.items()))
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
        state = f"Adopted as burn {adopted.id}." if adopted else "This is a trial."
        say(f"It {outcome.judgement.brief}. {state}")
    elif space is not None:
        say(f"{assessment.title}: Pc {pc_text(assessment.pc_result.pc, 3)}. {why_no_burn(space)}")


def _outcome_record(outcome: BurnOutcome, tca: float) -> dict[str, Any]:
    burn, judgement = outcome.burn, outcome.judgement
    return {
        "burn": {
            "time": iso_time(burn.time),
            "lead_s": tca - burn.time,
            "dv_mps": burn.dv_mps,
            "dv_rtn_mps": burn.dv_rtn_mps,
            "duration_s": burn.duration_s,
        },
        "deadline": iso_time(outcome.deadline),
        "clears": [each.event for each in judgement.clears],
        "worsens": [each.event for each in judgement.worsens],
        "flags": outcome.flags,
    }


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
    record |= _outcome_record(outcome, assessment.tca) if outcome else {"burn": None}
    record["options"] = [
        {"name": name.value, "pc_after": each.judgement.outcomes[0].pc_after}
        | _outcome_record(each, assessment.tca)
        for name, each in study.options.items()
    ]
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
