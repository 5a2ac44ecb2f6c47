"""Opens a saved e-mail like an archive, whose members are its texts and its attachments."""

import base64
import email
import re
from collections.abc import Iterator
from email.errors import CloseBoundaryNotFoundDefect, MessageError
from email.header import decode_header, make_header
from email.message import Message
from itertools import count
from typing import Any, NamedTuple

from pcdesk.formats import limits
from pcdesk.formats.errors import Refusal
from pcdesk.formats.text import decode
from pcdesk.formats.unwrap.html import html_text

_HEADERS = re.compile(
    rb"(?:From [^\n]*+\n)?"
    rb"(?:[A-Za-z][\w.-]*+:[^\n]*+\n(?:[ \t]++\S[^\n]*+\n)*+)++\r*\n"
)
_FIRST_LINE = re.compile(rb"[\w.-]++:[^\r\n]*+(\r\r\n|\r(?!\n))")
_MIME = re.compile(rb"^(?:MIME-Version|Content-Type|Content-Transfer-Encoding):", re.M | re.I)
_ADDRESSED = re.compile(rb"^(?:From|To|Subject|Received|Message-ID):", re.M | re.I)
_NEXT_IN_MAILBOX = re.compile(rb"^From \S++ [^\n]*\d\d:\d\d[^\n]*+\n(?=[\w-]++:)", re.M)
_ENCODINGS = ("", "7bit", "8bit", "binary", "base64", "quoted-printable")
_SEALED = {
    "multipart/encrypted": "the e-mail is encrypted",
    "application/pkcs7-mime": "the e-mail is sealed with S/MIME",
    "application/x-pkcs7-mime": "the e-mail is sealed with S/MIME",
    "application/ms-tnef": "the attachments are in Outlook's own format (winmail.dat)",
    "message/partial": "the e-mail is one piece of a longer one",
}
_FIGURE = re.compile(rb"\d++\.\d++")

BODY_NAME = "text"


class Part(NamedTuple):
    name: str  # "" for the e-mail's own text
    data: bytes


def is_mail(head: bytes) -> bool:
    headers = _HEADERS.match(_tidied(head))
    if headers is None:
        return False
    return _MIME.search(headers[0]) is not None or len(_ADDRESSED.findall(headers[0])) >= 2


def parts(data: bytes) -> Iterator[Part | Refusal]:
    """The parts of an e-mail or a mailbox, and of those forwarded in it."""
    data = _tidied(data)
    for each in _NEXT_IN_MAILBOX.split(data) if data.startswith(b"From ") else [data]:
        try:
            yield from _parts(email.message_from_bytes(each), 0)
        except RecursionError:
            yield _too_deep()
        except (MessageError, ValueError, LookupError, TypeError) as error:  # from a bad header
            yield Refusal(None, f"the e-mail is damaged ({error})")


def unused_name(name: str, used: set[str]) -> str:
    """Two attachments may have one name."""
    candidates = (f"{number}/{name}" if number > 1 else name for number in count(1))
    used.add(name := next(each for each in candidates if each not in used))
    return name


def _tidied(data: bytes) -> bytes:
    """Undoes what an editor may have done to the line ends of an e-mail."""
    data = data.removeprefix(b"\xef\xbb\xbf")
    first = _FIRST_LINE.match(data)
    return data.replace(first[1], b"\n") if first else data


def _too_deep() -> Refusal:
    return Refusal(None, f"the e-mail is nested deeper than the limit of {limits.NESTING}")


def _parts(part: Message, depth: int) -> Iterator[Part | Refusal]:
    if depth > limits.NESTING:
        yield _too_deep()
    elif cause := _SEALED.get(part.get_content_type()):
        yield Refusal(None, f"{cause}: save its text and attachments as files")
    elif part.is_multipart():
        yield from _children(part, depth)
    else:
        yield _leaf(part)


def _children(part: Message, depth: int) -> Iterator[Part | Refusal]:
    children: Any = part.get_payload()
    if part.get_content_maintype() == "message" and _encoding(part) == "base64":
        # The standard forbids this encoding of a forwarded e-mail, so the parser does not undo it.
        children = [email.message_from_bytes(base64.b64decode(children[0].get_payload()))]
    if any(isinstance(defect, CloseBoundaryNotFoundDefect) for defect in part.defects):
        yield Refusal(None, "the e-mail is cut short, so its last part is not read")
        children = children[:-1]
    figures: set[bytes] = set()
    for child in children:
        for each in _parts(child, depth + 1):
            if part.get_content_subtype() == "alternative" and isinstance(each, Part):
                # The same text comes plain and in HTML. The second counts if it says more.
                own = set(_FIGURE.findall(each.data))
                if figures and not each.name and own <= figures:
                    continue
                figures |= own
            yield each
    for text in filter(None, (part.preamble, part.epilogue)):
        if _FIGURE.search(data := text.lstrip().encode(errors="surrogateescape")):
            yield Part("", data)


def _encoding(part: Message) -> str:
    return str(part.get("Content-Transfer-Encoding", "")).strip().lower()


def _leaf(part: Message) -> Part | Refusal:
    name = str(make_header(decode_header(part.get_filename() or "")))
    name = re.sub(r"[\0-\x1f]", "", re.split(r"[/\\]", name)[-1]).encode(errors="replace").decode()
    if encoding := _encoding(part):  # the parser would not know it with a space behind it
        part.replace_header("Content-Transfer-Encoding", encoding)
    if encoding == "base64":  # spaces are allowed, but the parser counts them as damage
        part.set_payload("".join(str(part.get_payload()).split()))
    known = len(part.defects)
    data = part.get_payload(decode=True)
    is_whole = len(part.defects) == known and part.get_content_maintype() != "multipart"
    if not isinstance(data, bytes) or not is_whole or encoding not in _ENCODINGS:
        return Refusal(None, f"{name or 'a part'} of the e-mail is damaged or cut short")
    is_html = part.get_content_type() == "text/html"
    if not is_html and (name or part.get_content_maintype() != "text"):
        return Part(name or "attachment", data)
    try:
        text = data.decode(part.get_content_charset() or "utf-8")
    except (LookupError, ValueError):
        text = decode(data)[0]
    if is_html:
        text, name = html_text(text), name and f"{name}.txt"
    elif str(part.get_param("format")).lower() == "flowed":
        text = _unflowed(text, str(part.get_param("delsp")).lower() == "yes")
    return Part(name, text.encode(errors="replace"))


def _unflowed(text: str, delete_space: bool) -> str:
    """Joins the lines that the sender's program broke, which end in a space (RFC 3676)."""
    pieces, open_marks = [], None
    for line in text.splitlines():
        words = line.lstrip(">")
        marks, words = line[: len(line) - len(words)], words.removeprefix(" ")
        if marks != open_marks:
            pieces.append(f"\n{marks} " if marks else "\n")
        open_marks = marks if words.endswith(" ") and words != "-- " else None
        pieces.append(words[:-1] if delete_space and open_marks is not None else words)
    return "".join(pieces)[1:] + "\n"
