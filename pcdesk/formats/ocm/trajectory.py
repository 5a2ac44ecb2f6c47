"""Turns a TRAJ block of any type into the Cartesian draft of an OEM's segment."""

from dataclasses import replace

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.orbit import frames
from pcdesk.engine.orbit.constants import MU_M3_S2
from pcdesk.formats import conventions
from pcdesk.formats.errors import Refusal, quoted
from pcdesk.formats.ocm.draft import TERMS, TRAJECTORY_UNITS, Draft, Section
from pcdesk.formats.ocm.frame_names import read_frame
from pcdesk.formats.oem import velocities
from pcdesk.formats.oem.draft import LINE, TIME, SegmentDraft

_SPAN_KEYS = ("USEABLE_START_TIME", "USEABLE_STOP_TIME", "USABLE_START_TIME", "USABLE_STOP_TIME")
_NOTABLE_SHIFT_M = 10.0


def segment_draft(section: Section, ocm: Draft, caveats: list[Caveat]) -> SegmentDraft:
    name, frame, table = section.trajectory_type(), read_frame(section), section.table()
    section.check_units(TRAJECTORY_UNITS[name])
    conventions.check_centre(section, "CENTER_NAME")
    if name.startswith("KEPLERIAN"):
        _check_osculating(section, frame)
        states = _from_keplerian(table, _gravity_km3_s2(ocm), mean=name == "KEPLERIANMEAN")
    elif name == "CARTP":
        states = np.hstack([table[:, TERMS], _velocities(table, caveats)])
    else:
        states = table[:, TERMS][:, :6]
    caveats += _frame_epoch_caveats(section, frame, table[:, TIME], states)
    draft = SegmentDraft(_metadata(section, ocm.only("META"), frame))
    draft.states.frombytes(np.hstack([table[:, : TERMS.start], states]).tobytes())
    return draft


def _metadata(section: Section, meta: Section, frame: str) -> Section:
    """The block's keywords under the names that an OEM gives them."""

    def label(*keys: str) -> str:
        labels = filter(None, map(meta.stated, keys))
        return next((each for each in labels if each.upper() != "UNKNOWN" and each[0] != "<"), "")

    values = {key: section.values[key] for key in _SPAN_KEYS if section.stated(key)}
    values.update(
        OBJECT_NAME=label("OBJECT_NAME"),
        OBJECT_ID=label("OBJECT_DESIGNATOR", "INTERNATIONAL_DESIGNATOR"),
        CENTER_NAME="EARTH",
        REF_FRAME=frame,
        TIME_SYSTEM=section.scale,
    )
    return replace(section, values=values, lines=dict(section.lines))


def _check_osculating(section: Section, frame: str) -> None:
    if (averaging := section.choice("ORB_AVERAGING", "OSCULATING")) != "OSCULATING":
        cause = f"ORB_AVERAGING is {quoted(averaging)}; only osculating elements are read"
        raise section.refusal("ORB_AVERAGING", cause)
    if frame in frames.EARTH_FIXED:
        cause = "Keplerian elements in an Earth-fixed frame are not read"
        raise section.refusal("TRAJ_REF_FRAME", cause)


def _gravity_km3_s2(ocm: Draft) -> float:
    forces, earth = ocm.only("PERT"), MU_M3_S2 / 1e9
    stated = forces.optional("GM", "km**3/s**2")
    if stated is not None and abs(stated / earth - 1) > 1e-3:
        raise forces.refusal("GM", f"GM is {stated:g}, but the Earth's is {earth:.1f} km**3/s**2")
    return stated or earth


def _from_keplerian(table: Array, gm_km3_s2: float, *, mean: bool) -> Array:
    a, e = table[:, TERMS][:, :2].T
    if not (bound := (a > 1) & (e >= 0) & (e < 1)).all():
        raise Refusal(int(table[bound.argmin(), LINE]), "these elements are not a bound orbit")
    inclination, node, perigee, anomaly = np.radians(table[:, TERMS][:, 2:].T % 360)
    if mean:
        eccentric = np.full_like(e, np.pi)  # from here Newton's method converges for every ellipse
        for _ in range(40):
            eccentric -= (eccentric - e * np.sin(eccentric) - anomaly) / (1 - e * np.cos(eccentric))
        anomaly = np.arctan2(np.sqrt(1 - e * e) * np.sin(eccentric), np.cos(eccentric) - e)
    to_node = np.array([np.cos(node), np.sin(node), 0 * node])
    cos_i = np.cos(inclination)
    across = np.array([-np.sin(node) * cos_i, np.cos(node) * cos_i, np.sin(inclination)])
    latitude, p = perigee + anomaly, a * (1 - e * e)
    radial = np.cos(latitude) * to_node + np.sin(latitude) * across
    along = np.cos(latitude) * across - np.sin(latitude) * to_node
    p_over_r = 1 + e * np.cos(anomaly)
    velocity = np.sqrt(gm_km3_s2 / p) * (e * np.sin(anomaly) * radial + p_over_r * along)
    return np.vstack([p / p_over_r * radial, velocity]).T


def _velocities(table: Array, caveats: list[Caveat]) -> Array:
    times, positions, count = table[:, TIME], table[:, TERMS], len(table)
    if count < velocities.FEWEST_LINES:
        cause = f"a block without velocities needs at least {velocities.FEWEST_LINES} positions"
        raise Refusal(int(table[0, LINE]), cause)
    if not (onward := np.diff(times) * np.sign(times[-1] - times[0]) > 1e-6).all():
        line = int(table[onward.argmin() + 1, LINE])
        raise Refusal(line, "this position is not later than the one before it")
    rising = slice(None, None, 1 if times[-1] > times[0] else -1)
    slopes, error_km = velocities.from_positions(times[rising], positions[rising])
    caveats.append(velocities.derived_caveat(1e3 * error_km))
    return slopes[rising]


def _frame_epoch_caveats(section: Section, frame: str, times: Array, states: Array) -> list[Caveat]:
    """The standard does not say whether TRAJ_FRAME_EPOCH freezes the axes of a frame of date."""
    if frame not in ("TOD", "MOD", "TEME") or not section.stated("TRAJ_FRAME_EPOCH"):
        return []
    epoch = section.time("TRAJ_FRAME_EPOCH")
    some = np.linspace(0, len(times) - 1, 50).astype(int)
    moving, frozen = (frames.rotation_to_inertial(frame, at) for at in (times[some], epoch))
    shift_m = 1e3 * np.linalg.norm((moving - frozen) @ states[some, :3, None], axis=1).max()
    text = (
        f"The axes of {frame} are taken at each line's own date. If TRAJ_FRAME_EPOCH is meant to "
        f"freeze them, the positions are off by up to {shift_m:,.1f} m."
    )
    return [Caveat("frame-epoch-unclear", text, doubt=bool(shift_m > _NOTABLE_SHIFT_M))]
