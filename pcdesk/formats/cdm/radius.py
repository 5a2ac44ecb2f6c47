"""The hard-body radii that a message states or implies."""

import math
import re
from dataclasses import replace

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


def read_radii(
    header: Block, objects: list[ObjectDraft], caveats: list[Caveat]
) -> tuple[Radius | None, list[Radius | None]]:
    """The sum of both radii where the message states it, and each object's own."""
    unreadable: list[Caveat] = []
    combined = _in_place_of(_combined_radius(header, objects, unreadable), unreadable)
    caveats += unreadable
    own = []
    for draft in objects:
        faults: list[Caveat] = []
        stated = _in_place_of(_stated_radius(draft, faults), unreadable + faults)
        own.append(stated or _assumed_radius(draft, faults))
        caveats += faults
    return combined, own


def _in_place_of(radius: Radius | None, unreadable: list[Caveat]) -> Radius | None:
    """A radius is in doubt when one that would have come before it cannot be read."""
    if radius is None or not unreadable:
        return radius
    text = "The radius that is used stands in for one that cannot be read: enter the true one."
    return replace(radius, caveats=(*radius.caveats, Caveat("radius-unreadable", text, doubt=True)))


def _combined_radius(
    header: Block, objects: list[ObjectDraft], caveats: list[Caveat]
) -> Radius | None:
    """Its comment may stand in any block."""
    blocks = header, objects[0].block, objects[1].block
    parts = comment_values(header.comments), objects[0].commented, objects[1].commented
    for label in filter((parts[0] | parts[1] | parts[2]).__contains__, _COMBINED_LABELS):
        found = [_commented_m(*each, label, caveats) for each in zip(blocks, parts, strict=True)]
        if radii_m := found[0] + found[1] + found[2]:
            one_each = not found[0] and len(found[1]) == len(found[2]) == 1
            return _reconciled(radii_m, not one_each, f"message (COMMENT {label})")
    metres = _keyword_m(header, "HBR", caveats)
    return Radius(metres=metres, source="message (HBR)") if metres else None


def _commented_m(
    block: Block, commented: dict[str, str], label: str, caveats: list[Caveat]
) -> list[float]:
    """The different lengths that a block's comments give under a label."""
    if label not in commented:
        return []
    texts = [commented[label]]
    if len(commented) < len(block.comments):  # a label may be repeated
        texts = [comment_values([text]).get(label, "") for text in block.comments]
    return list(dict.fromkeys(filter(None, (_length_m(text, label, caveats) for text in texts))))


def _reconciled(radii_m: list[float], is_whole: bool, source: str) -> Radius:
    if len(radii_m) == 1:
        return Radius(metres=radii_m[0], source=source)
    stated = " and ".join(f"{metres:g} m" for metres in radii_m)
    if is_whole or radii_m[0] == radii_m[1]:
        metres, reading = max(radii_m), "the largest is taken"
    else:
        metres, reading = sum(radii_m), "they are taken as each object's own, and added"
    text = f"The message gives a hard-body radius more than once ({stated}); {reading}."
    caveat = Caveat("radius-repeated", text, doubt=True)
    return Radius(metres=metres, source=source, caveats=(caveat,))


def _stated_radius(draft: ObjectDraft, caveats: list[Caveat]) -> Radius | None:
    block = draft.block
    if metres := _keyword_m(block, "HBR", caveats):
        return Radius(metres=metres, source="message (HBR)")
    for label, words in _OWN_LABELS.items():
        if metres := _keyword_m(block, label, caveats):
            return Radius(metres=metres, source=f"message ({words})")
        if radii_m := _commented_m(block, draft.commented, label, caveats):
            return _reconciled(radii_m, True, f"message ({words})")
    if metres := _keyword_m(block, "EXCL_VOL", caveats):
        return Radius(metres=metres, source="message (exclusion volume radius)")
    return None


def _assumed_radius(draft: ObjectDraft, caveats: list[Caveat]) -> Radius | None:
    """The larger of the type's default and the area's radius.

    CSpOC's AREA_PC is a radar area and far too small, while CNES's is the true size.
    """
    by_type_m = _BY_TYPE_M.get(draft.kind or "", 0.0)
    try:
        area_m2 = max(draft.block.optional("AREA_PC", "m**2") or 0.0, 0.0)
    except Refusal as refusal:
        caveats.append(refusal.as_caveat())
        area_m2 = 0.0
    if (metres := math.sqrt(area_m2 / math.pi)) > by_type_m:
        text = (
            f"The radius of {draft.name}, {metres:.2f} m, comes from its AREA_PC. That is often a "
            "radar area and far too small: set the radius."
        )
        caveat = Caveat("radius-from-area", text, doubt=True)
        return Radius(metres=metres, source="message (AREA_PC)", caveats=(caveat,))
    if not by_type_m:
        return None
    source = f"default for type {draft.kind}"
    text = f"The message gives no radius for {draft.name}; {by_type_m:g} m is the {source}."
    caveat = Caveat("radius-by-type", text, doubt=True)
    return Radius(metres=by_type_m, source=source, caveats=(caveat,))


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
