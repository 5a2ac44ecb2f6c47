"""The Pc of one message."""

from dataclasses import fields, replace

from pcdesk.desk.pc.data_quality import data_caveats
from pcdesk.desk.pc.radius import message_radius, with_bounds
from pcdesk.desk.pc.result import SourcedPc
from pcdesk.desk.pc.rounding import rounding_caveats
from pcdesk.desk.pc.stated_miss import with_miss_bounded
from pcdesk.desk.policy.settings import Settings, check_radius
from pcdesk.desk.policy.texts import pc_text
from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.engine.conjunction import Conjunction
from pcdesk.engine.evidence.results import EventMessage
from pcdesk.engine.evidence.scaled_pc import scaled_pc
from pcdesk.engine.pc_result import Method, PcResult, check_method
from pcdesk.engine.rate.probability import collision_probability
from pcdesk.formats.message import Message

_DEFAULTS = Settings()
_RESULT_FIELDS = [field.name for field in fields(PcResult)]


def message_risk(
    message: Message,
    hbr_m: float | None = None,
    method: str = "auto",
    settings: Settings = _DEFAULTS,
) -> SourcedPc:
    """The Pc of a message, by the cheapest valid method unless `method` names one.

    `hbr_m` is the combined hard-body radius; without it the message's own is used.
    """
    check_radius(hbr_m)
    check_method(method)
    if message.conjunction is None:
        return _as_reported(message)
    if method == Method.PC_2D:
        result = _forced_2d(_computed(message, hbr_m, "auto", settings))
    else:
        result = _computed(message, hbr_m, method, settings)
    thresholds = settings.thresholds(message.primary.designator, message.secondary.designator)
    return replace(result, caveats=result.caveats_at(thresholds))


def _computed(message: Message, hbr_m: float | None, method: str, settings: Settings) -> SourcedPc:
    conjunction, radius = message.conjunction, message_radius(message, settings, hbr_m)
    assert conjunction is not None
    drag = settings.shared_drag
    result = collision_probability(conjunction, radius.metres, method, shared_drag=drag)
    radius = with_bounds(radius, lambda metres: collision_probability(conjunction, metres).pc)
    pc_scaled = scaled_bound(conjunction, radius.metres, result.pc)
    caveats = distinct(
        result.caveats,
        radius.caveats,
        with_miss_bounded(message, radius.metres, result),
        rounding_caveats(message, radius.metres, result),
        data_caveats(message, pc_scaled),
    )
    values = {name: getattr(result, name) for name in _RESULT_FIELDS}
    # The list holds a result for every event, so the plane's arrays are left behind.
    values.update(plane=None, caveats=caveats)
    return SourcedPc(
        **values,
        tca=message.tca,
        radius=radius,
        miss_rtn_m=conjunction.miss_rtn_m(),
        originator=message.originator,
        pc_reported=message.pc_reported,
        pc_scaled=pc_scaled,
    )


def scaled_bound(conjunction: Conjunction, hbr_m: float, pc: float | None) -> float | None:
    """The greatest Pc with each object's σ times 0.25 to 4, whatever the settings say."""
    scaled = scaled_pc([EventMessage(0.0, conjunction, "")], hbr_m, _DEFAULTS.evidence)
    return None if scaled is None or pc is None else max(scaled.pc, pc)


def _forced_2d(tested: SourcedPc) -> SourcedPc:
    """The 2D Pc that was asked for. Where it is not valid, it must not pass for green."""
    if tested.method in (Method.PC_2D, None):
        return tested
    text = (
        f"The 2D Pc was asked for, but is not valid here: {tested.method_label} gives "
        f"{pc_text(tested.pc)}."
    )
    return replace(
        tested,
        pc=tested.pc_2d,
        method=None if tested.pc_2d is None else Method.PC_2D,
        relative_error=None,
        pc_shared_drag=None,
        doubtful=True,
        caveats=(Caveat("method-invalid", text, doubt=True), *tested.caveats),
    )


def _as_reported(message: Message) -> SourcedPc:
    if message.pc_reported is None:
        text = "The message has no states and gives no Pc, so the risk is unknown."
    else:
        text = "The message has no states: this Pc is the provider's, and was not recomputed."
    return SourcedPc(
        tca=message.tca,
        pc=message.pc_reported,
        method=None if message.pc_reported is None else Method.PROVIDER,
        miss_distance_m=message.miss_reported_m,
        relative_speed_mps=message.speed_reported_mps,
        originator=message.originator,
        pc_reported=message.pc_reported,
        caveats=(Caveat("states-missing", text, doubt=True), *message.caveats),
    )
