"""The decision log."""

from collections.abc import Sequence

from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.events.decisions import Decision
from pcdesk.desk.policy.policy_log import PolicyChange
from pcdesk.desk.policy.texts import counted, length_text, pc_text, time_text
from pcdesk.report.blocks import Block, Cell, Paragraph, Table


def log(detail: EventDetail) -> list[Block]:
    decisions = detail.assessment.event.decisions
    if not decisions:
        return [Paragraph("No decision has been logged for this event.", faint=True)]
    rows: list[list[Cell]] = [
        [
            f"{time_text(entry.at)}\n{entry.who}",
            entry.status.value,
            decision_text(entry),
            snapshot_text(entry),
        ]
        for entry in decisions
    ]
    return [Table(("When (UTC), who", "Status", "Decision", "As it stood"), rows, (19, 13, 42, 26))]


def decision_text(decision: Decision) -> str:
    parts = (("", decision.decision), ("Reason: ", decision.reason), ("Burn: ", decision.burn))
    return "\n".join(label + text for label, text in parts if text)


def snapshot_text(decision: Decision) -> str:
    then = decision.snapshot
    level = f"{then.level} in doubt" if then.uncertain else then.level
    parts = [f"{level}, Pc {pc_text(then.pc)} ({then.method})"]
    if then.action is not None:
        parts.insert(0, then.action.label)
    if then.dst_class is not None:
        parts.append(
            f"class {then.dst_class} (Pl {then.plausibility:#.2g}, Bel {then.belief:#.2g})"
        )
    parts += [f"miss {length_text(then.miss_distance_m)}", f"radius {length_text(then.hbr_m)}"]
    parts += [counted(then.message_count, "message"), f"red from {pc_text(then.red)}"]
    return ", ".join(parts)


def policy_table(changes: Sequence[PolicyChange]) -> Table:
    rows = [(f"{time_text(each.at)}\n{each.who}", each.change, each.reason) for each in changes]
    return Table(("When (UTC), who", "Change of the settings", "Reason"), rows, (30, 42, 28))
