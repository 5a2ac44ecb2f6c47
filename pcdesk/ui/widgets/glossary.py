"""The entries of the glossary that ships with pcdesk, and how to look a term up in them."""

import functools
import re
import unicodedata
from dataclasses import dataclass
from importlib import resources

_LINK = r"\[([^\]]+)\]\([^)]*\)"
_LINK_TO_MANUAL = r"\[([^\]]+)\]\((?!#)[^)]*\)"


@dataclass(frozen=True, slots=True)
class Entry:
    title: str
    markdown: str

    @property
    def names(self) -> list[str]:
        """The title, and each term of a title such as "T₁ and T₂"."""
        return [self.title, *re.split(r", | and ", self.title)]


def anchor(heading: str) -> str:
    """What a link to the heading holds after its #."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


@functools.cache
def page() -> str:
    """As Markdown. The rest of the manual does not ship, so links to it become plain text."""
    text = (resources.files("pcdesk.resources") / "glossary.md").read_text("utf-8")
    text = re.sub(rf"See\s{_LINK_TO_MANUAL}", r"See “\1” in the manual", text)
    return re.sub(_LINK_TO_MANUAL, r"\1", text)


@functools.cache
def entries() -> tuple[Entry, ...]:
    """In alphabetical order."""
    found = re.findall(r"^### (.+?)\n(.*?)(?=^#|\Z)", page(), re.MULTILINE | re.DOTALL)
    unsorted = (Entry(title, text.strip()) for title, text in found)
    return tuple(sorted(unsorted, key=lambda entry: _folded(entry.title)))


def entry_for(term: str) -> Entry | None:
    """The entry with that title, else the one that defines it in bold. A plural will do."""
    titled = (entry for entry in entries() if _among(term, entry.names))
    bold = (entry for entry in entries() if _among(term, _bold_words(entry.markdown)))
    return next(titled, None) or next(bold, None)


def search(text: str) -> list[Entry]:
    """The entry for that very term, then those whose titles have the words, then the others."""
    words, exact = _folded(text).split(), entry_for(text)

    def has_words(where: str) -> bool:
        return all(word in _folded(where) for word in words)

    found = [e for e in entries() if e is exact or has_words(f"{e.title} {_plain(e.markdown)}")]
    return sorted(found, key=lambda entry: (entry is not exact, not has_words(entry.title)))


def definition(term: str) -> str:
    """A sentence or two of plain text, for a tooltip. It is empty if the term is unknown."""
    if (entry := entry_for(term)) is None:
        return ""
    paragraph = " ".join(entry.markdown.split("\n\n")[0].split())
    opening, *rest = re.split(r"(?<=\.) ", paragraph)
    if not _among(term, entry.names):
        rest = [sentence for sentence in rest if _among(term, _bold_words(sentence))] or rest
    return " ".join(_plain(each) for each in (opening, *rest[:1]) if not each.startswith("See "))


def _bold_words(markdown: str) -> list[str]:
    return [_plain(word) for word in re.findall(r"\*\*([^*]+)\*\*", markdown)]


def _among(term: str, names: list[str]) -> bool:
    return _folded(term).removesuffix("s") in {_folded(name).removesuffix("s") for name in names}


def _folded(text: str) -> str:
    """T1 finds T₁, in either case."""
    return unicodedata.normalize("NFKC", text).casefold().strip()


def _plain(markdown: str) -> str:
    text = re.sub(_LINK, r"\1", " ".join(markdown.split()))
    return re.sub(r"`([^`]*)`|\*", lambda match: match[1] or "", text)
