"""Writes CDMs in KVN."""

from collections.abc import Mapping, Sequence

import numpy as np

from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.orbit import frames
from pcdesk.engine.orbit.time import format_time, now
from pcdesk.formats.cdm import keywords
from pcdesk.formats.conventions import STATE_KEYS, lower_triangle
from pcdesk.formats.message import Message, MessageSection
from pcdesk.formats.syntax.kvn_lines import ORIGINATOR, comment_lines, keyword_line, split_unit


def to_kvn(message: Message) -> str:
    """Every field and comment of the message, with its values as they were written."""
    return _text(message.section, message.primary.section, message.secondary.section)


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
    cov = np.zeros((6, 6)) if body.cov is None else frames.rotate_covariance(axes, body.cov)
    designator = given.get("OBJECT_DESIGNATOR", str(number))
    fields = {
        "OBJECT_DESIGNATOR": designator,
        "CATALOG_NAME": "SATCAT",
        "OBJECT_NAME": designator,
        "INTERNATIONAL_DESIGNATOR": "UNKNOWN",
        "EPHEMERIS_NAME": "NONE",
        "COVARIANCE_METHOD": "CALCULATED",
        "MANEUVERABLE": "N/A",
        **given,
        "OBJECT": f"OBJECT{number}",
        "REF_FRAME": "EME2000",
        **dict(zip(STATE_KEYS, map(repr, (body.state / 1e3).tolist()), strict=True)),
        **dict(zip(keywords.COV_KEYS, map(repr, lower_triangle(cov).tolist()), strict=True)),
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
