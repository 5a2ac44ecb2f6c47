"""The hard-body radii that a message states or implies."""

import math
import re

from pcdesk.engine.caveat import Caveat
from pcdesk.formats.cdm.draft import ObjectDraft, comment_values
from pcdesk.formats.errors import Refusal, quoted
from pcdesk.formats.message import Radius
from pcdesk.formats.syntax.fields import NULLS, Block, is_number
from pcdesk.formats.syntax.memo import Memo

# CSpOC puts these radii in its public rows for an object whose operator gave no size.
_BY_TYPE_M = {"PAYLOAD": 5.0, "ROCKET BODY": 3.0, "DEBRIS": 1.0, "UNKNOWN": 3.0}
_LENGTH = re.compile(r"(\S+?)\s*[\[(]?\s*(k?m|cm|met(?:er|re)s?)?\s*[\])]?", re.I)
_METRES = {"km": 1e3, "cm": 1e-2}
_COMBINED_LABELS = ("HBR", "EFFECTIVE_HBR", "COMBINED_HBR", "COMBINED_HARD_BODY_RADIUS")
_OWN_LABELS = {
    "OPERATOR_HARD_BODY_RADIUS": "operator hard-body radius",
    "EXCLUSION_VOLUME_RADIUS": "exclusion volume radius",
}


def combined_radius(
    header: Block, objects: list[ObjectDraft], caveats: list[Caveat]
) -> Radius | None:
    """The sum of both radii, where the message states it. Its comment may stand in any block."""
    in_header = comment_values(header)
    parts = in_header, objects[0].commented, objects[1].commented
    for label in filter((parts[0] | parts[1] | parts[2]).__contains__, _COMBINED_LABELS):
        lengths = [_length_m(part[label], label, caveats) for part in parts if label in part]
        if radii_m := [length for length in lengths if length]:
            return _reconciled(radii_m, label in in_header, f"message (COMMENT {label})")
    metres = _keyword_m(header, "HBR", caveats)
    return Radius(metres=metres, source="message (HBR)") if metres else None


def _reconciled(radii_m: list[float], in_header: bool, source: str) -> Radius:
    if len(radii_m) == 1:
        return Radius(metres=radii_m[0], source=source)
    stated = " and ".join(f"{metres:g} m" for metres in radii_m)
    if in_header or radii_m[0] == radii_m[1]:
        metres, reading = max(radii_m), "the largest is taken as the combined radius"
    else:
        metres, reading = sum(radii_m), "they are taken as each object's own, and added"
    text = f"The message gives a hard-body radius more than once ({stated}); {reading}."
    caveat = Caveat("radius-repeated", text, doubt=True)
    return Radius(metres=metres, source=source, caveats=(caveat,))


def own_radius(draft: ObjectDraft, kind: str | None, caveats: list[Caveat]) -> Radius | None:
    """One object's radius: as stated, else by its type, else from its area."""
    block, name = draft.block, draft.name
    if metres := _keyword_m(block, "HBR", caveats):
        return Radius(metres=metres, source="message (HBR)")
    for label, words in _OWN_LABELS.items():
        metres = _keyword_m(block, label, caveats)
        if metres := metres or _length_m(draft.commented.get(label, ""), label, caveats):
            return Radius(metres=metres, source=f"message ({words})")
    if metres := _keyword_m(block, "EXCL_VOL", caveats):
        return Radius(metres=metres, source="message (exclusion volume radius)")
    if kind in _BY_TYPE_M:
        source = f"default for type {kind}"
        text = f"The message gives no radius for {name}; {_BY_TYPE_M[kind]:g} m is the {source}."
        caveat = Caveat("radius-by-type", text, doubt=True)
        return Radius(metres=_BY_TYPE_M[kind], source=source, caveats=(caveat,))
    return _from_area(block, name, caveats)


def _from_area(block: Block, name: str, caveats: list[Caveat]) -> Radius | None:
    try:
        area_m2 = block.optional("AREA_PC", "m**2")
    except Refusal as refusal:
        caveats.append(refusal.as_caveat())
        return None
    if area_m2 is None or area_m2 <= 0:
        return None
    metres = math.sqrt(area_m2 / math.pi)
    text = (
        f"The radius of {name}, {metres:.2f} m, comes from its AREA_PC. That is often a radar "
        "area and far too small: set the radius."
    )
    caveat = Caveat("radius-from-area", text, doubt=True)
    return Radius(metres=metres, source="message (AREA_PC)", caveats=(caveat,))


def _keyword_m(block: Block, key: str, caveats: list[Caveat]) -> float | None:
    if not block.values.get(key):
        return None
    return _length_m(f"{block.values[key]} {block.units.get(key, '')}".strip(), key, caveats)


def _length_m(text: str, label: str, caveats: list[Caveat]) -> float | None:
    """A positive length. Zero and the words for nothing mean that none is given."""
    metres = _LENGTHS_M[text]
    if metres is None:
        text = f"{label} is {quoted(text)}, which is not a radius; it is not used."
        caveats.append(Caveat("radius-unreadable", text))
    return metres or None


def _parse_length_m(text: str) -> float | None:
    match = _LENGTH.fullmatch(text) if len(text) < 200 else None
    if not text or (match and match[1].upper() in NULLS | {"NAN"}):
        return 0.0
    if match is None or not is_number(match[1]):
        return None
    metres = float(match[1].lower().replace("d", "e")) * _METRES.get((match[2] or "").lower(), 1)
    return metres if 0 <= metres < 1e7 else None


_LENGTHS_M = Memo(_parse_length_m)
