import argparse
from dataclasses import asdict
from typing import Any

from pcdesk.cli import options
from pcdesk.cli.databases import existing_database
from pcdesk.cli.output import WrongCall, print_table, progress_line, say, warn_of_damaged_decisions
from pcdesk.desk.assess.fleet import find_events
from pcdesk.desk.assess.logbook import operator_name, record_decision
from pcdesk.desk.assess.triage import triage
from pcdesk.desk.events.decisions import Decision, Status, all_decisions, damaged_decisions
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.desk.policy.policy_log import policy_changes
from pcdesk.desk.policy.settings import load_settings
from pcdesk.desk.policy.texts import iso_time, time_text
from pcdesk.formats.output import strict_json
from pcdesk.report.sections.log import decision_text, policy_table, snapshot_text
from pcdesk.store import codec, records
from pcdesk.store.database import Database
from pcdesk.store.record_formats import DECISION


def arguments(parser: argparse.ArgumentParser) -> None:
    options.add_database(parser)
    entry = parser.add_argument_group("to add a decision")
    entry.add_argument("--event", metavar="ID")
    entry.add_argument("--status", choices=[status.value for status in Status])
    entry.add_argument("--decision", metavar="TEXT")
    options.add_signature(entry)
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    with existing_database(args.db) as database:
        if args.event or args.status or args.decision:
            _add(database, args)
        decisions, reports = all_decisions(database), records.past_reports(database)
        damaged, changes = damaged_decisions(database), policy_changes(database)
    warn_of_damaged_decisions(damaged)
    if args.json:
        past = [
            {"number": each.id, "at": iso_time(each.at), "title": each.title} for each in reports
        ]
        entries = [_record(each) for each in decisions]
        policy = [asdict(each) | {"at": iso_time(each.at)} for each in changes]
        record = {"decisions": entries, "reports": past, "damaged": len(damaged), "policy": policy}
        say(strict_json(record))
        return 0
    rows = (
        (time_text(d.at), d.snapshot.title, d.who, d.status, decision_text(d), snapshot_text(d))
        for d in decisions
    )
    print_table(("When (UTC)", "Event", "Who", "Status", "Decision", "As it stood"), rows)
    say()
    if changes:
        table = policy_table(changes)
        print_table(table.header, table.rows)
        say()
    print_table(("Report", "Made (UTC)", "On"), ((r.id, time_text(r.at), r.title) for r in reports))
    return 0


def _add(database: Database, args: argparse.Namespace) -> None:
    if not (args.event and args.status and args.decision):
        raise WrongCall("a decision needs --event, --status and --decision")
    settings = load_settings(database)
    with progress_line() as progress:
        fleet = triage(database, Conditions(settings=settings, archived=True), progress=progress)
    events = find_events(fleet, args.event)
    if len(events) != 1:
        raise WrongCall(f"{args.event} names {len(events)} events; `pcdesk assess` lists their ids")
    record_decision(
        database,
        events[0],
        status=Status(args.status),
        decision=args.decision,
        reason=args.reason,
        who=args.who or operator_name(settings),
    )


def _record(decision: Decision) -> dict[str, Any]:
    """The keys are those under which a decision is stored, with the times in UTC."""
    record = codec.to_keys(decision, DECISION)
    record["standing"]["tca"] = iso_time(decision.snapshot.tca)
    return record | {"at": iso_time(decision.at)}
