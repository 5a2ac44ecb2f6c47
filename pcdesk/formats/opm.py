"""Orbit parameter messages (CCSDS 502.0): one state, its covariance and planned burns."""

from collections.abc import Iterable

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Body
from pcdesk.engine.orbit import frames
from pcdesk.formats import conventions
from pcdesk.formats.conventions import ORBIT_COV_KEYS, ORBIT_COV_UNITS
from pcdesk.formats.errors import Refusal, quoted
from pcdesk.formats.message import Maneuver, OrbitMessage
from pcdesk.formats.syntax.fields import Block, Field

_DV_KEYS, _DV_UNITS = ("MAN_DV_1", "MAN_DV_2", "MAN_DV_3"), ("km/s",) * 3


def parse(fields: Iterable[Field]) -> OrbitMessage:
    block, burns = _blocks(fields)
    caveats: list[Caveat] = []
    conventions.check_centre(block, "CENTER_NAME")
    scale, frame = conventions.read_time_system(block), conventions.read_frame(block, "REF_FRAME")
    name, designator = conventions.read_identity(block, caveats)
    epoch = block.time("EPOCH", scale)
    written = np.array(conventions.read_state_km(block)) * 1e3
    state = frames.states_to_inertial(
        frame, conventions.frame_time(block, frame, scale, epoch), written
    )
    if not np.cross(state[:3], state[3:]).any():
        raise block.refusal("X", conventions.NO_ORBIT)
    caveats += conventions.orbit_caveats(state, name) + conventions.time_caveats(scale, epoch)
    return OrbitMessage(
        name=name,
        designator=designator,
        epoch=epoch,
        body=Body(state=state, cov=_covariance(block, scale, epoch, state, caveats)),
        mass_kg=block.optional("MASS", "kg"),
        drag_area_m2=block.optional("DRAG_AREA", "m**2"),
        drag_coefficient=block.optional("DRAG_COEFF", ""),
        radiation_area_m2=block.optional("SOLAR_RAD_AREA", "m**2"),
        radiation_coefficient=block.optional("SOLAR_RAD_COEFF", ""),
        maneuvers=tuple(_maneuver(burn, block, scale) for burn in burns),
        originator=block.values.get("ORIGINATOR", ""),
        created=conventions.read_creation(block, caveats),
        earth_fixed=frame in frames.EARTH_FIXED,
        caveats=tuple(caveats),
    )


def _blocks(fields: Iterable[Field]) -> tuple[Block, list[Block]]:
    """The message's own keywords, and those of each burn."""
    block = Block("the message", 1)
    burns: list[Block] = []
    for key, value, unit, line in fields:
        if key.startswith("MAN_"):
            if not burns or key in burns[-1].values:
                burns.append(Block(f"manoeuvre {len(burns) + 1}", line))
            burns[-1].put(key, value, unit, line)
        elif not key and value.upper() not in ("META_START", "META_STOP"):
            raise Refusal(line, f"expected KEYWORD = value, found {quoted(value)}")
        elif key and key != "COMMENT":
            block.put(key, value, unit, line)
    return block, burns


def _covariance(
    block: Block, scale: str, epoch: float, state: Array, caveats: list[Caveat]
) -> Array | None:
    if not any(map(block.stated, ORBIT_COV_KEYS)):
        return None
    cov = conventions.square(np.array(block.numbers(ORBIT_COV_KEYS, ORBIT_COV_UNITS))) * 1e6
    variances = cov.diagonal()[:3]
    if not variances.any() or variances.max() >= conventions.PLACEHOLDER_M2:
        text = "The covariance is zero or a placeholder, and is not used."
        caveats.append(Caveat("covariance-missing", text, doubt=True))
        return None
    key = "COV_REF_FRAME" if block.stated("COV_REF_FRAME") else "REF_FRAME"
    frame = conventions.read_frame(block, key, local=True)
    at = conventions.frame_time(block, frame, scale, epoch)
    return conventions.covariance_to_inertial(frame, at, state, cov)


def _maneuver(burn: Block, message: Block, scale: str) -> Maneuver:
    ignition = burn.time("MAN_EPOCH_IGNITION", scale)
    frame = conventions.read_frame(burn, "MAN_REF_FRAME", local=True)
    dv_mps = np.array(burn.numbers(_DV_KEYS, _DV_UNITS)) * 1e3
    if frame not in conventions.LOCAL_FRAMES:
        at = conventions.frame_time(message, frame, scale, ignition)
        frame, dv_mps = "EME2000", frames.rotation_to_inertial(frame, at) @ dv_mps
    duration_s = burn.number("MAN_DURATION", "s")
    if duration_s < 0:
        raise burn.refusal("MAN_DURATION", "MAN_DURATION is negative")
    return Maneuver(
        ignition=ignition,
        duration_s=duration_s,
        frame=frame,
        dv_mps=dv_mps,
        delta_mass_kg=burn.optional("MAN_DELTA_MASS", "kg") or 0.0,
    )
