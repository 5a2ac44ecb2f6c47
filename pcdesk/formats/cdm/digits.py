"""How finely the states and covariances of a CDM were printed, judged from their texts.

A number's own text does not say. "7000" may have lost its zeros to a writer that drops them, and
"2.934000E+11" may have been padded after it was rounded. So its neighbours are asked too.
"""

import re
from collections.abc import Mapping, Sequence
from operator import itemgetter
from typing import NamedTuple

from pcdesk.engine.conjunction import Conjunction
from pcdesk.formats.cdm.bodies import covariance_keys, read_conjunction
from pcdesk.formats.cdm.draft import ObjectDraft
from pcdesk.formats.cdm.keywords import COV_KEYS
from pcdesk.formats.conventions import STATE_KEYS, TRIANGLE
from pcdesk.formats.message import Message, SpaceObject
from pcdesk.formats.syntax.fields import Block
from pcdesk.formats.syntax.memo import Memo

_TELLING_DIGITS = 5  # a number with this many is no round figure, so it ends where it was cut
_COV_TEXTS = itemgetter(*COV_KEYS)
_POSITION_CROSS_TERMS = [TRIANGLE.index(pair) for pair in ((1, 0), (2, 0), (2, 1))]
_PADDED = re.compile(r"000(?:[ed]|$)", re.I)


class Rounded(NamedTuple):
    """A number of a message, which may be wrong by half of `step`."""

    owner: int  # 0 for the primary, 1 for the secondary
    key: str
    axes: tuple[int, ...]  # one index into the state, or two into the covariance
    step: float  # in SI


class _Printed(NamedTuple):
    """Places are powers of ten. A zero has no digits."""

    digits: int  # from the first to the last that is not 0
    last: int  # the place of that last one
    shown: int  # the place of the last character
    scientific: bool
    fixed: bool  # its writer evidently prints a set number of digits


def coarsest_steps(message: Message) -> tuple[float, float, float]:
    """Quick upper limits of the steps: of positions in m, of velocities in m/s, and of covariance
    terms as a share of their size or of 1, whichever is more."""
    first, second = message.primary.section.values, message.secondary.section.values
    places = [max(_last_place(first[key]), _last_place(second[key])) for key in STATE_KEYS]
    share = max(_covariance_share(first), _covariance_share(second))
    return 1e3 * _power(max(places[:3])), 1e3 * _power(max(places[3:])), share


def rounded_numbers(message: Message) -> list[Rounded]:
    """Every term of the states and covariances that is not evidently exact."""
    blocks = [_block(message.primary), _block(message.secondary)]
    states = [[_PRINTED[block.values[key]] for key in STATE_KEYS] for block in blocks]
    numbers = []
    for owner, (block, state) in enumerate(zip(blocks, states, strict=True)):
        steps = _steps((state[:3], state[3:]), states[0] + states[1])
        for axis, (key, step_km) in enumerate(zip(STATE_KEYS, steps, strict=True)):
            numbers.append(Rounded(owner, key, (axis,), 1e3 * step_km))
        if keys := covariance_keys(block)[1]:
            steps = _covariance_steps([_PRINTED[block.values[key]] for key in keys])
            for key, axes, step in zip(keys, TRIANGLE, steps, strict=False):
                numbers.append(Rounded(owner, key, axes, step))
    return [number for number in numbers if number.step]


def moved(message: Message, half_steps: Mapping[Rounded, float]) -> Conjunction:
    """The message's conjunction, with numbers moved by so many half steps. Raises Refusal."""
    objects = [
        ObjectDraft(_block(each), {}, each.designator, each.name)
        for each in (message.primary, message.secondary)
    ]
    for number, count in half_steps.items():
        block = objects[number.owner].block
        step = number.step / 1e3 if number.key in STATE_KEYS else number.step
        value = float(block.values[number.key].lower().replace("d", "e"))
        block.values[number.key] = repr(value + 0.5 * count * step)
    return read_conjunction(objects, message.tca, [])


def _block(space_object: SpaceObject) -> Block:
    return Block.of_row(space_object.name, 1, dict(space_object.section.values))


def _covariance_steps(terms: list[_Printed]) -> list[float]:
    if sum(not terms[index].digits for index in _POSITION_CROSS_TERMS) >= 2:
        # No orbit fit gives such a matrix. It was typed, so its round figures are meant.
        return [_shown_step(term) if term.fixed else 0.0 for term in terms]
    return _steps((terms[:6], terms[6:]), terms)


def _steps(groups: Sequence[list[_Printed]], everything: list[_Printed]) -> list[float]:
    """Each group is judged by its finest member. Where zeros show that the numbers were made up
    on the axes, a whole group may be round figures, so all groups are judged together."""
    made_up = sum(not number.digits for number in everything) >= 2
    steps = []
    for group in groups:
        neighbours = [number for number in (everything if made_up else group) if number.digits]
        digits = max((number.digits for number in neighbours), default=0)
        finest = min((number.last for number in neighbours), default=0)
        for number in group:
            if (made_up and number.fixed) or (number.scientific and not number.digits):
                steps.append(_shown_step(number))
                continue
            # The writer kept either so many decimals or so many digits; the coarser is taken.
            place = max(finest, number.last + number.digits - digits) if number.digits else finest
            if number.fixed or (number.digits >= _TELLING_DIGITS and not made_up):
                place = max(place, number.shown)
            steps.append(_power(place))
    return steps


def _shown_step(number: _Printed) -> float:
    return 0.0 if number.scientific and not number.digits else _power(number.shown)


def _printed(text: str) -> _Printed:
    mantissa, _, exponent = text.lower().replace("d", "e").partition("e")
    whole, _, decimals = mantissa.lstrip("+-").partition(".")
    figures = (whole + decimals).lstrip("0")
    digits = len(figures.rstrip("0"))
    shown = (int(max(min(float(exponent), 999), -999)) if exponent else 0) - len(decimals)
    fixed = bool(decimals) if exponent else len(decimals) > 1 and decimals[-1] == "0"
    return _Printed(digits, shown + len(figures) - digits, shown, bool(exponent), fixed)


_PRINTED = Memo(_printed)


def _last_place(text: str) -> int:
    """The place of the last digit that counts, or a higher one. Zeros count if they are all
    of the decimals, as in a state that was made up."""
    decimals, _, exponent = text.partition(".")[2].partition("e")
    if (kept := decimals.rstrip("0")).isdecimal() and len(exponent) < 5:
        return int(exponent or 0) - len(kept)
    number = _PRINTED[text]
    return number.shown if number.fixed else number.last if number.digits else 9


def _covariance_share(values: Mapping[str, str]) -> float:
    try:
        texts = _COV_TEXTS(values)
    except KeyError:
        return 1.0
    if _PADDED.search(values["CT_T"]):
        return 1.0
    # Of a number's characters, three may stand before its decimals and four in its exponent.
    decimals = min([len(text) - (7 if text[-4:-3] > "9" else 3) for text in texts])
    return 10.0 ** -min(max(decimals, 0), 60)


def _power(place: int) -> float:
    return 10.0 ** min(place, 60)
