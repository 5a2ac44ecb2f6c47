"""Light or dark, as the desktop is or as the operator chooses."""

from importlib import resources

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from pcdesk.plots.theme import DARK, LIGHT, Theme

THEMES = ("system", "light", "dark")


def icon() -> QIcon:
    return QIcon(str(resources.files("pcdesk.resources") / "icon.svg"))


class Appearance(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.theme = LIGHT
        self._choice = ""
        self.choose("system")

    def choose(self, choice: str) -> None:
        if choice == self._choice:
            return
        self._choice = choice
        desktop_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        self.theme = DARK if choice == "dark" or (choice == "system" and desktop_dark) else LIGHT
        QApplication.setPalette(_palette(self.theme))
        self.changed.emit()


def _palette(theme: Theme) -> QPalette:
    # Qt draws the outlines of fields darker than the window, so a dark window is not too dark.
    window = QColor("#363c46" if theme is DARK else theme.band)
    palette = QPalette(window, window)
    Role = QPalette.ColorRole
    for roles, colour in (
        ((Role.Base, Role.ToolTipBase), theme.background),
        ((Role.Text, Role.WindowText, Role.ButtonText, Role.ToolTipText), theme.ink),
        ((Role.PlaceholderText,), theme.faint),
        ((Role.Link, Role.Accent), theme.accent),
        ((Role.Highlight,), "#31557d" if theme is DARK else "#c5dcf7"),
        ((Role.HighlightedText,), theme.ink),
    ):
        for role in roles:
            palette.setColor(role, QColor(colour))
    for role in (Role.Text, Role.WindowText, Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor("#8a919b"))
    return palette
