"""The lines that open an OEM, an OPM or an OCM."""

from collections.abc import Iterable

from pcdesk.engine.caveat import Caveat
from pcdesk.engine.orbit.time import format_time, now
from pcdesk.formats.syntax.kvn_lines import ORIGINATOR, keyword_line
from pcdesk.formats.writing.plain_text import ascii_name
from pcdesk.formats.writing.strict_kvn import comment_lines, text_line


def caveat_comments(caveats: Iterable[Caveat]) -> list[str]:
    return [f"Doubt: {caveat.text}" if caveat.doubt else caveat.text for caveat in caveats]


def orbit_header(
    kind: str, version: str, comments: Iterable[str], created: float | None, originator: str
) -> list[str]:
    return [
        keyword_line(f"CCSDS_{kind}_VERS", version),
        *comment_lines(comments),
        keyword_line("CREATION_DATE", format_time(now() if created is None else created)),
        text_line("ORIGINATOR", originator or ORIGINATOR),
    ]


def orbit_metadata(name: str, designator: str, frame: str) -> list[str]:
    return [
        text_line("OBJECT_NAME", ascii_name(name, designator)),
        text_line("OBJECT_ID", designator),
        keyword_line("CENTER_NAME", "EARTH"),
        keyword_line("REF_FRAME", frame),
        keyword_line("TIME_SYSTEM", "UTC"),
    ]
