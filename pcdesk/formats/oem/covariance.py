"""Checks a segment's covariances, and converts them from their own frames to EME2000."""

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.formats import conventions
from pcdesk.formats.errors import Refusal
from pcdesk.formats.oem.draft import COV, FRAME, LINE, OWN_FRAME, TIME, SegmentDraft

_SAME_TIME_S = 1e-6
_BATCH = 4096  # keeps the temporary arrays in the cache


def checked_table(draft: SegmentDraft, times: Array, caveats: list[Caveat]) -> Array:
    """The usable covariances, in order of time."""
    table = np.frombuffer(draft.covs).reshape(-1, COV.stop)
    variances_m2 = table[:, COV][:, conventions.POSITION_VARIANCES] * 1e6
    outside = np.abs(table[:, TIME] - table[:, TIME].clip(times[0], times[-1])) > _SAME_TIME_S
    if outside.any():
        text = f"The covariance is outside the span of the states {_where(table[outside])}"
        caveats.append(Caveat("covariance-outside-states", f"{text}, and is not used."))
    if (zero := ~variances_m2.any(axis=1)).any():
        text = f"The covariance is zero {_where(table[zero])}, and is not used."
        caveats.append(Caveat("covariance-missing", text))
    if (placeholder := (variances_m2 >= conventions.PLACEHOLDER_M2).any(axis=1)).any():
        text = f"The covariance is a placeholder {_where(table[placeholder])}, and is not used."
        caveats.append(Caveat("covariance-placeholder", text, doubt=True))
    if (left_out := outside | zero | placeholder).any():
        table, variances_m2 = table[~left_out], variances_m2[~left_out]
    if (negative := (variances_m2 < 0).any(axis=1)).any():
        text = f"The covariance has a negative variance {_where(table[negative])}."
        caveats.append(Caveat("covariance-negative-variance", text, doubt=True))
    if (partial := ~table[:, COV][:, conventions.VELOCITY_VARIANCES].any(axis=1)).any():
        text = f"The covariance has no velocity terms {_where(table[partial])}."
        caveats.append(Caveat("velocity-covariance-missing", text))
    if (np.diff(table[:, TIME]) < 0).any():
        table = table[np.argsort(table[:, TIME], kind="stable")]
    return table


def _where(rows: Array) -> str:
    line = f"line {rows[0, LINE]:.0f}"
    return f"at {line}" if len(rows) == 1 else f"at {len(rows):,} epochs from {line} on"


def inertial(draft: SegmentDraft, table: Array, times: Array, states: Array) -> tuple[Array, Array]:
    """Epochs and matrices of the rows that fall within `times`."""
    span = np.searchsorted(table[:, TIME], [times[0] - _SAME_TIME_S, times[-1] + _SAME_TIME_S])
    table = _one_per_epoch(table[span[0] : span[1]], times[0])
    cov_times = table[:, TIME].clip(times[0], times[-1])
    covs = np.empty((len(table), 6, 6))
    for start in range(0, len(table), _BATCH):
        part = slice(start, start + _BATCH)
        covs[part] = _convert(draft, table[part], times, states)
    return cov_times, covs


def _one_per_epoch(table: Array, first_time: float) -> Array:
    """Of two matrices at an impulse, a segment keeps the one on its own side."""
    repeats = np.flatnonzero(np.diff(table[:, TIME]) == 0)
    at_start = table[repeats, TIME] <= first_time + _SAME_TIME_S
    return np.delete(table, np.where(at_start, repeats, repeats + 1), 0) if len(repeats) else table


def _convert(draft: SegmentDraft, table: Array, times: Array, states: Array) -> Array:
    covs = conventions.square(table[:, COV] * 1e6)
    for code in np.unique(table[:, FRAME]).astype(int):
        frame = draft.frame if code == OWN_FRAME else conventions.COVARIANCE_FRAMES[code]
        if frame == "EME2000":
            continue
        rows = table[:, FRAME] == code
        epochs = table[rows, TIME]
        at = conventions.frame_time(draft.meta, frame, draft.scale, epochs)
        with np.errstate(invalid="ignore", divide="ignore"):
            own_states = states_at(epochs, times, states)
            covs[rows] = conventions.covariance_to_inertial(frame, at, own_states, covs[rows])
    if not np.isfinite(covs).all():
        line = table[np.argmin(np.isfinite(covs).all(axis=(1, 2))), LINE]
        raise Refusal(int(line), conventions.NO_ORBIT)
    return covs


def states_at(epochs: Array, times: Array, states: Array) -> Array:
    """Cubic Hermite interpolation, which is ample for the direction of a local frame's axes."""
    before = (np.searchsorted(times, epochs, side="right") - 1).clip(0, len(times) - 2)
    step_s = (times[before + 1] - times[before])[:, None]
    u = (epochs - times[before])[:, None] / step_s
    r0, v0, r1, v1 = (states[before + i, k : k + 3] for i in (0, 1) for k in (0, 3))
    mean = (r1 - r0) / step_s
    second, third = 3 * mean - 2 * v0 - v1, v0 + v1 - 2 * mean
    position = r0 + step_s * u * (v0 + u * (second + u * third))
    return np.hstack([position, v0 + u * (2 * second + 3 * u * third)])
