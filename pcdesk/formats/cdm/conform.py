"""Recasts a message's fields as CCSDS 508.0-B-1 allows them. What has no place is a comment."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from pcdesk.engine.orbit.time import format_time
from pcdesk.formats.cdm import keywords
from pcdesk.formats.cdm.draft import comment_values
from pcdesk.formats.errors import Refusal
from pcdesk.formats.message import MessageSection
from pcdesk.formats.syntax.fields import NULLS, Block, is_number
from pcdesk.formats.writing.plain_text import one_line
from pcdesk.formats.writing.strict_kvn import (
    ALL_DIGITS,
    LONGEST_VALUE,
    comment_texts,
    is_strict_number,
    value_text,
)

_TIME = re.compile(r"\d{4}-(?:\d\d-\d\d|\d{3})T\d\d:\d\d:\d\d(?:\.\d{1,9})?", re.ASCII)
_GRAVITY = re.compile(r"(?<!\d)(\d{1,4})\s*(?:D[\s,]*(\d{1,4})\s*O|X\s*(\d{1,4}))", re.A | re.I)
_YES_OR_NO = ("YES", "NO")
_SYNONYMS = {
    **dict.fromkeys(("Y", "TRUE", "ON"), "YES"),
    **dict.fromkeys(("N", "FALSE", "OFF", "NONE"), "NO"),
}
_CHOICES = {
    "SCREEN_VOLUME_FRAME": ("RTN", "TVN"),
    "SCREEN_VOLUME_SHAPE": ("ELLIPSOID", "BOX"),
    "OBJECT_TYPE": ("PAYLOAD", "ROCKET BODY", "DEBRIS", "UNKNOWN", "OTHER"),
    "COVARIANCE_METHOD": ("CALCULATED", "DEFAULT"),
    "MANEUVERABLE": (*_YES_OR_NO, "N/A"),
    "ORBIT_CENTER": ("EARTH",),
    **dict.fromkeys(("SOLAR_RAD_PRESSURE", "EARTH_TIDES", "INTRACK_THRUST"), _YES_OR_NO),
}
_COUNTS = ("OBS_AVAILABLE", "OBS_USED", "TRACKS_AVAILABLE", "TRACKS_USED")
_LARGEST = {"COLLISION_PROBABILITY": 1.0, "RESIDUALS_ACCEPTED": 100.0, "WEIGHTED_RMS": 1e60}
# These keywords of other versions and providers count in a result. Each becomes the comment under
# which CSpOC gives the same thing. Of two with one label, the reader would take the first.
OBJECT_LABELS = {
    "HBR": "Operator Hard Body Radius",
    "OPERATOR_HARD_BODY_RADIUS": "Operator Hard Body Radius",
    "EXCLUSION_VOLUME_RADIUS": "Exclusion Volume Radius",
    "EXCL_VOL": "Exclusion Volume Radius",
    "DENSITY_FORECAST_UNCERTAINTY": "DCP Density Forecast Uncertainty",
    "DCP_SENSITIVITY_VECTOR_POSITION": "DCP Sensitivity Vector RTN Pos",
    "DCP_SENSITIVITY_VECTOR_VELOCITY": "DCP Sensitivity Vector RTN Vel",
}


def conforming(
    section: MessageSection,
    standard: Mapping[str, str],
    *,
    settled: Mapping[str, str],
    defaults: Mapping[str, str],
    labels: Mapping[str, str],
) -> MessageSection:
    """`settled` replaces what the section says, and `defaults` fill what it lacks."""
    block = Block.of_row("", 1, dict(section.values))
    block.units.update(section.units)
    for key in keywords.RELATIVE_KEYS[3:]:
        if block.units.get(key) == "m":  # CARA's mislabelling, which the reader has told of
            block.units[key] = "m/s"
    given = {key: _value(block, key, standard[key]) for key in standard if key in block.values}
    fields = {**defaults, **{key: value for key, value in given.items() if value}, **settled}
    for key in _in_incomplete_groups(fields):
        fields.pop(key, None)
    labelled = _labelled(section, labels)
    unplaced = [
        f"Given as {key} = {_with_unit(section, key)}"
        for key, value in section.values.items()
        if _says_something(value)
        and key not in labelled
        and not (key in fields and (given.get(key) or key in settled))
    ]
    unplaced += [
        f"Given as {key} = {value}"
        for key, value in section.values.items()
        if key in fields and (len(value) > LONGEST_VALUE or not one_line(value).isascii())
    ]
    comments = [*labelled.values(), *_not_superseded(section, labelled), *unplaced]
    values = {key: fields[key] for key in standard if key in fields}
    units = {key: standard[key] for key in values if standard[key]}
    return MessageSection(values=values, units=units, comments=tuple(comment_texts(comments)))


def with_comments(section: MessageSection, comments: list[str]) -> MessageSection:
    more = [text for text in comment_texts(comments) if text not in section.comments]
    return replace(section, comments=(*section.comments, *more))


def _value(block: Block, key: str, unit: str) -> str:
    """The value as the standard spells it, or "" if it cannot stand under this keyword."""
    text = block.values[key]
    try:
        if key in keywords.TIMES:
            time = block.time(key)
            return text if _TIME.fullmatch(text) else format_time(time, 6)
        if key == "GRAVITY_MODEL":
            return _gravity_model(text)
        if key in _CHOICES:
            word = _SYNONYMS.get(text.upper(), text.upper())
            return word if word in _CHOICES[key] else ""
        if not (unit or key in _COUNTS or key in _LARGEST):
            return "" if text.upper() in ("NULL", "NAN") else value_text(text)
        number = block.optional(key, unit)
    except Refusal:
        return ""
    if number is None or (key in _LARGEST and not 0 <= number <= _LARGEST[key]):
        return ""
    if key in _COUNTS:
        return str(int(number)) if number.is_integer() and 0 <= number < 2**31 else ""
    # The text is kept where it may be, because its digits tell how finely it was rounded.
    return text if is_strict_number(text) else ALL_DIGITS % number


def _gravity_model(text: str) -> str:
    """Strict readers take only the form `EGM-96: 36D 36O`."""
    size = _GRAVITY.search(text)
    if size is None:
        return ""
    name = "-".join(re.findall("[A-Za-z0-9]+", text[: size.start()][:60])) or "UNKNOWN"
    return f"{name}: {size[1]}D {size[2] or size[3]}O"


def _in_incomplete_groups(fields: Mapping[str, str]) -> list[str]:
    """The relative state goes whole or not at all, and so does each row of a covariance."""
    terms = list(keywords.FORCE_TERMS)
    whole = max(count for count in (0, 7, 15, 24) if fields.keys() >= {*terms[:count]})
    relative = () if fields.keys() >= {*keywords.RELATIVE_KEYS} else keywords.RELATIVE_KEYS
    return [*terms[whole:], *relative]


def _says_something(value: str) -> bool:
    return value.upper() not in NULLS | {"NAN"}


def _with_unit(section: MessageSection, key: str) -> str:
    unit = section.units.get(key)
    return f"{section.values[key]} [{unit}]" if unit else section.values[key]


def _labelled(section: MessageSection, labels: Mapping[str, str]) -> dict[str, str]:
    """By keyword, the comments that stand for keywords which count in a result."""
    keys: dict[str, str] = {}
    for key, label in labels.items():
        value = section.values.get(key, "")
        is_zero = is_number(value) and not float(value.lower().replace("d", "e"))
        if _says_something(value) and not is_zero:
            keys.setdefault(label, key)
    return {key: f"{label} = {_with_unit(section, key)}" for label, key in keys.items()}


def _not_superseded(section: MessageSection, labelled: Mapping[str, str]) -> Iterator[str]:
    taken = comment_values(labelled.values()).keys()
    for text in section.comments:
        yield f"Superseded {text}" if comment_values([text]).keys() & taken else text
