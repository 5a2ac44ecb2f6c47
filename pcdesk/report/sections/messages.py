"""The messages of an event, and the files that it came from."""

from pcdesk.desk.detail.event_detail import EventDetail, MessageDetail
from pcdesk.desk.policy.texts import ABSENT, length_text, pc_text, time_text
from pcdesk.report.blocks import Block, Cell, Table, level_cell

HEADER = (
    "Created (UTC)",
    "Series",
    "Pc",
    "Method",
    "Provider",
    "Miss",
    "Fresh orbit",
    "Data checks",
)


def message_row(detail: EventDetail, shown: MessageDetail) -> list[Cell]:
    result = shown.pc_result
    fresh = {(True, True): "both", (True, False): "primary", (False, True): "secondary"}
    every = [check for checks in shown.checks for check in checks]
    failed = dict.fromkeys(check.words for check in every if check.passed is False)
    level = result.level(detail.assessment.thresholds)
    pc = pc_text(result.pc)
    return [
        time_text(shown.message.created, seconds=False),
        shown.series.label,
        f"{pc} (left out)" if shown.left_out else level_cell(level, pc),
        result.method_label,
        pc_text(result.pc_reported),
        length_text(result.miss_distance_m),
        fresh.get(shown.fresh, "no") if shown.conjunction else ABSENT,
        "✗ " + ", ".join(failed) if failed else "✓" if every else ABSENT,
    ]


def messages(detail: EventDetail) -> list[Block]:
    rows = [message_row(detail, shown) for shown in detail.contents.messages]
    files = [(f"{file.name}\nSHA-256 {file.sha256}",) for file in detail.contents.files]
    listing = Table(HEADER, rows, (15, 20, 11, 9, 9, 9, 10, 17), small=True)
    return [table for table in (listing, Table(("Input files",), files, small=True)) if table.rows]
