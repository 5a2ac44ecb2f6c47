"""The decision log."""

from pcdesk.desk.decisions import Decision
from pcdesk.desk.dossier import Dossier
from pcdesk.desk.words import counted, length_text, pc_text, time_text
from pcdesk.report.blocks import Block, Cell, Paragraph, Table


def log(dossier: Dossier) -> list[Block]:
    decisions = dossier.assessment.case.decisions
    if not decisions:
        return [Paragraph("No decision has been logged for this event.", faint=True)]
    rows: list[list[Cell]] = [
        [
            f"{time_text(entry.at)}\n{entry.who}",
            entry.status.value,
            decision_text(entry),
            standing_text(entry),
        ]
        for entry in decisions
    ]
    return [Table(("When (UTC), who", "Status", "Decision", "As it stood"), rows, (19, 13, 42, 26))]


def decision_text(decision: Decision) -> str:
    parts = (("", decision.decision), ("Reason: ", decision.reason), ("Burn: ", decision.burn))
    return "\n".join(label + text for label, text in parts if text)


def standing_text(decision: Decision) -> str:
    then = decision.standing
    parts = [f"{then.level}, Pc {pc_text(then.pc)} ({then.method})"]
    if then.dst_class is not None:
        parts.append(
            f"class {then.dst_class} (Pl {then.plausibility:#.2g}, Bel {then.belief:#.2g})"
        )
    parts += [f"miss {length_text(then.miss_distance_m)}", f"radius {length_text(then.hbr_m)}"]
    parts += [counted(then.cdm_count, "message"), f"red from {pc_text(then.red)}"]
    return ", ".join(parts)
