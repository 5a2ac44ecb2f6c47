"""The file name under which 19 SDS takes an ephemeris for a special screening."""

import re

from pcdesk.engine.errors import require
from pcdesk.engine.orbit.time import to_datetime
from pcdesk.formats.writing.plain_text import ascii_name

_LONGEST_FIELD = 40


def special_name(number: str, name: str, start: float, free: str) -> str:
    """Raises UnusableValue unless `number` is a catalogue number."""
    require(
        number.isascii() and number.isdecimal(),
        f"19 SDS's file name needs the satellite's catalogue number, and it is known only as "
        f"{number}. Give --catalogue-number.",
    )
    when = to_datetime(round(start, 3) + 1e-4).strftime("%j%H%M")
    safe_name = _field(ascii_name(name, number)) or number
    return f"MEME_{number}_{safe_name}_{when}_Special_{_field(free)}_UNCLASSIFIED.txt"


def _field(text: str) -> str:
    """Underscores divide the fields, and file systems agree only on letters, digits and hyphens."""
    return re.sub("[^A-Za-z0-9]+", "-", text)[:_LONGEST_FIELD].strip("-")
