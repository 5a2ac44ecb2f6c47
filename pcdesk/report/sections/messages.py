"""The messages of an event, and the files that it came from."""

from pcdesk.desk.dossier import Dossier, Update
from pcdesk.desk.words import ABSENT, length_text, pc_text, time_text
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


def message_row(dossier: Dossier, update: Update) -> list[Cell]:
    risk = update.risk
    fresh = {(True, True): "both", (True, False): "primary", (False, True): "secondary"}
    every = [check for checks in update.checks for check in checks]
    failed = dict.fromkeys(check.words for check in every if check.passed is False)
    return [
        time_text(update.message.created, seconds=False),
        update.series,
        level_cell(risk.level(dossier.assessment.thresholds), pc_text(risk.pc)),
        risk.method_label,
        pc_text(risk.pc_reported),
        length_text(risk.miss_distance_m),
        fresh.get(update.fresh, "no") if update.conjunction else ABSENT,
        "✗ " + ", ".join(failed) if failed else "✓" if every else ABSENT,
    ]


def messages(dossier: Dossier) -> list[Block]:
    rows = [message_row(dossier, update) for update in dossier.updates]
    files = [(f"{file.name}\nSHA-256 {file.sha256}",) for file in dossier.files]
    listing = Table(HEADER, rows, (15, 20, 11, 9, 9, 9, 10, 17), small=True)
    return [table for table in (listing, Table(("Input files",), files, small=True)) if table.rows]
