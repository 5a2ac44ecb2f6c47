import argparse
from dataclasses import asdict
from typing import Any

from pcdesk.cli import options
from pcdesk.cli.burn_files import (
    add_burn_files,
    asks_for_files,
    check_burn_files,
    with_file_flags,
    write_burn_files,
)
from pcdesk.cli.output import WrongCall, checking_arguments, print_table, say, tell, warn
from pcdesk.cli.selection import Selection, selected
from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.json_and_csv import burn_record
from pcdesk.desk.assess.logbook import operator_name
from pcdesk.desk.assess.wording import headline
from pcdesk.desk.burns import life
from pcdesk.desk.burns.study import planner_for
from pcdesk.desk.events.adopted_burn import AdoptedBurn, BurnState
from pcdesk.desk.events.burn_roles import plain_name
from pcdesk.desk.policy.texts import iso_time
from pcdesk.engine.errors import require
from pcdesk.formats.output import strict_json
from pcdesk.report.blocks import Paragraph, Table
from pcdesk.report.sections.burn import adopted_burn


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--event", required=True, metavar="ID", help="any event of the satellite")
    options.add_database(parser)
    parser.add_argument("--state", choices=[state.value for state in BurnState], help="move it on")
    parser.add_argument(
        "--assign",
        metavar="NAME",
        help="take the messages that name this ephemeris as its screening results, or undo that",
    )
    parser.add_argument("--nothing-found", action="store_true", help="its screening found nothing")
    options.add_signature(parser)
    add_burn_files(parser)
    options.add_json(parser)
    parser.set_defaults(paths=[], primary=None, hbr=None, as_of=None, archived=True)


def run(args: argparse.Namespace) -> int:
    check_burn_files(args)
    with selected(args) as selection:
        event = _event_of_burn(selection, args.event)
        burn = event.event.burn
        if args.state or args.assign or args.nothing_found or asks_for_files(args):
            require(burn is not None, f"No burn has been adopted for {event.title}.")
            burn = _act(selection, event, args) or burn
            event = selection.assessed_again(event)
            burn = event.event.burn if burn and burn.state.is_pending else burn
    if args.json:
        say(strict_json(burn and _record(event, burn)))
    elif burn is None:
        say(f"No burn has been adopted for {event.title}.")
    elif event.event.burn is None or event.event.burn.id != burn.id:
        say(f"Burn {burn.id} is {burn.state}.")
    else:
        _print(event)
    return 0


def _event_of_burn(selection: Selection, name: str) -> Assessment:
    """A satellite's name will do, since all of its events have the same burn."""
    burns = {each.event.burn.id: each.event.burn for each in selection.events if each.event.burn}
    pending = [burn for burn in burns.values() if burn.state.is_pending] or list(burns.values())
    if len(pending) > 1:
        raise WrongCall(
            f"{name} names events with different burns; `pcdesk assess` lists their ids"
        )
    with_it = [each for each in selection.events if pending and each.event.burn == pending[0]]
    return life.own_event(with_it[0], with_it) if with_it else selection.events[0]


def _act(selection: Selection, event: Assessment, args: argparse.Namespace) -> AdoptedBurn | None:
    database, settings = selection.database, selection.conditions.settings
    signed = args.who or operator_name(settings), args.reason
    if asks_for_files(args):
        with checking_arguments():
            settings = with_file_flags(settings, event.satellite, args)
        own = life.own_event(event, selection.fleet)
        planner = planner_for(database, own, settings, selection.fleet, selection.progress)
        warn(own.id, write_burn_files(database, planner, None, args, adopted=True))
    if args.assign:
        life.assign_results(database, event, plain_name(args.assign), *signed)
    if args.nothing_found:
        life.note_nothing_found(database, event, *signed)
    if args.state is None:
        return None
    event, state = selection.assessed_again(event), BurnState(args.state)
    for caution in life.cautions(event, state):
        tell(f"warning: {caution}")
    return life.advance_burn(database, event, selection.fleet, state, *signed)


def _record(event: Assessment, burn: AdoptedBurn) -> dict[str, Any]:
    """A cancelled burn is no longer its event's, so it has only what was stored with it."""
    stored = {
        "id": burn.id,
        "state": burn.state.value,
        "time": iso_time(burn.burn.time),
        "dv_rtn_mps": burn.burn.dv_rtn_mps,
        "pc_after": burn.outcomes[0].pc_after,
        "satellite": burn.satellite,
        "steps": [asdict(step) | {"at": iso_time(step.at)} for step in burn.steps],
        "files": [export.name for export in burn.exports],
    }
    live = burn_record(event) or {}
    return stored | live if live.get("id") == burn.id else stored


def _print(event: Assessment) -> None:
    say(f"{event.title}. {headline(event)}")
    for block in adopted_burn(event):
        if isinstance(block, Table):
            print_table(block.header, block.rows)
        elif isinstance(block, Paragraph):
            say(f"\n{block.text}")
