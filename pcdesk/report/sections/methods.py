"""The methods side by side; for two ephemerides, every encounter."""

from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.detail.sampling_comparison import sampled_text
from pcdesk.desk.pc.encounter_caveats import settled_alone
from pcdesk.desk.policy.levels import Thresholds
from pcdesk.desk.policy.texts import ABSENT, length_text, pc_text, speed_text, time_text
from pcdesk.engine.ephemeris.result import Encounter, EphPc, riskiest_first
from pcdesk.engine.pc_result import Method
from pcdesk.report.blocks import Block, Cell, Marked, Paragraph, Table

MOST_ENCOUNTERS = 200
_VALIDITY = {True: "valid", False: "not valid here", None: "could not be checked"}


def methods(detail: EventDetail) -> list[Block]:
    if detail.assessment.results.eph_pc is not None:
        return encounters(detail.assessment.results.eph_pc, detail.assessment.thresholds)
    if detail.curves is None:
        return [Paragraph("Computing…")]
    every, instant = detail.curves.all_methods, detail.curves.instant
    if every is None:
        return []
    rows: list[list[Cell]] = []
    state_2d = "worst case" if every.worst_case else _VALIDITY[every.pc_2d_valid]
    for method, pc, state in (
        (Method.PC_2D, every.pc_2d, state_2d),
        (Method.NC_2D, every.nc_2d, _VALIDITY[every.nc_2d_valid]),
        (Method.NC_3D, every.nc_3d, _VALIDITY[every.nc_3d_valid]),
    ):
        if method is detail.assessment.pc_result.method:
            rows.append([Marked(method.label), Marked(pc_text(pc, 4)), Marked(f"{state}; used")])
        else:
            rows.append([method.label, pc_text(pc, 4), "not computed" if pc is None else state])
    if every.pc_shared_drag is not None:
        rows.append(["With shared drag error", pc_text(every.pc_shared_drag, 4), "shown only"])
    if instant is not None and instant.peak is not None:
        rows.append(["Instantaneous peak", pc_text(instant.peak, 4), "a lower bound"])
    if detail.estimate is not None and detail.assessment.sampled is not None:
        rows.append(["Sampling", sampled_text(detail.estimate), "a second opinion"])
    if every.pc_reported is not None and detail.contents.last is not None:
        stated = detail.contents.last.message.pc_method_reported or "method not stated"
        rows.append([f"Provider ({every.originator})", pc_text(every.pc_reported, 4), stated])
    notes = [*every.reasons, every.provider_note()]
    notes += instant.warnings if instant else ()
    said = dict.fromkeys(note for note in notes if note)
    return [Table(("Method", "Value", "Validity"), rows), *map(Paragraph, said)]


def _remarks(encounter: Encounter, footnotes: list[int]) -> str:
    flags = {"cut off": encounter.cut_off, "blended": encounter.blended}
    remarks = [words for words, applies in flags.items() if applies]
    off_s = (encounter.peak_time or encounter.tca) - encounter.tca
    if abs(off_s) >= 60:  # two peaks of a slow pair can share one TCA
        remarks.append(f"peak {off_s / 60:+.0f} min")
    remarks += (f"[{number}]" for number in footnotes)
    return ", ".join(remarks) or ABSENT


def encounters(result: EphPc, thresholds: Thresholds) -> list[Block]:
    """A star marks a Pc alone that has a doubt, and a footnote gives each of its caveats."""
    accuracy = "not known" if result.accuracy is None else f"{result.accuracy:.2%} of Nc"
    if result.pc_range is not None:
        low, high = result.pc_range
        accuracy = f"Pc could be from {pc_text(low) if low else 0} to {pc_text(high)}"
    totals = [
        ("Span (UTC)", f"{time_text(result.start)} to {time_text(result.stop)}"),
        ("Expected collisions, Nc", pc_text(result.nc, 4)),
        ("Pc", f"between {pc_text(result.pc_min, 4)} and {pc_text(result.pc_max, 4)}"),
        ("Interpolation error", f"{accuracy} ({result.accuracy_level})"),
    ]
    kept, rows = riskiest_first(result.encounters), []
    footnotes: dict[str, tuple[int, str]] = {}  # by code, with the words of its first encounter
    for encounter in sorted(kept[:MOST_ENCOUNTERS], key=lambda encounter: encounter.tca):
        caveats = settled_alone(encounter, thresholds)
        numbers = {footnotes.setdefault(c.code, (len(footnotes) + 1, c.text))[0] for c in caveats}
        star = "*" if any(caveat.doubt for caveat in caveats) else ""
        rows.append(
            [
                time_text(encounter.tca),
                length_text(encounter.miss_distance_m),
                speed_text(encounter.relative_speed_mps),
                pc_text(encounter.pc, 3),
                pc_text(encounter.pc_single, 3) + star,
                _remarks(encounter, sorted(numbers)),
            ]
        )
    blocks: list[Block] = [Table((), totals if result.nc is not None else totals[:1], (32, 68))]
    if rows:
        header = ("TCA (UTC)", "Miss", "Speed", "Eph-Pc", "Alone", "Note")
        blocks.append(Table(header, rows, small=True))
    blocks += (Paragraph(f"[{number}] Alone: {text}") for number, text in footnotes.values())
    if len(kept) > MOST_ENCOUNTERS:
        blocks.append(Paragraph(f"These are the riskiest {MOST_ENCOUNTERS} of {len(kept):,}."))
    return blocks
