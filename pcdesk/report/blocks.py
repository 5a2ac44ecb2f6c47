"""The pieces that a text is made of, and their HTML. All text in them is plain, and is escaped."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape

from pcdesk.desk.policy.actions import Action
from pcdesk.desk.policy.levels import Level
from pcdesk.engine.caveat import Caveat
from pcdesk.plots.lettering import legible
from pcdesk.plots.theme import Theme


@dataclass(frozen=True, slots=True)
class Marked:
    """A cell or a line that stands out: bold, and in the colour of its mark if it has one."""

    text: str
    mark: Level | Action | None = None

    def __str__(self) -> str:
        return self.text


Cell = str | Marked


@dataclass(frozen=True, slots=True)
class Heading:
    text: str
    rank: int = 2  # 0 is the title


@dataclass(frozen=True, slots=True)
class Paragraph:
    text: Cell
    faint: bool = False
    lead: str = ""  # a heading in its first line


@dataclass(frozen=True, slots=True)
class VerdictBox:
    action: Action | None  # None for an event that is not open
    headline: str
    text: str


@dataclass(frozen=True, slots=True)
class Table:
    header: Sequence[str]  # empty for a table of labels and values
    rows: Sequence[Sequence[Cell]]
    widths: Sequence[int] = ()  # per cent
    small: bool = False
    padding: int = 3


@dataclass(frozen=True, slots=True)
class KeyNumbers:
    """A row of boxes, each with a label over its value."""

    numbers: Sequence[tuple[str, Cell]]
    large: bool = False


@dataclass(frozen=True, slots=True)
class SignOff:
    """Two boxes to tick, each with what it means, and a line for each signer."""

    go: str
    no_go: str
    signers: Sequence[str]


Block = Heading | Paragraph | VerdictBox | Table | KeyNumbers | SignOff


def level_cell(level: Level, text: str | None = None) -> Marked:
    return Marked(f"{level.symbol}\u00a0{level.value if text is None else text}", level)


def caveat_lines(caveats: Iterable[Caveat]) -> list[Block]:
    return [
        Paragraph(f"⚠ Doubt: {caveat.text}") if caveat.doubt else Paragraph(caveat.text, faint=True)
        for caveat in caveats
    ]


def to_html(block: Block, theme: Theme) -> str:
    match block:
        case Heading(text, rank):
            size = ("xx-large", "x-large", "large", "medium")[rank]
            return f'<p style="font-size:{size}; margin:8px 0 2px 0"><b>{_escaped(text)}</b></p>'
        case Paragraph(text, faint, lead):
            colour = theme.faint if faint else theme.ink
            start = f"<b>{_escaped(lead)}:</b> " if lead else ""
            return f'<p style="color:{colour}; margin:3px 0">{start}{_cell(text, theme)}</p>'
        case VerdictBox(action, headline, text):
            return (
                f'<table width="100%" cellspacing="0" cellpadding="7" bgcolor="{theme.band}"><tr>'
                f'<td width="8" bgcolor="{theme.colour_of(action)}"></td><td>'
                f'<span style="font-size:large">{_cell(Marked(headline, action), theme)}</span>'
                f"<br>{_escaped(text)}</td></tr></table>"
            )
        case Table():
            return _table(block, theme)
        case KeyNumbers():
            return _key_numbers(block, theme)
        case SignOff():
            return _sign_off(block, theme)


def _escaped(text: str) -> str:
    return escape(legible(text))


def _cell(cell: Cell, theme: Theme) -> str:
    text = _escaped(str(cell)).replace("\n", "<br>")
    if isinstance(cell, str):
        return text
    return f'<b style="color:{theme.colour_of(cell.mark) if cell.mark else theme.ink}">{text}</b>'


def _table(table: Table, theme: Theme) -> str:
    def row(cells: Sequence[Cell], style: str, first_style: str = "") -> str:
        widths = [f' width="{width}%"' for width in table.widths] or [""] * len(cells)
        html = [
            f'<td{width} style="{style}{"" if i else first_style}">{_cell(cell, theme)}</td>'
            for i, (cell, width) in enumerate(zip(cells, widths, strict=True))
        ]
        return f"<tr>{''.join(html)}</tr>"

    size = "font-size:small;" if table.small else ""
    ruled = f"{size}border-bottom:1px solid {theme.rule};"
    label = "" if table.header else f"color:{theme.faint};"
    lines = [row(cells, ruled, label) for cells in table.rows]
    if table.header:
        lines.insert(0, row(table.header, f"{size}background:{theme.band}; font-weight:bold;"))
    return (
        f'<table width="100%" cellspacing="0" cellpadding="{table.padding}" '
        f'style="border-collapse:collapse; margin:2px 0">{"".join(lines)}</table>'
    )


def _key_numbers(block: KeyNumbers, theme: Theme) -> str:
    size, width = "large" if block.large else "medium", 100 / len(block.numbers)
    cells = (
        f'<td width="{width:.2f}%" style="border:1px solid {theme.rule}">'
        f'<span style="color:{theme.faint}">{_escaped(label)}</span><br>'
        f'<b style="font-size:{size}">{_cell(value, theme)}</b></td>'
        for label, value in block.numbers
    )
    return _boxes([cells], padding=3)


def _sign_off(block: SignOff, theme: Theme) -> str:
    box = f'style="border:1px solid {theme.ink}"'
    choices = (
        f'<td colspan="2" {box}><b style="font-size:x-large">☐ {word}</b><br>{_escaped(text)}</td>'
        for word, text in (("GO", block.go), ("NO-GO", block.no_go))
    )
    blanks = ((30, "Name"), (30, "Signature"), (20, "Date and time (UTC)"))
    lines = (
        [
            f'<td width="20%" valign="middle" {box}><b>{_escaped(signer)}</b></td>',
            *(
                f'<td width="{width}%" {box}><span style="font-size:small; color:{theme.faint}">'
                f"{label}</span><br>&nbsp;</td>"
                for width, label in blanks
            ),
        ]
        for signer in block.signers
    )
    return _boxes([choices, *lines], padding=5)


def _boxes(rows: Iterable[Iterable[str]], padding: int) -> str:
    lines = "".join(f"<tr>{''.join(cells)}</tr>" for cells in rows)
    return (
        f'<table width="100%" cellspacing="0" cellpadding="{padding}" '
        f'style="border-collapse:collapse">{lines}</table>'
    )
