import argparse
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from pcdesk.cli import options, output
from pcdesk.desk.assess.json_and_csv import caveat_keys, consequence_record
from pcdesk.desk.ingest.importing import messages_in
from pcdesk.desk.pc.consequence import message_collision
from pcdesk.desk.pc.message_pc import message_risk
from pcdesk.desk.pc.result import SourcedPc
from pcdesk.desk.policy.settings import Settings
from pcdesk.desk.policy.texts import iso_time, length_text, pc_text, time_text
from pcdesk.engine.pc_result import METHOD_CHOICES
from pcdesk.formats.message import Message
from pcdesk.formats.output import strict_json
from pcdesk.store.problems import FileProblem


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", type=Path, metavar="CDM", help="files or folders")
    parser.add_argument("--method", choices=METHOD_CHOICES, default="auto")
    parser.add_argument(
        "--shared-drag", action="store_true", help="also give Pc corrected for shared drag error"
    )
    options.add_hbr(parser)
    options.add_masses(parser)
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    settings, given = Settings(shared_drag=args.shared_drag), options.given_masses(args)
    records: list[dict[str, Any]] = []
    rows, collisions, status = [], [], 0
    extra_columns: dict[str, str] = {}
    if args.method == "all":
        extra_columns |= {"2D Pc": "pc_2d", "2D-Nc": "nc_2d", "3D-Nc": "nc_3d"}
    if args.shared_drag:
        extra_columns["Shared drag"] = "pc_shared_drag"
    with output.progress_line() as progress:
        for item in messages_in(args.paths):
            if isinstance(item, FileProblem):
                status |= output.tell_problems([item])
                if not item.skipped:
                    records.append(output.failure_record(item))
                continue
            file, message = item
            progress.report(f"Computing Pc: {len(records):,}")
            result = message_risk(message, args.hbr, args.method, settings)
            collision = message_collision(message, result.relative_speed_mps, settings, given)
            collisions.append((file, collision))
            records.append(_record(file, message, result, settings))
            records[-1]["consequence"] = consequence_record(collision.consequence())
            if not args.json:
                rows.append(_row(records[-1], result, extra_columns.values()))
            output.warn(file, result.caveats_at(settings.thresholds()))
    if not records:
        output.tell(output.NOTHING_FOUND)
    if args.json:
        output.say(strict_json(records))
    else:
        closing_columns = ("Provider", "TCA (UTC)", "Miss", "Radius", "File")
        output.print_table(["Level", "Pc", "Method", *extra_columns, *closing_columns], rows)
    output.print_consequences([output.weighed(*each) for each in collisions], args.json)
    return status


def _record(file: str, message: Message, result: SourcedPc, settings: Settings) -> dict[str, Any]:
    thresholds = settings.thresholds()
    return {
        "file": file,
        "message_id": message.message_id,
        "primary": message.primary.designator,
        "secondary": message.secondary.designator,
        "tca": iso_time(message.tca),
        "hbr_m": result.radius and result.radius.metres,
        "hbr_source": result.radius and result.radius.source,
        "miss_distance_m": result.miss_distance_m,
        "relative_speed_mps": result.relative_speed_mps,
        "pc": result.pc,
        "method": result.method,
        "level": result.level(thresholds).value,
        "pc_reported": result.pc_reported,
        "pc_reported_note": result.provider_note(),
        "pc_2d": result.pc_2d,
        "pc_2d_lower": result.pc_2d_lower,
        "pc_2d_upper": result.pc_2d_upper,
        "pc_2d_valid": result.pc_2d_valid,
        "nc_2d": result.nc_2d,
        "nc_3d": result.nc_3d,
        "pc_shared_drag": result.pc_shared_drag,
        "pc_max": result.pc_max,
        "diluted": result.diluted,
        "worst_case": result.worst_case,
        "doubtful": result.doubtful,
        **caveat_keys(result.caveats_at(thresholds)),
    }


def _row(record: dict[str, Any], result: SourcedPc, extra_keys: Iterable[str]) -> list[str]:
    return [
        record["level"] + ("*" if record["uncertain"] else ""),
        pc_text(result.pc, 4),
        result.method_label,
        *(pc_text(record[key], 4) for key in (*extra_keys, "pc_reported")),
        time_text(result.tca),
        length_text(result.miss_distance_m),
        length_text(record["hbr_m"]),
        Path(record["file"]).name,
    ]
