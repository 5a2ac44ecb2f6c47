"""Colours for a light and for a dark background. Paper is always light."""

from dataclasses import dataclass

from pcdesk.desk.policy.actions import Action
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
    series: tuple[str, ...]  # none of them the colour of a level or an action
    levels: dict[Level, str]
    prepare: str
    review: str

    def colour_of(self, mark: Level | Action | None) -> str:
        """None stands for an event that is not open, which is grey."""
        if mark is None or isinstance(mark, Level):
            return self.faint if mark is None else self.levels[mark]
        return {
            Action.PREPARE: self.prepare,
            Action.REVIEW: self.review,
            Action.MONITOR: self.levels[Level.YELLOW],
            Action.NONE: self.levels[Level.GREEN],
        }.get(mark, self.levels[Level.RED])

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
    series=("#1565c0", "#00838f", "#5c4db1", "#795548", "#455a64"),
    levels={
        Level.RED: "#c62828",
        Level.YELLOW: "#946a00",
        Level.UNKNOWN: "#5f6873",
        Level.GREEN: "#2e7d32",
    },
    prepare="#c94f00",
    review="#8e24aa",
)
DARK = Theme(
    background="#1d2026",
    ink="#e4e7eb",
    faint="#a0a8b3",
    rule="#464c56",
    band="#2b3038",
    series=("#64b5f6", "#4dd0e1", "#9fa8da", "#bcaaa4", "#b0bec5"),
    levels={
        Level.RED: "#ff6b6b",
        Level.YELLOW: "#f4c542",
        Level.UNKNOWN: "#b4bcc7",
        Level.GREEN: "#6fcf7a",
    },
    prepare="#ff9d5c",
    review="#df9bf0",
)
