"""Labels, buttons and layouts, set up alike throughout the window."""

from collections.abc import Callable, Sequence
from datetime import UTC
from html import escape

from PySide6.QtCore import QDateTime, Qt, QTimeZone
from PySide6.QtWidgets import (
    QDateTimeEdit,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QLayout,
    QMessageBox,
    QPushButton,
    QTabBar,
    QTreeWidget,
    QVBoxLayout,
    QWidget,
)

from pcdesk.engine.orbit.time import parse_time, to_datetime
from pcdesk.plots.lettering import legible
from pcdesk.ui.jobs import PLAIN_ERRORS

Margins = tuple[int, int, int, int]  # left, top, right and bottom, in pixels
NO_MARGINS = (0, 0, 0, 0)


class _Label(QLabel):
    def setText(self, text: str) -> None:
        super().setText(legible(text))


def plain_label(text: str = "", wrap: bool = True) -> QLabel:
    """A name from a file must never be read as markup."""
    label = _Label(legible(text))
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(wrap)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label


def plain_table(header: Sequence[str], name: str) -> QTreeWidget:
    """Rows of text, in columns that are as wide as they need."""
    table = QTreeWidget()
    table.setRootIsDecorated(False)
    table.setAllColumnsShowFocus(True)
    table.setHeaderLabels(header)
    table.setAccessibleName(name)
    table.setStyleSheet("QTreeView::item { padding: 2px 3px }")
    table.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    return table


def tooltip(text: str) -> str:
    return f"<qt>{escape(legible(text))}</qt>".replace("\n", "<br>") if text else ""


def button(text: str, action: Callable[[], object], tip: str = "") -> QPushButton:
    widget = QPushButton(text)
    widget.setToolTip(tooltip(tip))
    widget.setAutoDefault(False)
    widget.clicked.connect(lambda: action())
    return widget


def emphasise(widget: QWidget, scale: float = 1.0) -> None:
    font = widget.font()
    font.setBold(True)
    font.setPointSizeF(font.pointSizeF() * scale)
    widget.setFont(font)


def flat_tabs(bar: QTabBar) -> QTabBar:
    """The main window's style sheet draws a bar with this name as underlined words."""
    bar.setObjectName("flat")
    bar.setDrawBase(False)
    bar.setExpanding(False)
    return bar


def row(
    *parts: QWidget | str | None, grows: QWidget | None = None, margins: Margins | None = None
) -> QHBoxLayout:
    """Widgets side by side. A string labels the next one, and None takes up the slack."""
    layout = QHBoxLayout()
    if margins is not None:
        layout.setContentsMargins(*margins)
    for part, following in zip(parts, (*parts[1:], None), strict=True):
        if part is None:
            layout.addStretch()
        elif isinstance(part, str):
            label = QLabel(part)
            if isinstance(following, QWidget):
                label.setBuddy(following)
            layout.addWidget(label)
        else:
            layout.addWidget(part, int(part is grows))
    return layout


def column(
    *parts: QWidget | QLayout,
    grows: QWidget | None = None,
    margins: Margins | None = None,
    spacing: int = -1,
) -> QVBoxLayout:
    """Widgets and rows, each under the last. The margins and spacing default to the style's."""
    layout = QVBoxLayout()
    layout.setSpacing(spacing)
    if margins is not None:
        layout.setContentsMargins(*margins)
    for part in parts:
        if isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part, int(part is grows))
    return layout


def holding(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def attempt(action: Callable[[], object], error_label: QLabel, lead: str = "") -> bool:
    """Act on what the operator typed. If it is refused, the label says why and this is False."""
    try:
        action()
        error_label.clear()
    except PLAIN_ERRORS as error:
        error_label.setText(f"⚠ {lead}{error}")
    error_label.setVisible(bool(error_label.text()))
    return not error_label.text()


def message_box(parent: QWidget, title: str, text: str, warning: bool = True) -> QMessageBox:
    """The caller shows the box with `open`, not `exec`, so that watching goes on behind it."""
    icon = QMessageBox.Icon.Warning if warning else QMessageBox.Icon.Information
    box = QMessageBox(icon, title, legible(text), parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box


class UtcEdit(QDateTimeEdit):
    def __init__(self, t: float) -> None:
        super().__init__()
        self.setTimeZone(QTimeZone.utc())
        self.setDisplayFormat("yyyy-MM-dd HH:mm:ss")
        self.setKeyboardTracking(False)
        self.show_time(t)

    def show_time(self, t: float) -> None:
        seconds = round(to_datetime(t).replace(tzinfo=UTC).timestamp())
        self.blockSignals(True)
        self.setDateTime(QDateTime.fromSecsSinceEpoch(seconds, QTimeZone.utc()))
        self.blockSignals(False)

    def seconds(self) -> float:
        return parse_time(self.dateTime().toUTC().toString("yyyy-MM-ddTHH:mm:ss"))
