"""The warnings, and the numbers with their method."""

from collections.abc import Iterator

from pcdesk.desk.dossier import Dossier
from pcdesk.desk.words import ABSENT, length_text, number_text, pc_text, speed_text
from pcdesk.report.blocks import Block, Cell, Table, level_cell, warning_lines


def summary(dossier: Dossier) -> list[Block]:
    warnings = warning_lines(dossier.assessment.warnings)
    return [*warnings, Table((), list(_numbers(dossier)), (32, 68)), *_series(dossier)]


def _numbers(dossier: Dossier) -> Iterator[tuple[str, Cell]]:
    assessment = dossier.assessment
    risk = assessment.risk
    value = "not computed" if risk.pc is None else f"{pc_text(risk.pc, 3)} ({risk.method_label})"
    yield "Pc", level_cell(assessment.level, value)
    if risk.pc_2d is not None and risk.pc_2d_upper is not None:
        bounds = f"bounds {pc_text(risk.pc_2d_lower, 3)} to {pc_text(risk.pc_2d_upper, 3)}"
        state = {True: "valid", False: "not valid here", None: "not fully checked"}
        yield "2D Pc", f"{pc_text(risk.pc_2d, 3)}, {state[risk.pc_2d_valid]}; {bounds}"
    if risk.pc_shared_drag is not None:
        yield "With shared drag error", pc_text(risk.pc_shared_drag, 3)
    if risk.pc_max is not None:
        diluted = "; the event is in dilution" if risk.diluted else ""
        yield "Greatest 2D Pc over scale", pc_text(risk.pc_max, 3) + diluted
    if risk.pc_reported is not None:
        yield "Provider's Pc", f"{pc_text(risk.pc_reported, 3)} ({risk.originator})"
    speed = speed_text(risk.relative_speed_mps)
    yield "Miss distance", f"{length_text(risk.miss_distance_m)} at {speed}"
    if dossier.last is not None and dossier.last.miss_rtn_m is not None:
        yield "Miss in R, T, N", "; ".join(f"{number_text(m)} m" for m in dossier.last.miss_rtn_m)
    if risk.radius is not None:
        yield "Hard-body radius", f"{length_text(risk.radius.metres)}, from: {risk.radius.source}"
    limits = assessment.thresholds
    yield "Thresholds", f"red from {pc_text(limits.red)}, yellow from {pc_text(limits.yellow)}"
    yield "Event", assessment.id


def _series(dossier: Dossier) -> list[Block]:
    assessment, chosen = dossier.assessment, dossier.assessment.series
    if len(assessment.findings.series) < 2:
        return []
    rows: list[list[Cell]] = [
        [
            series.label,
            str(series.count),
            level_cell(series.risk.level(assessment.thresholds), pc_text(series.risk.pc)),
            "sets the level" if series is chosen else ABSENT if series.current else "stale",
        ]
        for series in assessment.findings.series
    ]
    return [Table(("Series", "Messages", "Pc", "Role"), rows)]
