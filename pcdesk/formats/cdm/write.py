"""Writes CDMs in KVN."""

from collections.abc import Mapping, Sequence

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.orbit import frames
from pcdesk.engine.orbit.time import format_time, now
from pcdesk.formats.cdm import keywords
from pcdesk.formats.cdm.conform import OBJECT_LABELS, conforming, with_comments
from pcdesk.formats.cdm.draft import comment_values
from pcdesk.formats.conventions import STATE_KEYS, frame_named, lower_triangle
from pcdesk.formats.message import Message, MessageSection, SpaceObject
from pcdesk.formats.syntax.fields import is_number
from pcdesk.formats.syntax.kvn_lines import ORIGINATOR, comment_lines, keyword_line, split_unit
from pcdesk.formats.writing.frame_choice import (
    DEFAULT_FRAME,
    FRAMES_OF,
    check_frame,
    orientation_caveats,
)
from pcdesk.formats.writing.headers import caveat_comments
from pcdesk.formats.writing.plain_text import ascii_name
from pcdesk.formats.writing.strict_kvn import number_text, value_text

_NEUTRAL = {
    "CATALOG_NAME": "SATCAT",
    "INTERNATIONAL_DESIGNATOR": "UNKNOWN",
    "EPHEMERIS_NAME": "NONE",
    "COVARIANCE_METHOD": "CALCULATED",
    "MANEUVERABLE": "N/A",
}
_OBJECT_TYPES = ("PAYLOAD", "ROCKET BODY", "DEBRIS", "UNKNOWN")


def to_kvn(message: Message, frame: str | None = None) -> str:
    """The message as a CDM 1.0. A field that the standard has no place for becomes a comment.

    `frame` is EME2000, GCRF or ITRF. By default it is the message's own, if it is one of those.
    """
    frame = _chosen_frame(message, frame)
    objects, both = (message.primary, message.secondary), message.conjunction
    bodies = (None, None) if both is None else (both.primary, both.secondary)
    header = with_comments(_header(message), caveat_comments(writing_caveats(message, frame)))
    pairs = zip(objects, bodies, strict=True)
    return _text(header, *(_conforming_object(*pair, message.tca, frame) for pair in pairs))


def writing_caveats(message: Message, frame: str | None = None) -> tuple[Caveat, ...]:
    """What the written message says of itself: a changed frame, or a fault that has no cure."""
    both, frame = message.conjunction, _chosen_frame(message, frame)
    caveats = []
    if both is None or _lost_seconds(message):
        lack = "states" if both is None else "seconds in its TCA"
        text = f"The message has no {lack}, so it is not a whole CDM. Other programs may refuse it."
        caveats.append(Caveat("cdm-incomplete", text))
    if both is not None and (others := _own_frames(message) - {frame}):
        times, states = np.array([both.tca]), np.array([both.primary.state, both.secondary.state])
        caveats += orientation_caveats(
            not others.isdisjoint(frames.EARTH_FIXED), frame, times, states
        )
        caveats += [caveat for caveat in message.caveats if caveat.doubt]
    return tuple(caveats)


def own_frame(space_object: SpaceObject) -> str | None:
    return frame_named(space_object.section.values.get("REF_FRAME", ""))


def _own_frames(message: Message) -> set[str | None]:
    return {own_frame(message.primary), own_frame(message.secondary)}


def _chosen_frame(message: Message, frame: str | None) -> str:
    if frame is not None:
        check_frame("cdm", frame)
        return frame
    return next(
        (each for each in FRAMES_OF["cdm"] if _own_frames(message) == {each}), DEFAULT_FRAME
    )


def _lost_seconds(message: Message) -> bool:
    return any(caveat.code == "tca-rounded" for caveat in message.caveats)


def _header(message: Message) -> MessageSection:
    section, standard = message.section, keywords.HEADER
    settled = {keywords.VERSION: "1.0"}
    defaults = {"ORIGINATOR": "UNKNOWN", "MESSAGE_ID": message.digest[:12]}
    if message.conjunction is None:
        # The reader knows a summary by this keyword.
        standard = {**standard, "MIN_RNG": "m"}
        defaults["MIN_RNG"] = "NULL"
    else:
        defaults["MISS_DISTANCE"] = _relative(message.conjunction)["MISS_DISTANCE"]
    if _lost_seconds(message):  # to add ":00" would hide the loss from the next reader
        settled["TCA"] = value_text(section.values["TCA"])
    # A comment that states the radius comes before the keyword, and is written as it is.
    parts = (section, message.primary.section, message.secondary.section)
    commented = comment_values(text for part in parts for text in part.comments)
    labels = {} if commented.get("HBR") or commented.get("EFFECTIVE_HBR") else {"HBR": "HBR"}
    return conforming(section, standard, settled=settled, defaults=defaults, labels=labels)


def _conforming_object(
    space_object: SpaceObject, body: Body | None, tca: float, frame: str
) -> MessageSection:
    section, designator = space_object.section, space_object.designator
    settled = {"OBJECT": "OBJECT"}
    settled["OBJECT_NAME"] = value_text(ascii_name(space_object.name, designator)) or "UNKNOWN"
    defaults = {**_NEUTRAL, "OBJECT_DESIGNATOR": value_text(designator) or "UNKNOWN"}
    settled["MANEUVERABLE"] = {True: "YES", False: "NO", None: "N/A"}[space_object.maneuverable]
    if kind := space_object.object_type:
        defaults["OBJECT_TYPE"] = kind if kind in _OBJECT_TYPES else "OTHER"
    if body is not None:
        settled["REF_FRAME"] = frame
        if own_frame(space_object) != frame:
            state = frames.states_from_inertial(frame, tca, body.state) / 1e3
            settled |= dict(zip(STATE_KEYS, map(number_text, state), strict=True))
        terms = np.zeros(21)
        if not is_number(section.values.get("CR_R", "")):
            terms = _rtn_triangle(body)
        defaults |= dict(zip(keywords.COV_KEYS, map(number_text, terms), strict=True))
    standard = keywords.OBJECT | keywords.FORCE_TERMS
    return conforming(section, standard, settled=settled, defaults=defaults, labels=OBJECT_LABELS)


def _rtn_triangle(body: Body) -> Array:
    if body.cov is None:
        return np.zeros(21)
    return lower_triangle(frames.rotate_covariance(frames.rtn_axes(body.state), body.cov))


def compose_kvn(
    conjunction: Conjunction,
    *,
    header: Mapping[str, str],
    primary: Mapping[str, str],
    secondary: Mapping[str, str],
    hbr_m: float | None = None,
    comments: Sequence[str] = (),
) -> str:
    """A CDM 1.0 in EME2000. A body without covariance gets zeros, as providers write it.

    The mappings add keywords, which get the standard's units and order. What follows from the
    conjunction replaces what they say; a mandatory keyword that they lack gets a neutral value.
    Their values are written unchecked, so a message for other programs goes through `to_kvn`.
    """
    tca = format_time(conjunction.tca, 6)
    defaults = {"CREATION_DATE": format_time(now()), "ORIGINATOR": ORIGINATOR, "MESSAGE_ID": tca}
    fields = {**defaults, **header, keywords.VERSION: "1.0", "TCA": tca, **_relative(conjunction)}
    remarks = (*comments, *([] if hbr_m is None else [f"HBR = {float(hbr_m)!r} [m]"]))
    return _text(
        _section(fields, keywords.HEADER, remarks),
        _object(1, conjunction.primary, primary),
        _object(2, conjunction.secondary, secondary),
    )


def _relative(conjunction: Conjunction) -> dict[str, str]:
    to_rtn = frames.both_blocks(frames.rtn_axes(conjunction.primary.state))
    relative = to_rtn @ (conjunction.secondary.state - conjunction.primary.state)
    keys = ("MISS_DISTANCE", "RELATIVE_SPEED", *keywords.RELATIVE_KEYS)
    numbers = (np.linalg.norm(relative[:3]), np.linalg.norm(relative[3:]), *relative)
    return {key: f"{number:.6f}" for key, number in zip(keys, numbers, strict=True)}


def _object(number: int, body: Body, given: Mapping[str, str]) -> MessageSection:
    axes = frames.rtn_axes(body.state)
    designator = given.get("OBJECT_DESIGNATOR", str(number))
    fields = {
        "OBJECT_DESIGNATOR": designator,
        "OBJECT_NAME": designator,
        **_NEUTRAL,
        **given,
        "OBJECT": f"OBJECT{number}",
        "REF_FRAME": "EME2000",
        **dict(zip(STATE_KEYS, map(repr, (body.state / 1e3).tolist()), strict=True)),
        **dict(zip(keywords.COV_KEYS, map(repr, _rtn_triangle(body).tolist()), strict=True)),
    }
    remarks = []
    if body.drag_error is not None:  # only uncertainty times sensitivity is known
        position, velocity = (body.drag_error.reshape(2, 3) @ axes.T).tolist()
        remarks = [
            "DCP Density Forecast Uncertainty = 1.0",
            f"DCP Sensitivity Vector RTN Pos = {' '.join(map(repr, position))} [m]",
            f"DCP Sensitivity Vector RTN Vel = {' '.join(map(repr, velocity))} [m/sec]",
        ]
    return _section(fields, keywords.OBJECT, remarks)


def _section(
    fields: dict[str, str], standard: dict[str, str], comments: Sequence[str]
) -> MessageSection:
    """The standard's keywords come first, in its order and with its units."""
    values, units = {}, {}
    for key in filter(fields.__contains__, standard | fields):
        values[key], unit = split_unit(fields[key])
        units[key] = unit or standard.get(key, "")
    return MessageSection(values=values, units=units, comments=tuple(comments))


def _text(header: MessageSection, primary: MessageSection, secondary: MessageSection) -> str:
    lines = [keyword_line(keywords.VERSION, header.values.get(keywords.VERSION, "1.0"))]
    lines += comment_lines(header.comments) + _lines(header, but=keywords.VERSION)
    for number, section in enumerate((primary, secondary), 1):
        fields = _lines(section, but="OBJECT")
        # Comments may open the state vector; above the OBJECT line they could pass for another's.
        at = next((i for i, text in enumerate(fields) if text.startswith("X ")), 0)
        fields[at:at] = comment_lines(section.comments)
        lines += [keyword_line("OBJECT", f"OBJECT{number}"), *fields]
    return "\n".join(lines) + "\n"


def _lines(section: MessageSection, but: str) -> list[str]:
    keys = [key for key in section.values if key != but]
    return [keyword_line(key, section.values[key], section.units.get(key, "")) for key in keys]
