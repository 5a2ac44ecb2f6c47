"""The outcome of one check of a message's data. Importing this compiles nothing."""

import math
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from pcdesk.desk.policy.texts import number_text


class Weight(Enum):
    """What a failed check says about the Pc."""

    REVIEW = auto()  # nothing: NASA asks for a look, and the data stays fit to act on
    SIZE = auto()  # the covariance may be of the wrong size, so the scaled Pc bounds the risk
    GRAVE = auto()  # the Pc cannot be trusted


class Check(NamedTuple):
    name: str
    value: str
    limit: str
    passed: bool | None  # None if the message does not say
    weight: Weight | None = Weight.REVIEW  # None if a failure needs no caveat of its own

    @property
    def words(self) -> str:
        """The failure, as it reads inside a sentence."""
        return f"{self.name[0].lower()}{self.name[1:]} is {self.value} (should be {self.limit})"


@lru_cache(maxsize=256)  # many messages leave out the same values, or repeat them
def within(
    name: str,
    value: float | None,
    limits: tuple[float, float],
    unit: str = "",
    at_worst: Weight = Weight.REVIEW,
) -> Check:
    """A check can be grave only when it fails by twice its limit."""
    low, high = limits
    if low > -math.inf:
        limit = f"{low:g} to {high:.3g}" if high < math.inf else f"at least {low:g}"
    else:
        limit = f"at most {high:.3g}"
    if value is None:
        return Check(name, "not given", limit + unit, None)
    narrow = at_worst is Weight.GRAVE and low / 2 < value < 2 * high
    weight = Weight.SIZE if narrow else at_worst
    text = number_text(value + 0.0)  # the cache takes -0 for 0, so both must read alike
    return Check(name, text + unit, limit + unit, low <= value <= high, weight)
