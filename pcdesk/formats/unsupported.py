"""Orbital data for which there is no reader. It may hold a red event, so it is never skipped."""

import math
import os
import re
from collections.abc import Iterator

from pcdesk.engine.orbit.constants import MU_M3_S2
from pcdesk.formats.recognise import PROSE
from pcdesk.formats.text import decode_head
from pcdesk.formats.unwrap.mail import is_mail

_INSTEAD = "which pcdesk does not read: ask for a CDM, an OEM or an OCM"
_DAMAGED = "but it is damaged, cut short or in a layout that pcdesk does not know"
# These have readers, so a file that comes here is one that its reader did not recognise.
_READ_SIGNS = {
    "an STK ephemeris": r"^[ \t]*BEGIN[ \t]+Ephemeris\b",
    "two-line elements (TLE)": r"\b1 [ \dA-Z]{4}\d[A-Z ] .{0,12}\d{5}\.\d{8} +[-+0]*\.\d{8} "
    r"|^2 [ \dA-Z]{4}\d +\d+\.\d{4} +\d+\.\d{4} \d{7} ",
    "mean elements (OMM)": r'MEAN_MOTION"?[ \t]*(?:[:>=]\s*"?\d|[,;\t]"?ECCENTRICITY)',
}
_SIGNS = {
    "an STK attitude file": r"^[ \t]*BEGIN[ \t]+Attitude\b",
    "an STK file with no ephemeris in it": r"\A\s*stk\.v\.\d",
    "a RINEX file": r"\A.{60}RINEX VERSION",
    "a GPS almanac (YUMA)": r"^\*+ Week +\d+ almanac",
    "an SP3 orbit": r"\A#[a-d][PV]\d{4} ",
    "a laser-ranging prediction (CPF)": r"\A[Hh]1 +CPF\b",
    "a SPICE kernel": r"\ADAF/SPK",
    "a Horizons table": r"^\$\$SOE\b",
    "a vector and covariance message (VCM)": r"VECTOR/COVARIANCE MESSAGE",
}
_CCSDS_NAMES = {
    "TDM": "tracking data message",
    "RDM": "re-entry data message",
    "APM": "attitude parameter message",
    "ACM": "attitude comprehensive message",
}
_COMPOUND_FILE_MARK = b"\xd0\xcf\x11\xe0"
_CCSDS = re.compile(r'(?:^[ \t>]*|\bid=["\']|")CCSDS_(?!CDM|OEM|OPM|AEM)([A-Z]{3})_VERS', re.M)
_QUOTED = re.compile(r"^[ \t]*(?:[>|][ \t]*)+CCSDS_[A-Z]{3}_VERS", re.M)
_KEYWORD = (
    r"(CCSDS_[A-Z]{3}_VERS|TCA|MISS_DISTANCE|RELATIVE_SPEED|COLLISION_PROBABILITY|TCA_RANGE|"
    r"MAX_PROB|MIN_RNG|OBJECT_DESIGNATOR|[XYZ]_DOT|CR_R|CT_T|CN_N|START_TIME|STOP_TIME)"
)
_FIELD = re.compile(_KEYWORD + r"""["' \t]*(?:[=:>\t]|&gt;)["' \t]*[-+.\d]""")
_CELL = re.compile(r'(?:^|[,;\t">])' + _KEYWORD + r'(?=[,;\t"<]|$)', re.M)
_LEAST_KEYWORDS = 3  # a note may well quote one or two
_ENCODED_PART = re.compile(r"^[> ]*Content-Transfer-Encoding: *(?:base64|quoted)", re.M | re.I)
_NUMBER = re.compile(r"[-+]?(?<!\d)\d+\.\d*(?:[eE][-+]?\d+)?")
_SUFFIX = re.compile(
    r"\.(tle|3le|ocm|omm|sp3|tdm)$|\.(cdm|oem|kvn)\.(?:bz2|xz|zst|7z|rar|gz)$", re.I
)


def why_unsupported(name: str, head: bytes) -> str | None:
    """What to say of a file that no reader knows, if its `head` looks like orbital data."""
    if is_mail(head):
        return "this is an e-mail, which may hold orbital data"
    if head.startswith(_COMPOUND_FILE_MARK) and name.lower().endswith(".msg"):
        return "this is an Outlook message (.msg), which pcdesk does not read: save it as .eml"
    text = decode_head(head)
    if _ENCODED_PART.search(text) and os.path.splitext(name)[1].lower() not in PROSE:
        return "this looks like an e-mail whose headers are damaged: save it again as .eml"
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
        if other[1] in ("OCM", "OMM"):
            return f"this looks like a CCSDS {other[1]}, {_DAMAGED}"
        return f"this is a CCSDS {other[1]} ({_CCSDS_NAMES.get(other[1], 'message')}), {_INSTEAD}"
    if _QUOTED.search(text):
        return "this is a message quoted in a mail: remove the marks that begin its lines"
    for what, sign in _READ_SIGNS.items():
        if re.search(sign, text, re.M):
            return f"this looks like {what}, {_DAMAGED}"
    for what, sign in _SIGNS.items():
        if re.search(sign, text, re.M):
            return f"this looks like {what}, {_INSTEAD}"
    if holds_keywords(text):
        return wrapped
    if _is_table_of_states(text):
        return f"this looks like a bare table of positions and velocities, {_INSTEAD}"
    if suffix := _SUFFIX.search(name):
        if suffix[1]:
            why = _INSTEAD if suffix[1].lower() in ("sp3", "tdm") else _DAMAGED
            return f"its name says that it is {suffix[1].upper()} data, {why}"
        return "its name says that it is packed orbital data: unpack it first"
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
