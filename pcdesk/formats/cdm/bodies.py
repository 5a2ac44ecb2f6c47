"""An object's state and covariance, from its block of a CDM to EME2000 and SI."""

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Body
from pcdesk.engine.orbit import frames
from pcdesk.formats import conventions
from pcdesk.formats.cdm.keywords import COV_KEYS, COV_UNITS, XYZ_COV_KEYS
from pcdesk.formats.errors import Refusal
from pcdesk.formats.syntax.fields import Block, read_numbers

# The keyword of version 2.0, and the label of the comment that stands for it in 1.0.
_DRAG_FIELDS = (
    ("DENSITY_FORECAST_UNCERTAINTY", "DCP_DENSITY_FORECAST_UNCERTAINTY"),
    ("DCP_SENSITIVITY_VECTOR_POSITION", "DCP_SENSITIVITY_VECTOR_RTN_POS"),
    ("DCP_SENSITIVITY_VECTOR_VELOCITY", "DCP_SENSITIVITY_VECTOR_RTN_VEL"),
)


def read_states(blocks: list[Block], tca: float, caveats: list[Caveat]) -> list[Array]:
    first, second = (conventions.read_frame(block, "REF_FRAME") for block in blocks)
    for block in blocks:
        conventions.check_centre(block, "ORBIT_CENTER")
    states = np.array([conventions.read_state_km(block) for block in blocks]) * 1e3
    if first == second:
        return list(frames.states_to_inertial(first, tca, states))
    if "ITRF" in (first, second):
        text = (
            f"One state is in {first} and the other in {second}. Without Earth-orientation data "
            "the miss distance can be wrong by 500 m in low orbit, and by more above."
        )
        caveats.append(Caveat("frames-mixed", text))
    pairs = zip((first, second), states, strict=True)
    return [frames.states_to_inertial(frame, tca, state) for frame, state in pairs]


def read_body(
    block: Block,
    remarks: dict[str, str],
    state: Array,
    tca: float,
    name: str,
    caveats: list[Caveat],
) -> tuple[Body, bool]:
    """The body, and whether its covariance was a placeholder."""
    caveats += conventions.orbit_caveats(state, name)
    try:
        from_rtn = frames.both_blocks(frames.rtn_axes(state).T)
    except ValueError:
        raise block.refusal("X", conventions.NO_ORBIT) from None
    frame, triangle = _triangle(block)
    placeholder = max(triangle[0], triangle[2], triangle[5]) >= conventions.PLACEHOLDER_M2
    if not _is_usable(block, triangle, placeholder, name, caveats):
        return Body(state=state, cov=None), placeholder
    cov = conventions.square(np.array(triangle))
    if frame == "RTN":
        cov = from_rtn.dot(cov).dot(from_rtn.T)
        cov = 0.5 * (cov + cov.T)
    else:
        cov = conventions.covariance_to_inertial(frame, tca, state, cov)
    if not (triangle[9] or triangle[14] or triangle[20]):
        cov[3:] = cov[:, 3:] = 0.0
        text = f"{name} has no velocity covariance, so only the 2D Pc can be computed."
        caveats.append(Caveat("velocity-covariance-missing", text))
    drag = _drag_error_rtn(block, remarks, name, caveats)
    return Body(state=state, cov=cov, drag_error=from_rtn.dot(drag) if drag else None), False


def _triangle(block: Block) -> tuple[str, list[float]]:
    """The covariance's frame and its 21 terms, which are zero where they are given as null."""
    frame, keys = "RTN", COV_KEYS
    if block.stated("CR_R") is None and block.stated("CX_X") is not None:
        frame_key = "ALT_COV_REF_FRAME" if block.stated("ALT_COV_REF_FRAME") else "REF_FRAME"
        frame, keys = conventions.read_frame(block, frame_key, local=True), XYZ_COV_KEYS
    if block.stated(keys[6]) or any(map(block.stated, keys[7:])):
        return frame, block.numbers(keys, COV_UNITS)
    if any(map(block.stated, keys[:6])):
        return frame, block.numbers(keys[:6], COV_UNITS[:6]) + [0.0] * 15
    if block.stated("CSIG3EIGVEC3"):
        cause = "the covariance is given only as CSIG3EIGVEC3, which names no frame; RTN is needed"
        raise block.refusal("CSIG3EIGVEC3", cause)
    if "CR_R" not in block.values:
        last_line = max(block.lines.values(), default=block.line)
        raise Refusal(last_line, f"the covariance (CR_R and on) is missing from {block.title}")
    return frame, [0.0] * 21


def _is_usable(
    block: Block, triangle: list[float], placeholder: bool, name: str, caveats: list[Caveat]
) -> bool:
    variances = triangle[0], triangle[2], triangle[5]
    if placeholder:
        text = (
            f"The covariance of {name} is the provider's placeholder (a sigma of ten Earth "
            "radii): its real uncertainty is not known."
        )
        caveats.append(Caveat("covariance-placeholder", text))
    elif not any(variances):
        text = f"The covariance of {name} is zero or empty: its uncertainty is not known."
        caveats.append(Caveat("covariance-missing", text))
    elif min(variances) < 0:
        text = f"The covariance of {name} is not physical: it has a negative variance."
        caveats.append(Caveat("covariance-negative-variance", text))
    elif block.values.get("COVARIANCE_METHOD", "").upper() == "DEFAULT":
        text = f"The covariance of {name} is a default, not the result of tracking."
        caveats.append(Caveat("covariance-default", text))
    return any(variances) and not placeholder


def _drag_error_rtn(
    block: Block, remarks: dict[str, str], name: str, caveats: list[Caveat]
) -> list[float] | None:
    sigma, position, velocity = [
        block.values.get(key) or remarks.get(label) or remarks.get(key, "")
        for key, label in _DRAG_FIELDS
    ]
    if not sigma or not position:
        return None
    in_km = "km" in position + velocity + block.units.get(_DRAG_FIELDS[1][0], "")
    along, rate = position.partition("[")[0].split(), velocity.partition("[")[0].split()
    try:
        if len(along) == len(rate) == 3 and not in_km:
            scale, *vector = read_numbers([sigma, *along, *rate], 0, "")
            return [scale * term for term in vector] if scale and any(vector) else None
    except Refusal:
        pass
    text = f"The drag sensitivity of {name} cannot be read, and is not used."
    caveats.append(Caveat("drag-sensitivity-unreadable", text))
    return None
