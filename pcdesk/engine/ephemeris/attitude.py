"""Which way a satellite's body points."""

from enum import StrEnum

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.ephemeris.table import AttitudeTable
from pcdesk.engine.orbit.frames import both_blocks, rtn_axes

_SPIN_STEP_S = 1e-2


class Pointing(StrEnum):
    ORBIT = "orbit-fixed"  # body x, y and z along R, T and N
    INERTIAL = "inertial"  # along the axes of EME2000


Attitude = Pointing | AttitudeTable


def _body_axes(attitude: Attitude, times: Array, states: Array) -> Array:
    """(n, 3, 3): takes an inertial vector to the body. A table is held at its ends."""
    if not isinstance(attitude, AttitudeTable):
        return _frame_axes(attitude == Pointing.ORBIT, states)
    return _table_axes(attitude, times) @ _frame_axes(attitude.frame == "RTN", states)


def to_body(attitude: Attitude, times: Array, states: Array) -> Array:
    """(n, 6, 6): takes a relative state to the body's turning axes. NaN beyond a table's times."""
    drift = np.zeros_like(states)
    drift[:, :3] = _SPIN_STEP_S * states[:, 3:]
    later, earlier = times + _SPIN_STEP_S, times - _SPIN_STEP_S
    after = _body_axes(attitude, later, states + drift)
    before = _body_axes(attitude, earlier, states - drift)
    transform = both_blocks(_body_axes(attitude, times, states))
    transform[:, 3:, :3] = (after - before) / (later - earlier)[:, None, None]
    if isinstance(attitude, AttitudeTable):
        transform[(times < attitude.times[0]) | (times > attitude.times[-1])] = np.nan
    return transform


def _frame_axes(orbit_fixed: bool, states: Array) -> Array:
    return rtn_axes(states) if orbit_fixed else np.broadcast_to(np.eye(3), (len(states), 3, 3))


def _table_axes(table: AttitudeTable, times: Array) -> Array:
    """The body makes the shortest steady turn from each line of the table to the next."""
    from scipy.spatial.transform import Rotation, Slerp

    if len(table.times) == 1:
        held = np.repeat(table.quaternions, len(times), axis=0)
        return Rotation.from_quat(held).inv().as_matrix()
    slerp = Slerp(table.times, Rotation.from_quat(np.array(table.quaternions)))
    return slerp(np.clip(times, table.times[0], table.times[-1])).inv().as_matrix()
