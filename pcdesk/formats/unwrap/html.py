"""The text of an e-mail's HTML part, in the lines that its reader saw."""

import re
from html import unescape

_MARKUP = re.compile(
    r"<!--.*?(?:-->|\Z)|<(style|script|title)\b.*?(?:</\1\s*>|\Z)|<(/?[a-z!?][\w:]*+)[^<>]*+>",
    re.S | re.I,
)
_BLOCKS = frozenset({"p", "div", "tr", "li", "pre", "blockquote", "table", "hr", "h1", "h2", "h3"})


def html_text(html: str) -> str:
    pieces, position, preformatted = [], 0, False
    # Styles can keep line ends too. Where they might, joining lines would run keywords together.
    styled = re.search(r"white-space:\s*pre", html) is not None
    for match in _MARKUP.finditer(html + "<p>"):
        text = html[position : match.start()]
        pieces.append(text if preformatted or styled else re.sub(r"\s+", " ", text))
        position, tag = match.end(), (match[2] or "").lower()
        if tag == "br" or tag.lstrip("/") in _BLOCKS:
            pieces.append("\n")
        elif tag in ("td", "th"):
            pieces.append(" ")
        if tag.lstrip("/") == "pre":
            preformatted = tag == "pre"
    lines = (line.strip() for line in unescape("".join(pieces)).splitlines())
    return "".join(f"{line}\n" for line in lines if line)
