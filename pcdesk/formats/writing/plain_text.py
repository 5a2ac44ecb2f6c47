"""Makes text from a file or a user safe to write: one line, and ASCII where a standard asks."""

import re
import unicodedata

_TERMINAL_CODE = re.compile(r"(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]")
_LATIN = "a b v g d e zh z i y k l m n o p r s t u f kh ts ch sh shch ' y ' e yu ya"
_LETTERS = {
    **dict(zip("абвгдежзийклмнопрстуфхцчшщъыьэюя", _LATIN.split(), strict=True)),
    **dict(zip("іїєґøłđðıħ", "iiegolddih", strict=True)),
    "æ": "ae",
    "œ": "oe",
    "þ": "th",
}
_SPELLINGS = str.maketrans(
    {
        **_LETTERS,
        **{letter.upper(): spelling.upper() for letter, spelling in _LETTERS.items()},
        **dict(zip("×·‐‑–—−‘’“”⁄", "x.-----''\"\"/", strict=True)),
        "ß": "ss",
        "²": "**2",
        "³": "**3",
        "°": " deg",
        "±": "+/-",
        "µ": "u",
        "Δ": "delta-",
        "≤": "<=",
        "≥": ">=",
        "≈": "~",
        "→": "->",
    }
)


def one_line(text: str) -> str:
    """Without terminal codes, control characters, line breaks or marks that reverse the text."""
    if text.isprintable():
        return text
    spaced = " ".join(_TERMINAL_CODE.sub("", text).split())
    kept = (char for char in spaced if unicodedata.category(char) not in ("Cc", "Cf", "Cs"))
    return "".join(kept).strip()


def ascii_text(text: str) -> str:
    """A character that has no Latin spelling is written as its code, so that nothing is lost."""
    return _transliterated(text).encode("ascii", "backslashreplace").decode()


def ascii_name(name: str, designator: str) -> str:
    """The name in Latin letters, or the designator if it has no such spelling."""
    spelled = _transliterated(name)
    return spelled if spelled and spelled.isascii() else ascii_text(designator)


def _transliterated(text: str) -> str:
    text = one_line(text)
    if text.isascii():
        return text
    parts = unicodedata.normalize("NFKD", text.translate(_SPELLINGS)).translate(_SPELLINGS)
    return "".join(_greek_spelled(char) for char in parts if not unicodedata.combining(char))


def _greek_spelled(char: str) -> str:
    words = unicodedata.name(char, "").split()
    if words[:1] != ["GREEK"] or "LETTER" not in words:
        return char
    return words[-1] if char.isupper() else words[-1].lower()
