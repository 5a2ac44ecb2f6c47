"""Turns a draft into a Message, with every check that does not depend on the syntax."""

import hashlib
import math
import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from operator import itemgetter

from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.engine.conjunction import Conjunction
from pcdesk.formats.cdm.bodies import read_conjunction
from pcdesk.formats.cdm.draft import Draft, ObjectDraft, comment_values
from pcdesk.formats.cdm.keywords import RELATIVE_KEYS, VERSION
from pcdesk.formats.cdm.radius import read_radii
from pcdesk.formats.conventions import STATE_KEYS, plain_designator
from pcdesk.formats.errors import Refusal, quoted
from pcdesk.formats.message import Message, MessageSection, Radius, SpaceObject
from pcdesk.formats.syntax.fields import Block

_FLAGS = {"YES": True, "Y": True, "TRUE": True, "NO": False, "N": False, "FALSE": False}
_TYPES = {"R/B": "ROCKET BODY", "DEB": "DEBRIS", "TBA": "UNKNOWN"}
_SECONDS = re.compile(r":\d\d:\d\d")
# TIME_LASTOB is left out: CSpOC gives it as a window that moves with the creation date.
_FIT_KEYS = ("OBS_USED", "WEIGHTED_RMS", "OBS_AVAILABLE", "ACTUAL_OD_SPAN", "CD_AREA_OVER_MASS")


def build(draft: Draft, encoding_caveats: tuple[Caveat, ...]) -> Message:
    draft.gather_header()
    header, caveats = draft.header, draft.caveats
    if encoding_caveats and not draft.raw.isascii():  # a guess cannot have changed plain ASCII
        caveats += encoding_caveats
    tca, created = read_times(header)
    blocks = object_blocks(draft)
    objects = [identified(block, caveats) for block in blocks]
    miss_m = _reported(header, "MISS_DISTANCE", "m", math.inf, caveats)
    conjunction = None
    if "X" in blocks[0].values or "MIN_RNG" not in header.values:  # a summary row has no states
        _check_completeness(header, blocks, caveats)
        conjunction = read_conjunction(objects, tca, caveats)
        _check_tca(header, caveats)
        if miss_m is not None:
            _check_miss(conjunction, miss_m, caveats)
    combined_radius, own_radii = read_radii(header, objects, caveats)
    primary, secondary = map(_space_object, objects, own_radii)
    digest = digest_of([header, *blocks])
    return Message(
        message_id=header.values.get("MESSAGE_ID") or digest[:12],
        originator=originator(header),
        created=created,
        tca=tca,
        primary=primary,
        secondary=secondary,
        conjunction=conjunction,
        combined_radius=combined_radius,
        pc_reported=reported_pc(header, caveats),
        pc_method_reported=header.stated("COLLISION_PROBABILITY_METHOD"),
        miss_reported_m=miss_m,
        speed_reported_mps=_reported(header, "RELATIVE_SPEED", "m/s", math.inf, caveats),
        section=_section(header),
        caveats=distinct(caveats),
        raw=draft.raw,
        digest=digest,
    )


def originator(header: Block) -> str:
    return header.values.get("ORIGINATOR") or "UNKNOWN"


def reported_pc(header: Block, caveats: list[Caveat]) -> float | None:
    return _reported(header, "COLLISION_PROBABILITY", "", 1.0, caveats)


def read_times(header: Block) -> tuple[float, float]:
    system = header.stated("TIME_SYSTEM") or "UTC"
    if system.upper() != "UTC":
        raise header.refusal("TIME_SYSTEM", f"TIME_SYSTEM is {quoted(system)}; a CDM is in UTC")
    return header.time("TCA"), header.time("CREATION_DATE")


def object_blocks(draft: Draft) -> list[Block]:
    for number in (1, 2):
        if number not in draft.objects:
            last = [draft.header, *draft.objects.values()][-1]
            raise Refusal(last.last_line, f"the message ends without OBJECT{number}")
    return [draft.objects[1], draft.objects[2]]


def identified(block: Block, caveats: list[Caveat]) -> ObjectDraft:
    name = block.stated("OBJECT_NAME")
    designator = block.stated("OBJECT_DESIGNATOR")
    if designator is None:
        designator = block.stated("INTERNATIONAL_DESIGNATOR") or name
        if designator is None:
            raise block.refusal("OBJECT", f"OBJECT_DESIGNATOR is missing from {block.title}")
        text = f"{block.title} has no OBJECT_DESIGNATOR; {designator} stands for it."
        caveats.append(Caveat("designator-missing", text))
    designator = plain_designator(designator)
    kind = block.stated("OBJECT_TYPE")
    if kind is not None:
        kind = kind.upper().replace("_", " ")
        kind = _TYPES.get(kind, kind)
    return ObjectDraft(block, comment_values(block.comments), designator, name or designator, kind)


def _space_object(draft: ObjectDraft, radius: Radius | None) -> SpaceObject:
    block = draft.block
    return SpaceObject(
        designator=draft.designator,
        name=draft.name,
        object_type=draft.kind,
        maneuverable=_FLAGS.get(block.values.get("MANEUVERABLE", "").upper()),
        ephemeris_name=block.stated("EPHEMERIS_NAME"),
        radius=radius,
        placeholder_cov=draft.placeholder_cov,
        orbit_key=orbit_key(block, draft.designator),
        section=_section(block),
    )


def _section(block: Block) -> MessageSection:
    return MessageSection(values=block.values, units=block.units, comments=tuple(block.comments))


def _reported(
    header: Block, key: str, unit: str, most: float, caveats: list[Caveat]
) -> float | None:
    """Reads one of the provider's own results. A bad one leaves the message usable."""
    try:
        value = header.optional(key, unit)
    except Refusal as refusal:
        if "MIN_RNG" in header.values:  # a summary has nothing else to show
            raise
        caveats.append(refusal.as_caveat())
        return None
    if value is not None and not 0 <= value <= most:
        caveats.append(header.refusal(key, f"{key} is {value:g}, which is impossible").as_caveat())
        return None
    return value


def _check_completeness(header: Block, blocks: list[Block], caveats: list[Caveat]) -> None:
    absent = [key for key in (VERSION, "ORIGINATOR", "MESSAGE_ID") if not header.values.get(key)]
    for key in ("INTERNATIONAL_DESIGNATOR", "MANEUVERABLE"):
        if key not in blocks[0].values or key not in blocks[1].values:
            absent.append(key)
    if absent:
        text = f"The message leaves out {', '.join(absent)}, which the standard requires."
        caveats.append(Caveat("keywords-missing", text))
    version = header.values.get(VERSION)
    if version and version.partition(".")[0] not in ("1", "2"):
        text = f"CDM version {quoted(version)} is not known; it was read as 2.0."
        caveats.append(Caveat("version-unknown", text))
    if "m" in map(header.units.get, RELATIVE_KEYS[3:]):
        text = "The relative velocity is labelled [m]; the states are used instead."
        caveats.append(Caveat("relative-velocity-mislabelled", text))


def _check_tca(header: Block, caveats: list[Caveat]) -> None:
    if not _SECONDS.search(header.values["TCA"]):
        text = (
            f"TCA is {quoted(header.values['TCA'])}, which has lost its seconds. The states belong "
            "to a time up to a minute away, so a burn or an orbit made from them can be hundreds "
            "of kilometres off. Get the message in full."
        )
        caveats.append(Caveat("tca-rounded", text, doubt=True))


def _check_miss(conjunction: Conjunction, stated_m: float, caveats: list[Caveat]) -> None:
    x, y, z, vx, vy, vz = (conjunction.secondary.state - conjunction.primary.state).tolist()
    distance_m, speed_mps = math.hypot(x, y, z), math.hypot(vx, vy, vz)
    # TCA is rounded to a millisecond, so the stated miss may be the one at the true minimum.
    along_m = abs(x * vx + y * vy + z * vz) / speed_mps if speed_mps else 0.0
    nearer_m = max(along_m - 1e-3 * speed_mps, 0.0)
    least_m = math.sqrt(max(distance_m**2 - along_m**2, 0.0) + nearer_m**2)
    slack_m = 2.0 + 0.01 * stated_m
    if not least_m - slack_m <= stated_m <= distance_m + slack_m:
        text = (
            f"The message states a miss distance of {stated_m:,.0f} m, but its states are "
            f"{distance_m:,.0f} m apart. The states are used."
        )
        caveats.append(Caveat("miss-distance-disagrees", text, doubt=True))


def orbit_key(block: Block, designator: str) -> str:
    """Identifies an orbit determination by its statistics and its position variances.

    The state counts only without statistics, since it moves when the other object moves the TCA.
    """
    get = block.values.get
    has_fit = block.stated("OBS_USED") and block.stated("WEIGHTED_RMS")
    parts = [designator, block.stated("EPHEMERIS_NAME") or ""]
    parts += filter(None, map(get, _FIT_KEYS if has_fit else STATE_KEYS))
    for variance in filter(None, map(get, ("CR_R", "CT_T", "CN_N"))):
        try:
            parts.append(f"{float(variance):.2e}")
        except ValueError:
            parts.append(variance)
    return "|".join(parts)


def digest_of(blocks: list[Block]) -> str:
    """Hashes the fields whatever their order, and the comments whatever their spacing.

    Users' databases store this value, so a message must give the same one for ever.
    """
    parts = []
    for block in blocks:
        units = block.units
        in_order, keys, unit_texts = _sorted_keys(
            *map(tuple, (block.values, units, units.values()))
        )
        words = "\0".join(sorted(block.comments)).replace("=", " = ").split()
        values = "\0".join(in_order(block.values))
        parts += [keys, " ".join(values.split()), " ".join(words), unit_texts]
    return hashlib.sha256("\1".join(parts).encode(errors="replace")).hexdigest()


@lru_cache(maxsize=32)  # a provider's messages repeat their keywords and units
def _sorted_keys(
    keys: tuple[str, ...], keys_with_units: tuple[str, ...], units: tuple[str, ...]
) -> tuple[Callable[[dict[str, str]], Iterable[str]], str, str]:
    """What takes a block's values in the order of their keywords; the keywords; and the units."""
    ordered, unit_of = sorted(keys), dict(zip(keys_with_units, units, strict=True))
    in_order = itemgetter(*ordered) if len(keys) > 1 else dict.values
    return in_order, "\0".join(ordered), "\0".join(unit_of.get(key, "") for key in ordered)
