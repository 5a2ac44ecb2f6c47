"""The Pc of one message."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from pcdesk.desk.importing import problems_in
from pcdesk.desk.radius import radius_for
from pcdesk.desk.risk import PROVIDER, Risk
from pcdesk.desk.settings import Settings, check_radius
from pcdesk.desk.words import pc_text
from pcdesk.engine.conjunction import Conjunction
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit.frames import rtn_axes
from pcdesk.engine.rate.choice import collision_probability
from pcdesk.formats.errors import InputError
from pcdesk.formats.files import walk
from pcdesk.formats.message import Message
from pcdesk.formats.read import read_source
from pcdesk.store.problems import Problem

METHODS = ("auto", "2d", "2d-nc", "3d", "all")
_DEFAULTS = Settings()


def message_risk(
    message: Message,
    hbr_m: float | None = None,
    method: str = "auto",
    settings: Settings = _DEFAULTS,
) -> Risk:
    """The Pc of a message, by the cheapest valid method unless `method` names one.

    `hbr_m` is the combined hard-body radius; without it the message's own is used.
    """
    check_radius(hbr_m)
    if method not in METHODS:
        raise UnusableValue(f"method is one of {', '.join(METHODS)}, not {method!r}")
    if message.conjunction is None:
        return _as_reported(message)
    if method == "2d":
        return _plain_2d(message_risk(message, hbr_m, "auto", settings))
    radius = radius_for(message, settings, hbr_m)
    result = collision_probability(
        message.conjunction, radius.metres, method, shared_drag=settings.shared_drag
    )
    warnings = (*result.warnings, *filter(None, [radius.warning]), *message.warnings)
    return Risk(
        tca=message.tca,
        pc=result.pc,
        method=None if result.method is None else result.method.value,
        radius=radius,
        miss_distance_m=result.miss_distance_m,
        relative_speed_mps=result.relative_speed_mps,
        miss_rtn_m=miss_rtn(message.conjunction),
        originator=message.originator,
        pc_reported=message.pc_reported,
        pc_2d=result.pc_2d,
        pc_2d_lower=result.pc_2d_lower,
        pc_2d_upper=result.pc_2d_upper,
        pc_2d_valid=result.pc_2d_valid,
        nc_2d=result.nc_2d,
        nc_2d_valid=result.nc_2d_valid,
        nc_3d=result.nc_3d,
        pc_shared_drag=result.pc_shared_drag,
        pc_max=result.pc_max,
        diluted=result.diluted,
        worst_case=result.worst_case,
        doubtful=result.doubtful,
        reasons=result.reasons,
        warnings=tuple(dict.fromkeys(warnings)),
    )


def miss_rtn(conjunction: Conjunction) -> tuple[float, float, float]:
    """The secondary's position in the primary's radial, transverse and normal axes."""
    first, second = conjunction.primary.state, conjunction.secondary.state
    radial, transverse, normal = (rtn_axes(first) @ (second[:3] - first[:3])).tolist()
    return radial, transverse, normal


def messages_in(paths: Iterable[Path]) -> Iterator[tuple[str, Message] | Problem]:
    """Each message under the paths with its file's name, and what could not be read."""
    for path in paths:
        for source in walk([path]):
            if isinstance(source, InputError):
                yield Problem.of(source)
                continue
            contents = read_source(source)
            yield from ((source.name, message) for message in contents.messages)
            yield from problems_in(source, contents, named=source.name == str(path), takes=("cdm",))


def _plain_2d(checked: Risk) -> Risk:
    """The 2D Pc that was asked for. Its assumptions are still tested, lest it pass for green."""
    if checked.method in ("2d", None):
        return checked
    note = (
        f"The 2D Pc was asked for, but is not valid here: {checked.method_label} gives "
        f"{pc_text(checked.pc)}."
    )
    return replace(
        checked,
        pc=checked.pc_2d,
        method=None if checked.pc_2d is None else "2d",
        pc_shared_drag=None,
        doubtful=True,
        warnings=(note, *checked.warnings),
    )


def _as_reported(message: Message) -> Risk:
    if message.pc_reported is None:
        note = "The message has no states and gives no Pc, so the risk is unknown."
    else:
        note = "The message has no states: this Pc is the provider's, and was not recomputed."
    return Risk(
        tca=message.tca,
        pc=message.pc_reported,
        method=None if message.pc_reported is None else PROVIDER,
        radius=None,
        miss_distance_m=message.miss_reported_m,
        relative_speed_mps=message.speed_reported_mps,
        originator=message.originator,
        pc_reported=message.pc_reported,
        warnings=(note, *message.warnings),
    )
