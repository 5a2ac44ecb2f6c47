"""Converts the two objects' states and covariances from a CDM's blocks to EME2000 and SI."""

from operator import itemgetter

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit import frames
from pcdesk.formats import conventions
from pcdesk.formats.cdm.draft import ObjectDraft
from pcdesk.formats.cdm.keywords import COV_KEYS, COV_UNITS, XYZ_COV_KEYS
from pcdesk.formats.errors import Refusal
from pcdesk.formats.syntax.fields import Block, read_numbers

_POSITION_VARIANCES = itemgetter(*conventions.POSITION_VARIANCES)
_VELOCITY_VARIANCES = itemgetter(*conventions.VELOCITY_VARIANCES)
# Each pair is a keyword of version 2.0 and the label of the comment that stands for it in 1.0.
_DRAG_FIELDS = (
    ("DENSITY_FORECAST_UNCERTAINTY", "DCP_DENSITY_FORECAST_UNCERTAINTY"),
    ("DCP_SENSITIVITY_VECTOR_POSITION", "DCP_SENSITIVITY_VECTOR_RTN_POS"),
    ("DCP_SENSITIVITY_VECTOR_VELOCITY", "DCP_SENSITIVITY_VECTOR_RTN_VEL"),
)


def read_conjunction(objects: list[ObjectDraft], tca: float, caveats: list[Caveat]) -> Conjunction:
    blocks = [draft.block for draft in objects]
    first, second = (conventions.read_frame(block, "REF_FRAME") for block in blocks)
    states = _states(blocks, first, second, tca)
    primary, secondary = (_body(objects[i], states[i], tca, caveats) for i in (0, 1))
    if first != second and (first in frames.EARTH_FIXED or second in frames.EARTH_FIXED):
        which = f"One state is in {first} and the other in {second}."
        radius_m, sigma_m = float(np.linalg.norm(states[0][:3])), _least_sigma(primary, secondary)
        if caveat := frames.mixed_frames_caveat(which, tca, tca, radius_m, sigma_m):
            caveats.append(caveat)
    for whole, cut in (blocks, blocks[::-1]):  # velocity terms for one object alone mean a cut
        if "CRDOT_R" in whole.values and "CR_R" in cut.values and "CRDOT_R" not in cut.values:
            raise cut.refusal("CN_N", f"CRDOT_R is missing from {cut.title}")
    if objects[0].designator == objects[1].designator:
        text = f"Both objects have the same designator, {objects[0].designator}."
        caveats.append(Caveat("designators-equal", text))
    return Conjunction(tca=tca, primary=primary, secondary=secondary)


def _least_sigma(primary: Body, secondary: Body) -> float:
    if primary.cov is None or secondary.cov is None:
        return 0.0
    combined = (primary.cov + secondary.cov)[:3, :3]
    if not np.isfinite(combined).all():
        return 0.0
    return max(float(np.linalg.eigvalsh(combined)[0]), 0.0) ** 0.5


def _states(blocks: list[Block], first: str, second: str, tca: float) -> list[Array]:
    for block in blocks:
        conventions.check_centre(block, "ORBIT_CENTER")
    states = np.array([conventions.read_state_km(block) for block in blocks]) * 1e3
    if first == second:
        return list(frames.states_to_inertial(first, tca, states))
    pairs = zip((first, second), states, strict=True)
    return [frames.states_to_inertial(frame, tca, state) for frame, state in pairs]


def _body(draft: ObjectDraft, state: Array, tca: float, caveats: list[Caveat]) -> Body:
    block, name = draft.block, draft.name
    caveats += conventions.orbit_caveats(state, name)
    try:
        from_rtn = frames.both_blocks(frames.rtn_axes(state).T)
    except UnusableValue:
        raise block.refusal("X", conventions.NO_ORBIT) from None
    frame, triangle = _triangle(block)
    variances = _POSITION_VARIANCES(triangle)
    draft.placeholder_cov = max(variances) >= conventions.PLACEHOLDER_M2
    if caveat := _covariance_caveat(draft, variances):
        caveats.append(caveat)
    if draft.placeholder_cov or not any(variances):
        return Body(state=state, cov=None)
    cov = conventions.square(np.array(triangle))
    if frame == "RTN":
        cov = conventions.converted_covariance(from_rtn, cov)
    else:
        cov = conventions.covariance_to_inertial(frame, tca, state, cov)
    if not any(_VELOCITY_VARIANCES(triangle)):
        cov[3:] = cov[:, 3:] = 0.0
        text = f"{name} has no velocity covariance, so only the 2D Pc can be computed."
        caveats.append(Caveat("velocity-covariance-missing", text))
    drag = drag_error_rtn(draft, caveats)
    return Body(state=state, cov=cov, drag_error=from_rtn.dot(drag) if drag else None)


def is_whole_and_real(triangle: list[float]) -> bool:
    """It is no placeholder, and has variances of both position and velocity."""
    variances = _POSITION_VARIANCES(triangle)
    return 0 < max(variances) < conventions.PLACEHOLDER_M2 and any(_VELOCITY_VARIANCES(triangle))


def covariance_keys(block: Block) -> tuple[str, tuple[str, ...]]:
    """The covariance's frame, and the keywords of its terms: 21, the position's 6, or none."""
    frame, keys = "RTN", COV_KEYS
    if block.stated("CR_R") is None and block.stated("CX_X") is not None:
        frame_key = "ALT_COV_REF_FRAME" if block.stated("ALT_COV_REF_FRAME") else "REF_FRAME"
        frame, keys = conventions.read_frame(block, frame_key, local=True), XYZ_COV_KEYS
    if any(map(block.stated, keys[6:])):
        return frame, keys
    return frame, keys[:6] if any(map(block.stated, keys[:6])) else ()


def _triangle(block: Block) -> tuple[str, list[float]]:
    """The covariance's frame and its 21 terms, which are zero where they are given as null."""
    frame, keys = covariance_keys(block)
    if keys:
        return frame, block.numbers(keys, COV_UNITS[: len(keys)]) + [0.0] * (21 - len(keys))
    if block.stated("CSIG3EIGVEC3"):
        cause = "the covariance is given only as CSIG3EIGVEC3, which names no frame; RTN is needed"
        raise block.refusal("CSIG3EIGVEC3", cause)
    if "CR_R" not in block.values:
        cause = f"the covariance (CR_R and on) is missing from {block.title}"
        raise Refusal(block.last_line, cause)
    return frame, [0.0] * 21


def _covariance_caveat(draft: ObjectDraft, variances: tuple[float, ...]) -> Caveat | None:
    start = f"The covariance of {draft.name} is"
    if draft.placeholder_cov:
        text = (
            f"{start} the provider's placeholder (a sigma of ten Earth radii): "
            "its real uncertainty is not known."
        )
        return Caveat("covariance-placeholder", text, doubt=True)
    if not any(variances):
        text = f"{start} zero or empty: its uncertainty is not known."
        return Caveat("covariance-missing", text, doubt=True)
    if min(variances) < 0:
        text = f"{start} not physical: it has a negative variance."
        return Caveat("covariance-negative-variance", text, doubt=True)
    if draft.block.values.get("COVARIANCE_METHOD", "").upper() == "DEFAULT":
        text = f"{start} a default, not the result of tracking."
        return Caveat("covariance-default", text, doubt=True)
    return None


def drag_error_rtn(draft: ObjectDraft, caveats: list[Caveat]) -> list[float] | None:
    sigma, position, velocity = [
        draft.block.values.get(key) or draft.commented.get(label) or draft.commented.get(key, "")
        for key, label in _DRAG_FIELDS
    ]
    if not sigma or not position:
        return None
    unit = draft.block.units.get("DCP_SENSITIVITY_VECTOR_POSITION", "")
    along, rate = position.partition("[")[0].split(), velocity.partition("[")[0].split()
    try:
        if len(along) == len(rate) == 3 and "km" not in position + velocity + unit:
            scale, *vector = read_numbers([sigma, *along, *rate], 0, "")
            return [scale * term for term in vector] if scale and any(vector) else None
    except Refusal:
        pass
    text = f"The drag sensitivity of {draft.name} cannot be read, and is not used."
    caveats.append(Caveat("drag-sensitivity-unreadable", text))
    return None
