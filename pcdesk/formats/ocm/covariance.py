"""Gives each trajectory its covariances, in the layout and the frames of an OEM's."""

import re
from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array, Mask
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.orbit import frames
from pcdesk.formats import conventions
from pcdesk.formats.errors import Refusal, quoted
from pcdesk.formats.ocm.draft import COVARIANCE_SIZES, TERMS, Draft, Section
from pcdesk.formats.ocm.frame_names import read_frame
from pcdesk.formats.oem.covariance import states_at
from pcdesk.formats.oem.draft import COV, FRAME, LINE, STATE, TIME, SegmentDraft

_SAME_TIME_S = 1e-6
_UNIT = re.compile(r"km2?(/s[234]?)?|n/?a|nd|[-1]")  # of a sigma, of a term, or of a direction
_NTW_TO_TNW = np.array([[0.0, 1.0, 0.0], [-1.0, 0.0, 0.0], [0.0, 0.0, 1.0]])
_ROWS, _COLUMNS = np.tril_indices(6)


class _History(NamedTuple):
    section: Section
    table: Array  # as in SegmentDraft.covs
    rotating: bool  # the velocity terms are relative to the turning RSW axes
    used: Mask


def add_covariances(
    ocm: Draft, trajectories: list[tuple[Section, SegmentDraft]], caveats: list[Caveat]
) -> None:
    histories = [each for section in ocm.every("COV") if (each := _history(section, caveats))]
    spans = np.array([_span(each.table) for each in histories]).reshape(-1, 2)
    for section, draft in trajectories:
        start, stop = _span(section.table()) + np.array([-_SAME_TIME_S, _SAME_TIME_S])
        # Blocks run on past an impulse. So of several, one within the trajectory's span is its own.
        foreign = ((spans[:, 0] < start) | (spans[:, 1] > stop)) & (len(trajectories) > 1)
        near = np.flatnonzero((spans[:, 1] >= start) & (spans[:, 0] <= stop))
        ranked = sorted((_mismatch(section, histories[k].section), foreign[k], k) for k in near)
        taken: list[Array] = []
        for *_, k in ranked:
            times = histories[k].table[:, TIME]
            wanted = (times >= start) & (times <= stop)
            for first, last in taken:
                wanted &= (times < first - _SAME_TIME_S) | (times > last + _SAME_TIME_S)
            if wanted.any():
                _add(draft, histories[k], wanted)
                taken.append(spans[k])
    for history in histories:
        if len(lines := history.table[~history.used, LINE]):
            text = (
                f"The covariance at {len(lines):,} of the times from line {lines[0]:.0f} on is "
                "not used: there are no states for it, or another COV block holds then."
            )
            caveats.append(Caveat("covariance-outside-states", text))


def _span(table: Array) -> Array:
    return np.array([table[:, TIME].min(), table[:, TIME].max()])


def _mismatch(trajectory: Section, covariance: Section) -> tuple[bool, bool]:
    ids = trajectory.stated("TRAJ_BASIS_ID"), covariance.stated("COV_BASIS_ID")
    return trajectory.is_trial != covariance.is_trial, all(ids) and ids[0] != ids[1]


def _add(draft: SegmentDraft, history: _History, wanted: Mask) -> None:
    history.used[wanted] = True
    table = history.table[wanted]
    if history.rotating:
        carry = np.tile(np.eye(6), (len(table), 1, 1))
        carry[:, 4, 0] = _turn_rates_rad_s(draft, table[:, TIME])
        carry[:, 3, 1] = -carry[:, 4, 0]
        turned = carry @ conventions.square(table[:, COV]) @ carry.swapaxes(1, 2)
        table[:, COV] = conventions.lower_triangle(turned)
    draft.covs.frombytes(table.tobytes())


def _turn_rates_rad_s(draft: SegmentDraft, epochs: Array) -> Array:
    """They are 0 where the states are no orbit, since the builder refuses those."""
    table = np.frombuffer(draft.states).reshape(-1, STATE.stop)
    times, rows = np.unique(table[:, TIME], return_index=True)
    if len(times) < 2:
        return np.zeros(len(epochs))
    states = frames.states_to_inertial(draft.frame, times, table[rows, STATE])
    with np.errstate(all="ignore"):
        r, v = np.hsplit(states_at(epochs, times, states), 2)
        rates = np.linalg.norm(np.cross(r, v), axis=1) / (r * r).sum(axis=1)
        return np.where(rates < 1.0, rates, 0.0)


def _history(section: Section, caveats: list[Caveat]) -> _History | None:
    name = section.choice("COV_TYPE", "CARTPV")
    if name not in COVARIANCE_SIZES:
        text = (
            f"The COV block at line {section.line} is left out: its COV_TYPE is {quoted(name)}, "
            f"and the types read are {', '.join(COVARIANCE_SIZES)}."
        )
        caveats.append(Caveat("covariance-unusable", text))
        return None
    if wrong := [unit for unit in section.listed_units() if not _UNIT.fullmatch(unit)]:
        raise section.wrong_unit(wrong[0], "km and km/s")
    frame, given = read_frame(section), section.table()
    size = 3 if frame in ("TNW_ROTATING", "NTW_ROTATING") else min(COVARIANCE_SIZES[name], 6)
    if size < min(COVARIANCE_SIZES[name], 6):
        text = f"The velocity terms of a covariance in {frame} are not read."
        caveats.append(Caveat("velocity-covariance-missing", text))
    table = np.zeros((len(given), COV.stop))
    table[:, :FRAME] = given[:, :FRAME]
    triangles = _triangles(section, name, given, size)
    table[:, COV.start : COV.start + triangles.shape[1]] = triangles
    rotating = frame == "RSW_ROTATING" and size == 6
    frame, rotation = frame.removesuffix("_ROTATING").replace("RSW", "RTN"), None
    if frame == "NTW":
        frame, rotation = "TNW", _NTW_TO_TNW
    elif frame in frames.EARTH_FIXED and size == 3:  # turning must not invent velocity terms
        frame, rotation = "EME2000", frames.rotation_to_inertial(frame, table[:, TIME])
    if rotation is not None:
        turned = frames.rotate_covariance(rotation, conventions.square(table[:, COV]))
        table[:, COV] = conventions.lower_triangle(turned)
    table[:, FRAME] = conventions.COVARIANCE_FRAMES.index(frame)
    caveats += _scale_caveats(section)
    return _History(section, table, rotating, np.zeros(len(table), bool))


def _triangles(section: Section, name: str, table: Array, size: int) -> Array:
    """The lower triangles, by rows, of the first `size` axes."""
    terms, whole, count = table[:, TERMS], COVARIANCE_SIZES[name], size * (size + 1) // 2
    rows, columns = _ROWS[:count], _COLUMNS[:count]
    if name == "SIG3EIGVEC3":
        axes = terms[:, 3:].reshape(-1, 3, 3)
        skew = np.abs(axes @ axes.swapaxes(1, 2) - np.eye(3)).max(axis=(1, 2))
        _require(skew < 1e-2, table, "the eigenvectors are not unit vectors at right angles")
        scaled = terms[:, :3, None] * axes
        return (scaled.swapaxes(1, 2) @ scaled)[:, rows, columns]
    ordering = section.choice("COV_ORDERING", "LTM")
    if ordering == "LTM":
        return terms[:, :count]
    if ordering == "UTM":
        return terms[:, columns * whole - columns * (columns + 1) // 2 + rows]
    lower, upper = terms[:, rows * whole + columns], terms[:, columns * whole + rows]
    if ordering == "FULL":
        scale = np.sqrt(np.abs(terms[:, rows * (whole + 1)] * terms[:, columns * (whole + 1)]))
        symmetric = (np.abs(lower - upper) - 1e-3 * scale).max(axis=1) <= 0
        _require(symmetric, table, "COV_ORDERING is FULL, but this matrix is not symmetric")
    return upper if ordering == "UTMWCC" else lower


def _require(holds: Mask, table: Array, cause: str) -> None:
    if not holds.all():
        raise Refusal(int(table[holds.argmin(), LINE]), cause)


def _scale_caveats(section: Section) -> list[Caveat]:
    try:
        least, most = (section.optional(f"COV_SCALE_{end}", "n/a") or 1.0 for end in ("MIN", "MAX"))
    except Refusal as refusal:
        return [refusal.as_caveat()]
    if least == most == 1.0:
        return []
    text = (
        f"The sender says that its covariance may need a factor of {least:g} to {most:g}. "
        "It is used as it stands."
    )
    return [Caveat("covariance-scale-stated", text)]
