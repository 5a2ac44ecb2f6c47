"""OEMs in KVN.

This reader goes line by line and knows the whole format. In a long file it hands each run of plain
records to a compiled scanner, which stops at anything else, so errors are always found here.
"""

import re
from itertools import compress
from typing import TYPE_CHECKING

from pcdesk.engine.caveat import Caveat
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.formats.errors import Refusal, quoted
from pcdesk.formats.limits import HEAD_CHARS
from pcdesk.formats.oem import edges
from pcdesk.formats.oem.build import build
from pcdesk.formats.oem.draft import FRAME, OWN_FRAME, STATE, SegmentDraft, frame_code
from pcdesk.formats.syntax.fields import Block, read_numbers, read_time
from pcdesk.formats.syntax.kvn_lines import comment, keyword, split_line

if TYPE_CHECKING:
    from pcdesk.formats.oem.scan import Scanner

# In a shorter file, loading the compiled scanner takes longer than it saves.
SCAN_FROM_CHARS = 1 << 19
_VERSION = re.compile(r"^[ \t]*+CCSDS_OEM_VERS[ \t]*=", re.M | re.I)


def parse(text: str, scan_from_chars: int = SCAN_FROM_CHARS) -> Ephemeris:
    return _Reader(text, scan=len(text) >= scan_from_chars).ephemeris()


def scanner_of(text: str) -> "Scanner":
    from pcdesk.formats.oem.scan import Scanner  # it loads numba

    return Scanner(text)


class _Reader:
    def __init__(self, text: str, *, scan: bool) -> None:
        self._text, self._scanner = text, scanner_of(text) if scan else None
        self._at = 0  # the position in the text
        self._line = 0  # the last one that was read
        self._end = len(text)  # where a signature begins, if there is one
        self._caveats: list[Caveat] = []

    def ephemeris(self) -> Ephemeris:
        self._skip_title()
        header = Block("the header", 1)
        drafts = []
        more = self._keywords(header, "META_START")
        while more:
            meta = Block("the metadata", self._line)
            if not self._keywords(meta, "META_STOP"):
                raise Refusal(self._line, "the file ends before META_STOP: it is cut short")
            drafts.append(SegmentDraft(meta))
            more = self._data(drafts[-1])
        if drafts:
            self._check_ending(drafts[-1])
        return build(header, drafts, self._caveats)

    def _skip_title(self) -> None:
        """Pass over the lines above the version, up to any that could belong to the message."""
        version = _VERSION.search(self._text, 0, HEAD_CHARS)
        title = self._text[: version.start()] if version else ""
        for line in title.split("\n")[:-1]:
            key = keyword(line.partition("=")[0]) if "=" in line else None
            if key in ("CREATION_DATE", "ORIGINATOR") or not edges.is_prose(line):
                return
            self._at, self._line = self._at + len(line) + 1, self._line + 1
            if line.strip() and comment(line) is None and not self._caveats:
                self._caveats.append(edges.left_out("above", self._line, line.strip()))

    def _is_signature(self, line: str) -> bool:
        """Whether this line and all below it are prose, and not a keyword that was cut short."""
        if re.match(r"[-+]?\.?\d", line) or len(self._text) - self._at > HEAD_CHARS:
            return False
        if any(key.startswith(line.upper()) for key in ("META_START", "COVARIANCE_START")):
            return False
        return edges.is_prose(f"{line}\n{self._text[self._at :]}")

    def _next(self) -> str | None:
        """The next line that is not blank or a comment."""
        while self._at < len(self._text):
            start = self._at
            self._at = self._text.find("\n", start) + 1 or len(self._text)
            self._line += 1
            line = self._text[start : self._at].strip()
            if line and (line[0] in "-0123456789" or comment(line) is None):
                return line
        return None

    def _keywords(self, block: Block, end: str) -> bool:
        """Read up to the line `end`. False if the file ends first."""
        while (line := self._next()) is not None:
            if line.upper() == end:
                return True
            if "=" not in line:
                raise Refusal(self._line, f"expected a keyword or {end}, found {quoted(line)}")
            block.put(*split_line(line, self._line), self._line)
        return False

    def _data(self, draft: SegmentDraft) -> bool:
        """Read a segment's states and covariances. True if another segment follows."""
        while True:
            if self._scanner:
                self._at, self._line = self._scanner.states(self._at, self._line, draft)
            line = self._next()
            if line is None or line.upper() == "META_START":
                return line is not None
            if line.upper() == "COVARIANCE_START":
                self._covariances(draft)
            elif draft.states and self._is_signature(line):
                self._caveats.append(edges.left_out("below", self._line, line))
                self._end = self._text.rindex(line, 0, self._at)
                return False
            else:
                self._state(draft, line)

    def _state(self, draft: SegmentDraft, line: str) -> None:
        epoch, *numbers = line.split()
        if epoch.upper().startswith("CCSDS_"):
            raise Refusal(self._line, "a second message begins: give each its own file")
        if numbers and ":" in numbers[0]:  # a space stands for the T between date and time
            epoch += "T" + numbers.pop(0)
        time = read_time(epoch, draft.scale, self._line, "the epoch")
        if len(numbers) not in (6, 9):
            raise Refusal(self._line, f"a state has 6 or 9 numbers, but this has {len(numbers)}")
        state = read_numbers(numbers, self._line, "a term of the state")[:6]
        draft.states.extend([time, self._line, *state])

    def _covariances(self, draft: SegmentDraft) -> None:
        while True:
            if self._scanner:
                self._at, self._line = self._scanner.covariances(self._at, self._line, draft)
            line = self._covariance_line()
            if line.upper() == "COVARIANCE_STOP":
                return
            self._covariance(draft, line)

    def _covariance_line(self) -> str:
        if (line := self._next()) is None:
            raise Refusal(self._line, "the file ends before COVARIANCE_STOP: it is cut short")
        return line

    def _covariance(self, draft: SegmentDraft, line: str) -> None:
        keywords = Block("this covariance", self._line)
        while "=" in line:
            keywords.put(*split_line(line, self._line), self._line)
            line = self._covariance_line()
        if "EPOCH" not in keywords.values:
            cause = f"expected the EPOCH of a covariance or COVARIANCE_STOP, found {quoted(line)}"
            raise Refusal(self._line, cause)
        record = [keywords.time("EPOCH", draft.scale), keywords.line, OWN_FRAME]
        if name := keywords.values.get("COV_REF_FRAME"):
            record[FRAME] = code = frame_code(name, keywords.lines["COV_REF_FRAME"])
            draft.last_cov_frame = name, code
        for row in range(1, 7):
            record += self._row(line if row == 1 else self._covariance_line(), row)
        draft.covs.extend(record)

    def _row(self, line: str, row: int) -> list[float]:
        terms = line.split()
        if "=" in line or line.upper() == "COVARIANCE_STOP":
            raise Refusal(self._line, f"a covariance has 6 rows, but the one above has {row - 1}")
        if len(terms) != row:
            cause = f"row {row} of a covariance has {row} numbers, but this has {len(terms)}"
            raise Refusal(self._line, cause)
        return read_numbers(terms, self._line, "a term of the covariance")

    def _check_ending(self, draft: SegmentDraft) -> None:
        """A last state with no line end, or with other text below it, may have lost digits."""
        if not draft.states or (self._end == len(self._text) and self._text[-1].isspace()):
            return
        tail = self._text[max(self._end - HEAD_CHARS, 0) : self._end].rstrip().split("\n")
        rows = [line.split() for line in tail[-edges.LINES_COMPARED :]]
        is_state = [len(row) > 6 and row[0][0].isdigit() for row in rows]
        if not is_state[-1]:
            return
        whole = edges.last_number_is_whole(list(compress(rows, is_state)))
        time, line = draft.states[-STATE.stop :][: STATE.start]
        if whole is False:
            raise Refusal(int(line), edges.CUT_NUMBER)
        stop = draft.meta.time("STOP_TIME", draft.scale) if draft.meta.stated("STOP_TIME") else time
        if whole is None and time < stop - 1.0 and self._end == len(self._text):
            cause = "the last state is before STOP_TIME and has no line end, so the file may be"
            raise Refusal(int(line), f"{cause} cut short: if that line is whole, add a line end")
