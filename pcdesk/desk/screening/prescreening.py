"""What a burn changes among a satellite's close approaches. This compiles nothing."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from pcdesk.desk.assess.json_and_csv import caveat_keys
from pcdesk.desk.policy.texts import counted, day_and_time, length_text
from pcdesk.desk.screening.results import CloseApproach, Screening
from pcdesk.engine.caveat import Caveat, HasCaveats
from pcdesk.formats.files import list_files

_SAME_PASS_S = 600.0
_NOTABLY_M = 50.0
NO_SUBSTITUTE = (
    "This goes by element sets, which err by kilometres. It does not replace the provider's "
    "screening."
)


class Change(NamedTuple):
    """A close approach that the burn adds, or brings closer."""

    approach: CloseApproach
    miss_before_m: float | None  # None if it is new

    def __str__(self) -> str:
        each, before_m = self
        was = "new" if before_m is None else f"was {length_text(before_m)}"
        when = f"{day_and_time(each.tca)} UTC"
        return f"{each.secondary.name} at {length_text(each.miss_distance_m)} on {when} ({was})"


@dataclass(frozen=True, slots=True)
class Prescreening(HasCaveats):
    after: Screening | None  # of the burned path; None if a caveat says why there is none
    changes: tuple[Change, ...] = ()  # the closest first
    caveats: tuple[Caveat, ...] = ()

    @property
    def brief(self) -> str:
        if self.after is None:
            return "⚠ not pre-screened"
        if not self.changes:
            return "⚠ pre-screening in doubt" if self.uncertain else "no closer pass found"
        closest = length_text(self.changes[0].approach.miss_distance_m)
        return f"⚠ {counted(len(self.changes), 'closer pass', 'closer passes')}, {closest}"

    def text(self, most: int = 10) -> str:
        notes = [caveat.text for caveat in self.caveats]
        if (after := self.after) is None:
            return " ".join(notes)
        listed = [*map(str, self.changes[:most])]
        if len(self.changes) > most:
            listed.append(f"and {len(self.changes) - most:,} more")
        found = "none was found that the burn adds or brings closer"
        if listed:
            found = f"the burn adds these or brings them closer: {'; '.join(listed)}"
        scope = (
            f"Of the approaches within {after.volume} to {counted(after.element_sets, 'object')} "
            f"until {day_and_time(after.stop)} UTC, {found}."
        )
        return " ".join([scope, *notes, NO_SUBSTITUTE])

    def record(self) -> dict[str, Any]:
        rows = [
            self.after.record(each.approach) | {"miss_before_m": each.miss_before_m}
            for each in self.changes
            if self.after is not None
        ]
        caveats = (*self.caveats, Caveat("prescreened-only", NO_SUBSTITUTE))
        return {"approaches": None if self.after is None else rows, **caveat_keys(caveats)}


def stamped_files(paths: Sequence[str]) -> tuple[tuple[Path, object], ...]:
    """The files of a catalogue, each with something that changes when the file does."""
    return tuple((path, _stamp(path)) for path in list_files(paths))


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


def changes_between(
    before: Sequence[CloseApproach],
    after: Iterable[CloseApproach],
    known: Sequence[tuple[str, float]],
) -> Iterator[Change]:
    """`known` has the other object and the TCA of each event, whose messages know better."""
    for each in after:
        number = each.secondary.designator
        if any(other == number and abs(tca - each.tca) < _SAME_PASS_S for other, tca in known):
            continue
        misses_m = [
            old.miss_distance_m
            for old in before
            if old.secondary == each.secondary and abs(old.tca - each.tca) < _SAME_PASS_S
        ]
        if not misses_m or each.miss_distance_m < min(misses_m) - _NOTABLY_M:
            yield Change(each, min(misses_m, default=None))
