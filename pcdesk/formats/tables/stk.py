"""The ephemeris files (.e) of STK, which GMAT and others write too."""

import re
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import TypeVar

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.formats import conventions
from pcdesk.formats.errors import Refusal, quoted
from pcdesk.formats.oem import velocities
from pcdesk.formats.oem.build import build
from pcdesk.formats.oem.draft import COV, FRAME, LINE, STATE, TIME, SegmentDraft, frame_code
from pcdesk.formats.oem.naming import name_apart, name_from_file
from pcdesk.formats.syntax.fields import Block, read_number, read_time
from pcdesk.formats.tables import stk_syntax
from pcdesk.formats.tables.stk_syntax import Section

T = TypeVar("T")

_FRAMES = {
    "Fixed": "ITRF",
    "J2000": "EME2000",
    "ICRF": "GCRF",
    "Inertial": "GCRF",
    "TrueOfDate": "TOD",
    "MeanOfDate": "MOD",
    "TEMEOfDate": "TEME",
    "TEME": "TEME",
}
_UNITS_PER_KM = {"Meters": 1e3, "Kilometers": 1.0}
_IS_UPPER = {"LowerTriangular": False, "LT": False, "UpperTriangular": True, "UT": True}
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_EPOCH = re.compile(
    rf"(\d\d?) ({'|'.join(_MONTHS)}) (\d{{4}}) (\d\d?):(\d\d:[\d.]+)(?: UTCG?)?", re.I | re.ASCII
)
_KNOWN_KEYWORD = re.compile(
    r"SCENARIOEPOCH|CENTRALBODY|DISTANCEUNIT|TIME(FORMAT|SCALE)|COORDINATESYSTEM(EPOCH)?"
    r"|COVARIANCE(FORMAT|COORDINATESYSTEM)|NUMBEROF\w+|\w*INTERPOLATION\w+|BLOCKINGFACTOR"
    r"|COMPUTEVELOCITY|MESSAGELEVEL|SMOOTHDATA|TRENDINGCONTROLSTEP"
)
_LONGEST_S = 3e9  # about a century
_AT_BOUNDARY_S = 1e-3  # a boundary may be written with fewer digits than its line
# Read as m², a covariance in km² has sigmas a thousand times smaller. No orbit is predicted to
# 2 cm, so that reading is ruled out below the first; above the second, km² is the unlikely one.
_LEAST_SIGMA_M, _GREATEST_SIGMA_M = 20.0, 20e3


def recognises(head: str) -> bool:
    if stk_syntax.BEGIN.search(head) is None:
        return False
    return stk_syntax.VERSION.search(head) is not None or "SCENARIOEPOCH" in head.upper()


def parse(text: str, name: str) -> Ephemeris:
    caveats: list[Caveat] = []
    keywords, sections = stk_syntax.read(text, caveats)
    reader = _Reader(keywords, sections, caveats)
    meta = reader.metadata()
    drafts = _drafts(meta, list(reader.segments()), reader.covariances())
    if not drafts:
        cause = f"positions without velocities need {velocities.FEWEST_LINES} lines in a segment"
        raise Refusal(meta.line, cause)
    if not name_from_file(meta, name):
        caveats.append(name_apart(meta, name, drafts))
    return build(Block("the header", 1), drafts, caveats)


class _Reader:
    """Gives tables in the layout and the units of a `SegmentDraft`."""

    def __init__(
        self, keywords: Block, sections: dict[str, Section], caveats: list[Caveat]
    ) -> None:
        self._keywords, self._sections, self._caveats = keywords, sections, caveats
        self._choice("TimeFormat", {"EpSec": None}, None)
        self._choice("TimeScale", {"UTC": None}, None)
        self._choice("CentralBody", {"Earth": None}, None)
        self._units_per_km = self._choice("DistanceUnit", _UNITS_PER_KM, _UNITS_PER_KM["Meters"])
        self._epoch = _scenario_epoch(keywords)

    def _choice(self, key: str, choices: Mapping[str, T], default: T) -> T:
        if (value := self._keywords.values.get(key.upper())) is None:
            return default
        for spelling, choice in choices.items():
            if spelling.upper() == value.upper():
                return choice
        cause = f"{key} is {quoted(value)}; pcdesk reads only {', '.join(choices)}"
        raise self._keywords.refusal(key.upper(), cause)

    def metadata(self) -> Block:
        keywords = self._keywords
        if "COORDINATEAXES" in keywords.values:
            raise keywords.refusal("COORDINATEAXES", "custom axes are not read: ask for J2000")
        for key in keywords.values:
            if not _KNOWN_KEYWORD.fullmatch(key):
                text = (
                    f"The keyword {quoted(key)} on line {keywords.lines[key]} is not known. It is "
                    "not used, and may change what the numbers mean."
                )
                self._caveats.append(Caveat("keyword-unknown", text, doubt=True))
                break
        if "COORDINATESYSTEM" not in keywords.values:
            text = "The file names no CoordinateSystem, so it is taken as Fixed, as STK takes it."
            self._caveats.append(Caveat("frame-assumed", text))
        elif keywords.values["COORDINATESYSTEM"].upper() == "INERTIAL":
            text = (
                "The CoordinateSystem Inertial is taken as ICRF, under 1 m from J2000 in low orbit."
            )
            self._caveats.append(Caveat("frame-assumed", text))
        frame = self._choice("CoordinateSystem", _FRAMES, _FRAMES["Fixed"])
        values = {"CENTER_NAME": "EARTH", "REF_FRAME": frame, "TIME_SYSTEM": "UTC"}
        return Block.of_row(keywords.title, keywords.line, values)

    def _records(self, kinds: Mapping[str, int], count_key: str = "") -> Array:
        """Rows of the time, the line and the other numbers, of the section of these kinds."""
        section = next((self._sections[kind] for kind in kinds if kind in self._sections), None)
        if section is None:
            table = np.empty((0, 2))
        else:
            table = np.insert(section.table(), LINE, section.lines, axis=1)
        if (far := np.abs(table[:, TIME]) > _LONGEST_S).any():
            cause = "the time is not seconds from ScenarioEpoch: it is a century or more away"
            raise Refusal(int(table[np.argmax(far), LINE]), cause)
        table[:, TIME] += self._epoch
        return self._counted(table, count_key)

    def _counted(self, table: Array, key: str) -> Array:
        """STK reads no more records than the file says that it has."""
        if (value := self._keywords.values.get(key.upper())) is None:
            return table
        count = int(read_number(value, self._keywords.lines[key.upper()], key))
        text = f"{key} is {count:,}, but the file has {len(table):,}"
        if 0 < count < len(table):
            text += (
                f". Those from line {table[count, LINE]:.0f} on are left out, as STK leaves them."
            )
            self._caveats.append(Caveat("points-miscounted", text, doubt=True))
            return table[:count]
        if count > len(table):
            self._caveats.append(Caveat("points-miscounted", f"{text}: some may be lost."))
        return table

    def segments(self) -> Iterator[Array]:
        table = self._records(stk_syntax.STATES, "NumberOfEphemerisPoints")[:, : STATE.stop]
        if not len(table):
            raise Refusal(self._keywords.line, "the STK ephemeris that begins here has no states")
        table[:, STATE] /= self._units_per_km
        self._check_unit(table)
        if (np.diff(table[:, TIME]) <= 0).all():  # propagated backwards
            table = table[::-1]
        if (backwards := np.diff(table[:, TIME]) < 0).any():
            line = int(table[np.argmax(backwards) + 1, LINE])
            raise Refusal(line, "this state is earlier than the one before it")
        pieces = _pieces(table, self._records({stk_syntax.BOUNDARIES: 1})[:, TIME])
        yield from pieces if table.shape[1] == STATE.stop else self._with_velocities(pieces)

    def _check_unit(self, table: Array) -> None:
        """Without DistanceUnit, kilometres would be read as metres."""
        farthest_km = np.abs(table[:, STATE][:, :3]).max()
        if self._units_per_km > 1 and farthest_km < conventions.FARTHEST_KM / self._units_per_km:
            cause = "the positions are deep inside the Earth: if they are in km, add the line"
            raise Refusal(int(table[0, LINE]), f"{cause} DistanceUnit Kilometers")

    def _with_velocities(self, pieces: list[Array]) -> Iterator[Array]:
        worst_m = 0.0
        for piece in pieces:
            if len(piece) < velocities.FEWEST_LINES:
                text = f"The segment at line {piece[0, LINE]:.0f} is too short to give velocities."
                self._caveats.append(Caveat("segment-unusable", text))
                continue
            slopes, error_km = velocities.from_positions(piece[:, TIME], piece[:, STATE])
            worst_m = max(worst_m, 1e3 * error_km)
            yield np.hstack([piece, slopes])
        self._caveats.append(velocities.derived_caveat(worst_m))

    def covariances(self) -> Array:
        records = self._records(stk_syntax.COVARIANCES, "NumberOfCovariancePoints")
        table = np.zeros((len(records), COV.stop))
        if not len(records):
            return table
        frame = self._choice("CovarianceCoordinateSystem", _FRAMES | {"RIC": "RTN"}, "")
        matrices = self._matrices(records[:, FRAME:] / self._units_per_km**2)
        if frame == "RTN" and matrices[:, 3:].any():
            matrices[:, 3:] = matrices[:, :, 3:] = 0.0
            text = "The file does not say whether its RIC axes turn, so only the covariance of"
            self._caveats.append(Caveat("covariance-assumed", f"{text} the position is used."))
        if self._units_per_km == 1:
            self._caveats.append(_square_kilometres(matrices))
        table[:, :FRAME], table[:, FRAME] = records[:, :FRAME], frame_code(frame, 1)
        table[:, COV] = conventions.lower_triangle(matrices)
        return table

    def _matrices(self, triangles: Array) -> Array:
        if "COVARIANCEFORMAT" not in self._keywords.values:
            text = "The file gives no CovarianceFormat, so it is taken as LowerTriangular."
            self._caveats.append(Caveat("covariance-assumed", text))
        size = 6 if triangles.shape[1] == len(conventions.TRIANGLE) else 3
        upper = self._choice("CovarianceFormat", _IS_UPPER, False)
        rows, columns = np.triu_indices(size) if upper else np.tril_indices(size)
        matrices = np.zeros((len(triangles), 6, 6))
        matrices[:, rows, columns] = matrices[:, columns, rows] = triangles
        return matrices


def _scenario_epoch(keywords: Block) -> float:
    value = keywords.values.get("SCENARIOEPOCH")
    if value is None:
        raise Refusal(
            keywords.line, "the STK ephemeris has no ScenarioEpoch to count its times from"
        )
    line = keywords.lines["SCENARIOEPOCH"]
    if (match := _EPOCH.fullmatch(value)) is None:
        cause = f"ScenarioEpoch is {quoted(value)}, not a UTC time like 31 Jan 2026 12:00:00.000"
        raise Refusal(line, cause)
    day, month, year, hour, rest = match.groups()
    time = f"{year}-{_MONTHS.index(month.upper()) + 1:02}-{day:0>2}T{hour:0>2}:{rest}"
    return read_time(time, "UTC", line, "ScenarioEpoch")


def _pieces(table: Array, boundaries: Array) -> list[Array]:
    """The lines cut at each boundary, and wherever a time is given twice.

    A single line on a boundary belongs to both sides.
    """
    times = table[:, TIME]
    # Each cut is where one piece stops, and where the next one starts.
    cuts = {(row, row) for row in (np.flatnonzero(np.diff(times) == 0) + 1).tolist()}
    firsts = np.searchsorted(times, boundaries - _AT_BOUNDARY_S).tolist()
    lasts = np.searchsorted(times, boundaries + _AT_BOUNDARY_S).tolist()
    for first, last in zip(firsts, lasts, strict=True):
        if first > 0 and last < len(times):
            cuts.add((last, first) if last - first < 2 else (last - 1, last - 1))
    edges = [(0, 0), *sorted(cuts), (len(times), len(times))]
    pieces = [table[start:stop] for (_, start), (stop, _) in pairwise(edges) if start < stop]
    covered = {time for piece in pieces if len(piece) > 1 for time in piece[[0, -1], TIME]}
    return [piece for piece in pieces if len(piece) > 1 or piece[0, TIME] not in covered]


def _drafts(meta: Block, segments: list[Array], covs: Array) -> list[SegmentDraft]:
    """Each segment takes the covariances from its start to the next one's, or to its own end."""
    covs = covs[np.argsort(covs[:, TIME], kind="stable")]
    times, drafts = np.ascontiguousarray(covs[:, TIME]), []
    for index, segment in enumerate(segments):
        first = int(np.searchsorted(times, segment[0, TIME])) if index else 0
        last = len(times)
        if index + 1 < len(segments):
            end = np.searchsorted(times, segment[-1, TIME], side="right")
            last = int(max(end, np.searchsorted(times, segments[index + 1][0, TIME])))
        drafts.append(draft := SegmentDraft(meta))
        draft.states.frombytes(segment.tobytes())
        draft.covs.frombytes(covs[first:last].tobytes())
    return drafts


def _square_kilometres(matrices_km2: Array) -> Caveat:
    """GMAT writes km² beside kilometres, while others take STK's covariance to be always in m²."""
    variances_km2 = np.median(np.linalg.eigvalsh(matrices_km2[:, :3, :3]), axis=0)
    least_m, _, greatest_m = (1e3 * np.sqrt(variances_km2.clip(0))).tolist()
    text = (
        f"The covariance is taken as km², which gives σ between {least_m:,.1f} and "
        f"{greatest_m:,.1f} m. Some programs write m² even beside kilometres, and σ is then a "
        "thousand times smaller. A file in Meters leaves no doubt."
    )
    doubt = least_m > _LEAST_SIGMA_M or greatest_m > _GREATEST_SIGMA_M
    return Caveat("covariance-assumed", text, doubt=doubt)
