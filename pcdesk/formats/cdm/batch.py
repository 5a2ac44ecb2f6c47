"""The outlines of many ordinary KVN messages at once, for a large import.

An import shows no caveats, so none are made here, and the frames of all the messages are converted
together. A file that is not ordinary, or has any fault, is left to `read.py`.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit import frames
from pcdesk.engine.progress import right_of_way
from pcdesk.formats import conventions
from pcdesk.formats.cdm import bodies, build, kvn
from pcdesk.formats.cdm.draft import Draft, ObjectDraft
from pcdesk.formats.cdm.keywords import COV_KEYS, COV_UNITS, VERSION
from pcdesk.formats.cdm.radius import read_radii
from pcdesk.formats.errors import Refusal
from pcdesk.formats.limits import HEAD_CHARS
from pcdesk.formats.message import MessageNumbers, ObjectNumbers, Outline
from pcdesk.formats.syntax import signs
from pcdesk.formats.syntax.fields import Block
from pcdesk.formats.text import decode
from pcdesk.formats.unwrap.quotes import unquoted

_START = VERSION.encode()


class _Ordinary(NamedTuple):
    """It has both states in one frame, and two whole and real covariances in RTN."""

    header: Block
    objects: list[ObjectDraft]
    tca: float
    created: float
    frame: str
    numbers: list[list[float]]  # each object's state in km, and then its covariance's 21 terms


def outlines(files: Sequence[bytes]) -> dict[int, Outline]:
    """By the files' places, for those that hold one ordinary message."""
    # Each step is taken for all files in turn, which keeps its code in the processor's cache.
    drafts = list(map(_sole_draft, files))
    by_frame: defaultdict[str, dict[int, _Ordinary]] = defaultdict(dict)
    for place, draft in enumerate(drafts):
        if draft is not None and (message := _ordinary(draft)) is not None:
            by_frame[message.frame][place] = message
    found = {}
    for frame, messages in by_frame.items():
        try:
            conjunctions = _conjunctions(frame, list(messages.values()))
        except UnusableValue:  # a state is no orbit, and `read.py` will find out whose
            continue
        for (place, message), conjunction in zip(messages.items(), conjunctions, strict=True):
            found[place] = _outline(message, conjunction)
    return found


def _sole_draft(data: bytes) -> Draft | None:
    right_of_way.give()
    text = decode(data)[0] if data.startswith(_START) else ""
    if not signs.VERSION.match(text, 0, HEAD_CHARS) or unquoted(text) != text:
        return None
    try:
        first, *others = kvn.drafts(text)
    except Refusal:
        return None
    return first if isinstance(first, Draft) and not others else None


def _ordinary(draft: Draft) -> _Ordinary | None:
    right_of_way.give()
    try:
        draft.gather_header()
        tca, created = build.read_times(draft.header)
        blocks, numbers = build.object_blocks(draft), []
        first, second = [conventions.read_frame(block, "REF_FRAME") for block in blocks]
        if first != second or "MIN_RNG" in draft.header.values:
            return None
        for block in blocks:
            conventions.check_centre(block, "ORBIT_CENTER")
            triangle = block.numbers(COV_KEYS, COV_UNITS)
            if not bodies.is_whole_and_real(triangle):
                return None
            numbers.append(conventions.read_state_km(block) + triangle)
        objects = [build.identified(block, []) for block in blocks]
    except Refusal:
        return None
    return _Ordinary(draft.header, objects, tca, created, first, numbers)


def _conjunctions(frame: str, messages: list[_Ordinary]) -> list[Conjunction]:
    numbers = np.array([message.numbers for message in messages])
    tcas = np.array([[message.tca] for message in messages])
    states = frames.states_to_inertial(frame, tcas, numbers[..., :6] * 1e3).reshape(-1, 6)
    # The axes are taken one state at a time, which gives the last digits that `bodies.py` gets.
    from_rtn = frames.both_blocks(np.array(list(map(frames.rtn_axes, states))).swapaxes(1, 2))
    in_rtn = conventions.square(numbers[..., 6:].reshape(-1, 21))
    covs = conventions.converted_covariance(from_rtn, in_rtn)
    drags = [bodies.drag_error_rtn(each, []) for message in messages for each in message.objects]
    both = [
        Body(state=state, cov=cov, drag_error=from_rtn[n].dot(drag) if drag else None)
        for n, (state, cov, drag) in enumerate(zip(states, covs, drags, strict=True))
    ]
    return [
        Conjunction(tca=message.tca, primary=primary, secondary=secondary)
        for message, primary, secondary in zip(messages, both[::2], both[1::2], strict=True)
    ]


def _outline(message: _Ordinary, conjunction: Conjunction) -> Outline:
    right_of_way.give()
    header, objects = message.header, message.objects
    first, second = objects[0].block, objects[1].block
    combined_radius, own_radii = read_radii(header, objects, [])
    primary, secondary = [
        ObjectNumbers(
            designator=each.designator,
            name=each.name,
            radius=radius,
            orbit_key=build.orbit_key(each.block, each.designator),
        )
        for each, radius in zip(objects, own_radii, strict=True)
    ]
    numbers = MessageNumbers(
        originator=build.originator(header),
        created=message.created,
        tca=message.tca,
        primary=primary,
        secondary=secondary,
        conjunction=conjunction,
        combined_radius=combined_radius,
        pc_reported=build.reported_pc(header, []),
    )
    key = "INTERNATIONAL_DESIGNATOR"
    return Outline(
        numbers,
        build.digest_of([header, first, second]),
        (first.stated("EPHEMERIS_NAME"), second.stated("EPHEMERIS_NAME")),
        (first.values.get(key, ""), second.values.get(key, "")),
    )
