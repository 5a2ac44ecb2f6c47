"""Colours for a light and for a dark background. Paper is always light."""

from dataclasses import dataclass

from pcdesk.desk.policy.levels import Level

DASHES, DOTS = "‒ ‒", "···"  # how a key shows a dashed and a dotted line
SYMBOLS = (("o", "●"), ("s", "■"), ("t1", "▲"), ("d", "◆"), ("t", "▼"))


@dataclass(frozen=True, slots=True, kw_only=True)
class Theme:
    background: str
    ink: str
    faint: str
    rule: str
    band: str  # the heads of tables
    series: tuple[str, ...]  # none of them a level's colour
    levels: dict[Level, str]

    @property
    def accent(self) -> str:
        return self.series[0]

    def series_colour(self, number: int) -> str:
        return self.series[number % len(self.series)]


LIGHT = Theme(
    background="#ffffff",
    ink="#1b1f24",
    faint="#5f6873",
    rule="#c9ced6",
    band="#eceff3",
    series=("#1565c0", "#8e3bb0", "#00838f", "#795548", "#455a64"),
    levels={
        Level.RED: "#c62828",
        Level.YELLOW: "#a86b00",
        Level.UNKNOWN: "#5f6873",
        Level.GREEN: "#2e7d32",
    },
)
DARK = Theme(
    background="#1d2026",
    ink="#e4e7eb",
    faint="#a0a8b3",
    rule="#464c56",
    band="#2b3038",
    series=("#64b5f6", "#ce93d8", "#4dd0e1", "#bcaaa4", "#b0bec5"),
    levels={
        Level.RED: "#ff6b6b",
        Level.YELLOW: "#f4c542",
        Level.UNKNOWN: "#b4bcc7",
        Level.GREEN: "#6fcf7a",
    },
)
