"""Attitude ephemeris messages (CCSDS 504.0), versions 1 and 2."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import combinations, pairwise

import numpy as np
from scipy.spatial.transform import Rotation

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.engine.ephemeris.table import AttitudeTable
from pcdesk.engine.orbit import frames
from pcdesk.formats import conventions
from pcdesk.formats.errors import Refusal, quoted
from pcdesk.formats.identity import Identity
from pcdesk.formats.syntax.fields import Block, Field

# The first numbers of a record of each type, by their names in XML. Rates after them are not used.
_TERMS = {
    "QUATERNION": ("Q1", "Q2", "Q3", "QC"),
    "EULER_ANGLE": ("ANGLE_1", "ANGLE_2", "ANGLE_3"),
    "SPIN": ("SPIN_ALPHA", "SPIN_DELTA", "SPIN_ANGLE", "SPIN_ANGLE_VEL"),
}
_UNITS = {"QUATERNION": ("",) * 4, "EULER_ANGLE": ("deg",) * 3, "SPIN": ("deg",) * 3 + ("deg/s",)}
_VERSION_1_NAMES = {f"ROTATION{n}": f"ANGLE_{n}" for n in (1, 2, 3)}
# The columns are the axes of CCSDS's LVLH (along track, against the normal, down) in RTN.
_LVLH = np.array([[0.0, 0.0, -1.0], [1.0, 0.0, 0.0], [0.0, -1.0, 0.0]])


@dataclass(slots=True)
class _Segment:
    meta: Block
    records: list[Block] = field(default_factory=list)


def parse(fields: Iterable[Field], primary: Identity | None = None) -> AttitudeTable:
    caveats: list[Caveat] = []
    segments = _of_object(_segments(fields), primary, caveats)
    tables = sorted((_table(segment, caveats) for segment in segments), key=lambda t: t.times[0])
    if len({table.frame for table in tables}) > 1:
        raise Refusal(segments[-1].meta.line, "the segments mix inertial and orbit-fixed frames")
    if gap_s := max((abs(b.times[0] - a.times[-1]) for a, b in pairwise(tables)), default=0.0):
        text = "The attitude's segments have gaps or overlaps; it is interpolated there."
        step_s = max(np.diff(table.times).max(initial=0.0) for table in tables)
        caveats.append(Caveat("attitude-gaps", text, doubt=bool(gap_s > 1.01 * step_s)))
    times, first = np.unique(np.concatenate([table.times for table in tables]), return_index=True)
    return AttitudeTable(
        times=times,
        quaternions=np.concatenate([table.quaternions for table in tables])[first],
        frame=tables[0].frame,
        caveats=distinct(caveats),
    )


def _of_object(
    segments: list[_Segment], primary: Identity | None, caveats: list[Caveat]
) -> list[_Segment]:
    objects = list(dict.fromkeys(Identity.of(segment.meta) for segment in segments))
    listed, meta = " and ".join(map(str, objects[:5])), segments[0].meta
    if primary is not None and primary.known and any(each.known for each in objects):
        segments = [each for each in segments if Identity.of(each.meta).is_same(primary)]
        if not segments:
            cause = f"this attitude is of another object, {listed}, than the primary, {primary}"
            raise meta.refusal("OBJECT_NAME", cause)
    elif primary is not None:
        text = "The attitude is taken as the primary's, though one of the files names no object."
        caveats.append(Caveat("object-unnamed", text))
    kept = {Identity.of(segment.meta) for segment in segments}
    if not all(a.is_same(b) for a, b in combinations(kept, 2)):
        cause = f"the segments are of several objects, {listed}: give each its own file"
        raise meta.refusal("OBJECT_NAME", cause)
    return segments


def _segments(fields: Iterable[Field]) -> list[_Segment]:
    segments: list[_Segment] = []
    block = Block("the header", 1)
    in_data, line = False, 1
    for key, value, unit, line in fields:
        mark = key or value.upper()
        if mark in ("META_START", "<METADATA"):
            block = Block("the metadata", line)
            segments.append(_Segment(block))
        elif mark in ("META_STOP", "DATA_START", "DATA_STOP"):
            in_data = mark == "DATA_START"
        elif mark == "<ATTITUDESTATE" and segments:
            block = Block("this attitude", line)
            segments[-1].records.append(block)
        elif not key and in_data and segments:
            segments[-1].records.append(_record(segments[-1].meta, value, line))
        elif not key:
            raise Refusal(line, f"expected a keyword or DATA_START, found {quoted(value)}")
        elif key != "COMMENT" and not (key in _VERSION_1_NAMES and "/s" in unit):
            name = _VERSION_1_NAMES.get(key, key)
            if key not in _VERSION_1_NAMES or name not in block.values:  # a repeat is a rate
                block.put(name, value, unit, line)
    if in_data or not segments:
        raise Refusal(line, "the file ends before its attitudes do: it is cut short")
    return segments


def _attitude_type(meta: Block) -> str:
    kind = meta.text("ATTITUDE_TYPE").upper().partition("/")[0].strip()
    if kind not in _TERMS:
        cause = f"ATTITUDE_TYPE is {quoted(kind)}; the types known are {', '.join(_TERMS)}"
        raise meta.refusal("ATTITUDE_TYPE", cause)
    return kind


def _record(meta: Block, text: str, line: int) -> Block:
    """A line of KVN, under the names that XML gives its numbers."""
    names = _TERMS[_attitude_type(meta)]
    if "QC" in names and _choice(meta, "QUATERNION_TYPE", "LAST", "FIRST") == "FIRST":
        names = (names[-1], *names[:-1])
    words = text.split()
    has_rates = "/" in meta.values["ATTITUDE_TYPE"]
    if len(words) <= len(names) or (len(words) > len(names) + 1 and not has_rates):
        raise Refusal(line, f"expected a time and {len(names)} numbers, found {len(words)} words")
    return Block.of_row("this attitude", line, dict(zip(("EPOCH", *names), words, strict=False)))


def _choice(meta: Block, key: str, default: str, other: str) -> str:
    value = (meta.stated(key) or default).upper()
    if value not in (default, other):
        raise meta.refusal(key, f"{key} is {quoted(value)}, but must be {default} or {other}")
    return value


def _table(segment: _Segment, caveats: list[Caveat]) -> AttitudeTable:
    meta, records = segment.meta, segment.records
    if not records:
        raise Refusal(meta.line, "the segment that starts here has no attitudes")
    scale = conventions.read_time_system(meta)
    times = np.array([record.time("EPOCH", scale) for record in records])
    if (backwards := np.diff(times) < 0).any():
        line = records[np.argmax(backwards) + 1].line
        raise Refusal(line, "this attitude is earlier than the one before it")
    b_in_a = _rotations(segment, times, caveats)
    if _choice(meta, "ATTITUDE_DIR", "A2B", "B2A") == "B2A":
        b_in_a = b_in_a.inv()
    in_a, in_b = (_reference(meta.text(f"REF_FRAME_{end}"), times) for end in "AB")
    reference = in_a or in_b
    if reference is None or (in_a and in_b):
        known = ", ".join((*frames.FRAMES, "RTN", "LVLH"))
        cause = f"one of the two frames must be the body's, and the other one of {known}"
        raise meta.refusal("REF_FRAME_A", cause)
    frame, matrices = reference
    body = Rotation.from_matrix(matrices) * (b_in_a if in_a else b_in_a.inv())
    return AttitudeTable(times=times, quaternions=body.as_quat(), frame=frame)


def _reference(name: str, times: Array) -> tuple[str, Array] | None:
    """The table's frame, and the rotation into it from the one named. None for a body's frame."""
    frame = conventions.frame_named(name)
    if frame == "RTN" or name.upper() == "LVLH":
        return "RTN", np.eye(3) if frame else _LVLH
    if frame in frames.FRAMES:
        return "EME2000", np.array(frames.rotation_to_inertial(frame, times))
    return None


def _rotations(segment: _Segment, times: Array, caveats: list[Caveat]) -> Rotation:
    """Each rotation turns the first frame's axes onto the second's."""
    kind = _attitude_type(segment.meta)
    terms = np.array([record.numbers(_TERMS[kind], _UNITS[kind]) for record in segment.records])
    if kind == "QUATERNION":
        if (wrong := np.abs(np.linalg.norm(terms, axis=1) - 1) > 0.02).any():
            raise Refusal(segment.records[np.argmax(wrong)].line, "the quaternion's norm is not 1")
        return Rotation.from_quat(terms)
    if kind == "EULER_ANGLE":
        return Rotation.from_euler(_euler_axes(segment.meta), terms, degrees=True)
    right_ascension, declination, phase, spin_deg_s = terms.T
    if "/" in segment.meta.values["ATTITUDE_TYPE"]:
        text = "The attitude's nutation is not used between its epochs."
        caveats.append(Caveat("attitude-nutation-ignored", text))
    if (np.abs(spin_deg_s[:-1]) * np.diff(times) >= 180).any():
        text = "The body spins over half a turn between attitudes: its phase is lost."
        caveats.append(Caveat("attitude-spin-too-fast", text, doubt=True))
    angles = np.column_stack([right_ascension + 90, 90 - declination, phase])
    return Rotation.from_euler("ZXZ", angles, degrees=True)


def _euler_axes(meta: Block) -> str:
    axes = meta.text("EULER_ROT_SEQ").upper().translate(str.maketrans("123", "XYZ"))
    if not re.fullmatch(r"([XYZ])(?!\1)([XYZ])(?!\2)[XYZ]", axes):
        raise meta.refusal("EULER_ROT_SEQ", f"EULER_ROT_SEQ is {quoted(axes)}, not like ZXZ or 312")
    return axes
