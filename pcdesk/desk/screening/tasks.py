"""Screens some element sets, or one ephemeris. Threads and clusters run this."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from pcdesk.desk.assess.from_ephemerides import pair_risk
from pcdesk.desk.assess.results import ObjectName, explain_failure
from pcdesk.desk.pc.radius import ephemeris_pair_radius
from pcdesk.desk.policy.doubts import settled
from pcdesk.desk.policy.texts import duration_text, pc_text
from pcdesk.desk.screening.primary import (
    Orbit,
    Primary,
    missing_s,
    name_of,
    time_in_orbit,
    times_over,
)
from pcdesk.desk.screening.results import ROUGH_ELEMENTS, CloseApproach
from pcdesk.engine.arrays import Array, Mask
from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.engine.ephemeris.interpolation.segments import usable_segments
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.engine.independent_risks import pc_of_any
from pcdesk.engine.orbit.constants import DAY_S, HOUR_S
from pcdesk.engine.screening.search import Pass, Search
from pcdesk.engine.screening.tracks import Span, Track, ephemeris_track, joined
from pcdesk.formats.elements.element_set import ElementSet
from pcdesk.formats.elements.flight import sgp4_record, teme_states_of
from pcdesk.formats.files import Source
from pcdesk.formats.read import read_source
from pcdesk.store.problems import FileProblem

_HEIGHT_STEP_S, _SIEVE_STEP_S = 6 * HOUR_S, 1400.0
_MOST_PROBES = 400
_CUT_OFF = Caveat(
    "approach-cut-off",
    "This is the first or last moment that was screened, and the two are closer beyond it.",
)
_TOGETHER = Caveat(
    "same-orbit", "The distance never changes: the two are docked, or are the same object."
)


@dataclass(slots=True)
class Found:
    approaches: list[CloseApproach] = field(default_factory=list)
    element_sets: int = 0
    ephemerides: int = 0
    incomplete: list[tuple[ObjectName, str]] = field(default_factory=list)
    problems: list[FileProblem] = field(default_factory=list)
    caveats: list[Caveat] = field(default_factory=list)


Task = tuple[Primary, Source | Sequence[tuple[str, ElementSet]]]


def screen_part(task: Task) -> Found:
    primary, others = task
    if not isinstance(others, Source):
        return _of_element_sets(primary, others)
    try:
        return _of_ephemeris(primary, others)
    except Exception as error:  # one file must not take the others down with it
        cause = f"it could not be screened: {explain_failure(error, others.name)}"
        return Found(problems=[FileProblem(others.name, None, cause, False)])


def _of_element_sets(primary: Primary, entries: Sequence[tuple[str, ElementSet]]) -> Found:
    found, sets = Found(), [elements for _, elements in entries]
    records = [sgp4_record(elements) for elements in sets]
    lifetimes: dict[int, tuple[list[Span], list[Caveat]]] = {}  # of those for which SGP4 fails
    relevant_from = np.minimum([elements.epoch for elements in sets], primary.span[0])

    def states_at(chosen: Sequence[int], times: Array) -> Array:
        """Where SGP4 fails, the time in which it does not is then sought to the minute."""
        states, codes = teme_states_of([records[n] for n in chosen], times)
        codes[times < relevant_from[list(chosen), None]] = 0
        for n in {chosen[row] for row in np.flatnonzero(codes.any(axis=1)).tolist()} - set(
            lifetimes
        ):
            lifetimes[n] = time_in_orbit(sets[n], primary.span)
        return states

    everyone = range(len(sets))
    # Some time after a decay SGP4 gives states again, so the way from the epochs is probed too.
    oldest = relevant_from.min()
    probes = min(int(max(primary.span[0] - oldest, 0.0) / DAY_S), _MOST_PROBES)
    states_at(everyone, np.linspace(oldest, primary.span[0], probes + 1)[1:])
    for search in primary.searches("TEME"):
        crosses = search.may_cross(states_at(everyone, times_over(search.span, _HEIGHT_STEP_S)))
        chosen = [n for n in np.flatnonzero(crosses).tolist() if lifetimes.get(n, (True,))[0]]
        times = times_over(search.span, _SIEVE_STEP_S)
        suspects = search.suspects(times, states_at(chosen, times))
        for row in np.flatnonzero(suspects.any(axis=1)):
            n = chosen[row]
            track = Track(partial(_states_of, records[n]), lifetimes.get(n, (primary.spans,))[0])
            passes = search.passes(track, suspects[row])
            found.approaches += (_approach(primary, *entries[n], each) for each in passes)
    for n, (_, failures) in sorted(lifetimes.items()):
        found.incomplete += [(name_of(sets[n]), failure.text) for failure in failures[:1]]
    found.element_sets = len(sets) - sum(not spans for spans, _ in lifetimes.values())
    return found


def _states_of(record: Any, times: Array) -> Array:
    return teme_states_of([record], times)[0][0]


def _of_ephemeris(primary: Primary, source: Source) -> Found:
    contents = read_source(source)
    found, other = Found(problems=list(map(FileProblem.of, contents.errors))), contents.ephemeris
    if other is None:
        return found
    if primary.is_itself(other):
        return Found(
            problems=[FileProblem(source.name, None, "this is the satellite itself", True)]
        )
    if primary.is_namesake(other):
        return Found(caveats=[primary.taken_for_itself(other)])
    spans = joined((start, stop) for _, start, stop in usable_segments(other, []))
    missing = missing_s(primary.spans, spans)
    found.ephemerides = int(missing < missing_s(primary.spans, []) or not missing)
    if missing:
        text = f"{source.name} has no orbit for {duration_text(missing)} of the time."
        found.incomplete.append((name_of(other), text))
    suspects = [(search, _suspect(search, other)) for search in primary.searches("EME2000")]
    if any(suspect.any() for _, suspect in suspects):
        track = ephemeris_track(other)
        found.caveats += track.doubts  # they count most where no approach is found
        passes = [each for search, suspect in suspects for each in search.passes(track, suspect)]
        found.approaches = [_approach(primary, source.name, other, each) for each in passes]
    if found.approaches and isinstance(primary.orbit, Ephemeris):
        found.approaches = list(_with_pc(primary, primary.orbit, other, found.approaches))
    return found


def _suspect(search: Search, other: Ephemeris) -> Mask:
    """The sieve takes the file's own lines, so most files are never interpolated."""
    steps = [search.suspects(each.times, each.states[None])[0] for each in other.segments]
    return np.any(steps, axis=0)


def _with_pc(
    primary: Primary, ours: Ephemeris, other: Ephemeris, approaches: list[CloseApproach]
) -> Iterator[CloseApproach]:
    """Each encounter of Eph-Pc counts for the approach that it belongs to."""
    designators, settings = (ours.designator, other.designator), primary.request.settings
    radius = ephemeris_pair_radius(
        designators, settings, primary.request.hbr_m, None, (ours, other)
    )
    eph_pc, result = pair_risk(ours, other, radius)
    thresholds = settings.thresholds(*designators)
    tcas = np.array([approach.tca for approach in approaches])
    shares: list[list[float | None]] = [[] for _ in approaches]
    for each in eph_pc.encounters:
        nearest = int(np.argmin(abs(tcas - each.tca)))
        apart_m = abs(tcas[nearest] - each.tca) * each.relative_speed_mps
        in_time = any(start <= each.tca <= stop for start, stop in primary.spans)
        is_open = not {_CUT_OFF, _TOGETHER}.isdisjoint(approaches[nearest].caveats)
        if apart_m <= primary.volume.reach_m and (in_time or is_open):
            shares[nearest].append(each.pc)
    for approach, share in zip(approaches, shares, strict=True):
        pcs, more = [each for each in share if each is not None], []
        pc = None if eph_pc.pc_max is None or (share and not pcs) else pc_of_any(pcs)
        if pc is not None and (total := eph_pc.pc_max or 0.0) > max(1.1 * pc, 1e-10):
            text = f"All encounters between these two files together have a Pc of {pc_text(total)}."
            more.append(Caveat("other-encounters", text, pc_bound=total))
        caveats = settled([*result.caveats, *more], thresholds.level(pc), thresholds)
        yield replace(approach, pc=pc, caveats=distinct(approach.caveats, caveats))


def _approach(primary: Primary, file: str, other: Orbit, found: Pass) -> CloseApproach:
    caveats = [_CUT_OFF] * found.cut_off + [_TOGETHER] * found.together
    if sets := [each for each in (primary.orbit, other) if isinstance(each, ElementSet)]:
        ages = (f"{(found.tca - each.epoch) / DAY_S:.1f} days for {each.name}" for each in sets)
        text = f"{ROUGH_ELEMENTS} The age at TCA is {' and '.join(ages)}."
        caveats += [Caveat("element-set", text, doubt=True), *other.caveats]
    return CloseApproach(
        secondary=name_of(other),
        file=file,
        tca=found.tca,
        miss_distance_m=found.miss_distance_m,
        miss_rtn_m=found.miss_rtn_m,
        relative_speed_mps=found.relative_speed_mps,
        age_s=found.tca - other.epoch if isinstance(other, ElementSet) else None,
        caveats=tuple(caveats),
    )
