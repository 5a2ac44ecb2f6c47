"""The caveats, and the numbers with their method."""

from collections.abc import Iterator

from pcdesk.desk.assess.event_caveats import event_caveats, is_uncertain
from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.policy.texts import ABSENT, counted, length_text, number_text, pc_text, speed_text
from pcdesk.report.blocks import Block, Cell, Table, caveat_lines, level_cell


def summary(detail: EventDetail) -> list[Block]:
    caveats = caveat_lines(event_caveats(detail.assessment))
    return [*caveats, Table((), list(_numbers(detail)), (32, 68)), *_series(detail)]


def _numbers(detail: EventDetail) -> Iterator[tuple[str, Cell]]:
    assessment = detail.assessment
    result = assessment.pc_result
    value = f"{pc_text(result.pc, 3)} ({result.method_label})"
    yield "Pc", "not computed" if result.pc is None else value
    yield "Level", assessment.level + (", in doubt" if is_uncertain(assessment) else "")
    if result.pc_2d is not None and result.pc_2d_upper is not None:
        bounds = f"bounds {pc_text(result.pc_2d_lower, 3)} to {pc_text(result.pc_2d_upper, 3)}"
        state = {True: "valid", False: "not valid here", None: "not fully checked"}
        yield "2D Pc", f"{pc_text(result.pc_2d, 3)}, {state[result.pc_2d_valid]}; {bounds}"
    if result.pc_shared_drag is not None:
        yield "With shared drag error", pc_text(result.pc_shared_drag, 3)
    # A worst case is already the greatest Pc over every covariance that the other object may have.
    if result.valid_pc_max is not None and not result.worst_case:
        diluted = "; the event is in dilution" if result.diluted else ""
        yield "Greatest Pc over scale", pc_text(result.valid_pc_max, 3) + diluted
    if assessment.other_passes:
        passes = f"with its {counted(len(assessment.other_passes), 'other pass', 'other passes')}"
        yield "Pc of this pair", f"{pc_text(assessment.pair_pc, 3)}, {passes}"
    if result.pc_reported is not None:
        yield "Provider's Pc", f"{pc_text(result.pc_reported, 3)} ({result.originator})"
    speed = speed_text(result.relative_speed_mps)
    yield "Miss distance", f"{length_text(result.miss_distance_m)} at {speed}"
    if detail.contents.last is not None and detail.contents.last.miss_rtn_m is not None:
        parts = (f"{number_text(metres)} m" for metres in detail.contents.last.miss_rtn_m)
        yield "Miss in R, T, N", "; ".join(parts)
    if result.radius is not None:
        radius = length_text(result.radius.metres)
        yield "Hard-body radius", f"{radius}, from: {result.radius.source}"
    if consequence := assessment.collision.consequence():
        yield "Consequence", " ".join((consequence.text, *consequence.warnings))
    red, yellow = assessment.thresholds.red, assessment.thresholds.yellow
    yield "Thresholds", f"red from {pc_text(red)}, yellow from {pc_text(yellow)}"
    yield "Event", assessment.id


def _series(detail: EventDetail) -> list[Block]:
    assessment, chosen = detail.assessment, detail.assessment.series
    if len(assessment.results.series) < 2:
        return []
    rows: list[list[Cell]] = [
        [
            series.label,
            str(series.message_count),
            level_cell(series.pc_result.level(assessment.thresholds), pc_text(series.pc_result.pc)),
            "sets the level" if series is chosen else ABSENT if series.current else "stale",
        ]
        for series in assessment.results.series
    ]
    return [Table(("Series", "Messages", "Pc", "Role"), rows)]
