"""The close approaches of a screening, as a table."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import PurePath

from pcdesk.desk.policy.texts import ABSENT, brief_pc, length_text, speed_text, time_text
from pcdesk.desk.screening.results import CloseApproach
from pcdesk.engine.orbit.constants import DAY_S

APPROACH_HEADER = (
    "TCA (UTC)", "Other object", "Number", "Miss", "Radial", "Speed", "Pc (* doubt)", "Age", "Note",
)  # fmt: skip
_MOST_PASSES = 5
_NOTES = {"same-orbit": "same orbit", "approach-cut-off": "cut off", "trajectory-trial": "trial"}


def approach_rows(approaches: Iterable[CloseApproach]) -> list[tuple[CloseApproach, list[str]]]:
    """In order of time. An object that keeps coming back is listed once, by its worst pass."""
    by_object = defaultdict(list)
    for each in approaches:
        by_object[each.secondary, each.file].append(each)
    rows, files = [], Counter(name.designator for name, _ in by_object)
    for (name, file), passes in by_object.items():
        notes = [f"in {PurePath(file).name}"] * (files[name.designator] > 1)
        if len(passes) > _MOST_PASSES:
            worst = min(passes, key=lambda each: (-(each.pc or 0.0), each.miss_distance_m))
            rows.append((worst, _row(worst, f"the worst of {len(passes):,} passes", *notes)))
        else:
            rows += ((each, _row(each, *notes)) for each in passes)
    return sorted(rows, key=lambda row: row[0].tca)


def _row(each: CloseApproach, *notes: str) -> list[str]:
    is_doubted = each.pc is not None and any(caveat.doubt for caveat in each.caveats)
    return [
        time_text(each.tca),
        each.secondary.name,
        each.secondary.designator,
        length_text(each.miss_distance_m),
        length_text(abs(each.miss_rtn_m[0])),
        speed_text(each.relative_speed_mps),
        brief_pc(each.pc) + "*" * is_doubted,
        ABSENT if each.age_s is None else f"{each.age_s / DAY_S:.1f} d",
        ", ".join([*notes, *(_NOTES[c.code] for c in each.caveats if c.code in _NOTES)]),
    ]
