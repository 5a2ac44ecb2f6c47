"""What stays the same in the name of an ephemeris file, from one update to the next."""

import functools
import re

STAMP = "…"
_DATE_OR_SERIAL = re.compile(
    r"\d{4}[-_]\d\d[-_]\d\d(?:[T_ -]\d\d[-:_]?\d\d(?:[-:_]?\d\d)?)?|\d{6,}(?:T\d+)?"
)
_RANDOM = re.compile(
    r"[0-9a-f]{8}(?:[-_][0-9a-f]{4}){3}[-_][0-9a-f]{12}"  # a UUID
    r"|(?<![a-z0-9])(?:[0-9a-f]{8,}|(?=[a-f]*\d)[0-9a-f]{6,}"  # a hash
    r"|(?=\d*(?:[a-z]+\d+){4})[a-z0-9]{12,})(?![a-z0-9])",  # letters and digits in a jumble
    re.I,
)
_CALENDAR_WORD = re.compile(
    r"(?<![a-z])(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t|tember)?|oct(?:ober)?|(?:nov|dec)(?:ember)?|(?:mon|fri|sun)(?:day)?|tue(?:sday)?"
    r"|wed(?:nesday)?|thu(?:rsday)?|sat(?:urday)?|[ap]m|(?<=\d)(?:st|nd|rd|th))(?![a-z])",
    re.I,
)
_STAMPS = re.compile(rf"{STAMP}(?:[-_.,:/+ T]*{STAMP})*Z?")
_TRIAL = re.compile(
    r"trial|special|burn|man(?:oeuv|euv)|option|candidate|what.?if|scenario|variant"
    r"|(?<![a-z])(?:cam|cola|rmm|man|mnvr|dv|opt|alt|case|test)(?![a-z])",
    re.I,
)


def without_dates(name: str) -> str:
    """The name as labels show it. Databases hold choices of series by these labels."""
    return _DATE_OR_SERIAL.sub(STAMP, name)


@functools.lru_cache(maxsize=4096)
def family(name: str) -> str:
    """The name without its dates, counters, hashes and UUIDs.

    A trial burn keeps its short numbers, which tell its options apart and count no updates.
    """
    name = _RANDOM.sub(lambda match: match[0] if _TRIAL.search(match[0]) else STAMP, name[:300])
    if _TRIAL.search(name):
        return _STAMPS.sub(STAMP, without_dates(name))
    return _STAMPS.sub(STAMP, re.sub(r"\d+", STAMP, _CALENDAR_WORD.sub(STAMP, name)))
