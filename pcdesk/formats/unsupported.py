"""Orbital data for which there is no reader. It may hold a red event, so it is never skipped."""

import email
import math
import os
import re
from collections.abc import Iterator

from pcdesk.engine.orbit.constants import MU_M3_S2
from pcdesk.formats.recognise import ARCHIVE_MARKS, PROSE, recognise
from pcdesk.formats.text import decode_head

_INSTEAD = "which pcdesk does not read: ask for a CDM or an OEM"
_SIGNS = {
    "an STK file": r"\A\s*stk\.v\.\d|^[ \t]*BEGIN[ \t]+Ephemeris\b",
    "two-line elements (TLE)": r"\b1 [ \dA-Z]{4}\d[A-Z ] .{0,12}\d{5}\.\d{8} +[-+0]*\.\d{8} ",
    "an SP3 orbit": r"\A#[a-d][PV]\d{4} ",
    "a laser-ranging prediction (CPF)": r"\A[Hh]1 +CPF\b",
    "a SPICE kernel": r"\ADAF/SPK",
    "a Horizons table": r"^\$\$SOE\b",
    "a vector and covariance message (VCM)": r"VECTOR/COVARIANCE MESSAGE",
    "mean elements (OMM)": r'MEAN_MOTION"?[ \t]*(?:[:>=]\s*"?\d|[,;\t]"?ECCENTRICITY)',
}
_CCSDS = re.compile(r'(?:^[ \t]*|\bid=["\']|")CCSDS_(?!CDM|OEM|OPM|AEM)([A-Z]{3})_VERS', re.M)
_QUOTED = re.compile(r"^[ \t]*(?:[>|][ \t]*)+CCSDS_[A-Z]{3}_VERS", re.M)
_KEYWORD = (
    r"(CCSDS_[A-Z]{3}_VERS|TCA|MISS_DISTANCE|RELATIVE_SPEED|COLLISION_PROBABILITY|TCA_RANGE|"
    r"MAX_PROB|MIN_RNG|OBJECT_DESIGNATOR|[XYZ]_DOT|CR_R|CT_T|CN_N|START_TIME|STOP_TIME)"
)
_FIELD = re.compile(_KEYWORD + r"""["' \t]*(?:[=:>\t]|&gt;)["' \t]*[-+.\d]""")
_CELL = re.compile(r'(?:^|[,;\t">])' + _KEYWORD + r'(?=[,;\t"<]|$)', re.M)
_LEAST_KEYWORDS = 3  # a note may well quote one or two
_MAIL = re.compile(r"^(?:MIME-Version|Content-Transfer-Encoding):", re.M | re.I)
_NUMBER = re.compile(r"[-+]?(?<!\d)\d+\.\d*(?:[eE][-+]?\d+)?")
_SUFFIX = re.compile(r"\.(tle|3le|ocm|omm|sp3)$|\.(cdm|oem|kvn)\.(?:bz2|xz|zst|7z|rar|gz)$", re.I)


def why_unsupported(name: str, head: bytes, *, cut: bool = False) -> str | None:
    """What to say of a file that no reader knows, if its `head` looks like orbital data.

    With `cut`, the file goes on beyond its head.
    """
    text = decode_head(head)
    if _MAIL.search(text) and (cause := _in_mail(head, cut)):
        return cause
    return _in_text(name, text)


def holds_keywords(text: str) -> bool:
    """Whether the text has the fields of a message, in whatever wrapping."""
    return len({*_FIELD.findall(text), *_CELL.findall(text)}) >= _LEAST_KEYWORDS


def _in_text(name: str, text: str) -> str | None:
    text = text.replace("\0", "")  # a binary file may hold text in UTF-16
    wrapped = "this holds orbital data in a layout that pcdesk does not read: use the original file"
    if os.path.splitext(name)[1].lower() in PROSE:  # a manual may quote a part of a message
        return wrapped if _FIELD.findall(text).count("CN_N") >= 2 else None
    if other := _CCSDS.search(text):
        return f"this is a CCSDS {other[1]}, {_INSTEAD}"
    if _QUOTED.search(text):
        return "this is a message quoted in a mail: remove the marks that begin its lines"
    for what, sign in _SIGNS.items():
        if re.search(sign, text, re.M):
            return f"this looks like {what}, {_INSTEAD}"
    if holds_keywords(text):
        return wrapped
    if _is_table_of_states(text):
        return f"this looks like a bare table of positions and velocities, {_INSTEAD}"
    if suffix := _SUFFIX.search(name):
        if suffix[1]:
            return f"its name says that it is {suffix[1].upper()} data, {_INSTEAD}"
        return "its name says that it is packed orbital data: unpack it first"
    return None


def _in_mail(head: bytes, cut: bool) -> str | None:
    try:
        parts = [part for part in email.message_from_bytes(head).walk() if not part.is_multipart()]
    except RecursionError:
        return None
    for part in parts:
        name, data = part.get_filename() or "part.txt", part.get_payload(decode=True)
        if isinstance(data, bytes) and data.strip():
            text = decode_head(data)
            if recognise(name, text)[0] != "unknown" or _in_text(name, text):
                return "this is an e-mail with orbital data in it: save that as a file of its own"
            cut = cut or data.startswith(ARCHIVE_MARKS)
    if cut:
        return "this is an e-mail whose attachments may be orbital data: save them as files"
    return None


def _is_table_of_states(text: str) -> bool:
    """Whether three lines hold an Earth orbit's state in the same columns."""
    columns = [column for line in text.splitlines()[:200] for column in _state_columns(line)]
    return any(columns.count(column) >= 3 for column in set(columns))


def _state_columns(line: str) -> Iterator[int]:
    numbers = [float(number) for number in _NUMBER.findall(line[:1000])]
    for column in range(min(len(numbers) - 5, 4)):
        position, velocity = numbers[column : column + 3], numbers[column + 3 : column + 6]
        for unit_m in (1.0, 1e3):
            radius_m, speed_mps = unit_m * math.hypot(*position), unit_m * math.hypot(*velocity)
            # The second ratio is 1 on a circle, and 2 at the speed of escape.
            if 6.4e6 < radius_m < 5e8 and 0.2 < speed_mps * speed_mps * radius_m / MU_M3_S2 < 2:
                yield column
