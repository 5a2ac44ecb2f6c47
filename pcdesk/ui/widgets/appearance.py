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

    def style_sheet(self) -> str:
        """Flat tabs, docks and headers for the main window. Controls keep Qt's own style."""
        theme, window = self.theme, _window_colour(self.theme)
        return f"""
        QToolBar {{ border: 0; border-bottom: 1px solid {theme.rule}; padding: 1px 4px }}
        QTabBar#flat::tab {{
            padding: 5px 13px; border: 0; border-bottom: 3px solid transparent; color: {theme.faint}
        }}
        QTabBar#flat::tab:hover {{ color: {theme.ink} }}
        QTabBar#flat::tab:selected {{ color: {theme.ink}; border-bottom-color: {theme.accent} }}
        QTabBar#flat::tab:focus:selected {{ background: {theme.background} }}
        QDockWidget::title {{ background: {theme.background}; padding: 3px 8px }}
        QMainWindow::separator, QSplitter::handle {{
            background: {window}; width: 4px; height: 4px
        }}
        EventTable {{ padding-left: 6px; background: {theme.background} }}
        QToolBar QToolButton {{ padding: 3px 6px }}
        QHeaderView::section {{
            background: {theme.background}; color: {theme.faint}; padding: 3px;
            border: 0; border-bottom: 1px solid {theme.rule}
        }}
        """


def _window_colour(theme: Theme) -> str:
    """Qt draws the outlines of fields darker than the window, so a dark window is not too dark."""
    return "#30353e" if theme is DARK else theme.band


def _palette(theme: Theme) -> QPalette:
    window = QColor(_window_colour(theme))
    palette = QPalette(window, window)
    Role = QPalette.ColorRole
    for roles, colour in (
        ((Role.Base, Role.ToolTipBase), theme.background),
        ((Role.Text, Role.WindowText, Role.ButtonText, Role.ToolTipText), theme.ink),
        ((Role.PlaceholderText,), theme.faint),
        ((Role.Link, Role.Accent), theme.accent),
        ((Role.Highlight,), "#2a4362" if theme is DARK else "#d9e8fa"),
        ((Role.HighlightedText,), theme.ink),
    ):
        for role in roles:
            palette.setColor(role, QColor(colour))
    for role in (Role.Text, Role.WindowText, Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor("#8a919b"))
    return palette
