"""How the list paints its cells."""

import math

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPalette
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from pcdesk.desk.policy.texts import LEAST_SHOWN_PC
from pcdesk.plots.guarded import guarded
from pcdesk.ui.event_list.columns import COLUMNS, TREND, pc_trend
from pcdesk.ui.event_list.model import EventModel, Index
from pcdesk.ui.widgets.appearance import Appearance

_BARS, _BAR_PX, _MARGIN_PX = 9, 6, 7
TREND_WIDTH_PX = _BARS * _BAR_PX + 2 * _MARGIN_PX
_DECADES = 8  # a bar is at its full height this far above the least Pc that is shown
_IF_FAILED = "⚠ error"
_HAS_TEXT = QStyleOptionViewItem.ViewItemFeature.HasDisplay
_WITHOUT_FOCUS = ~QStyle.StateFlag.State_HasFocus
_TEXT, _SELECTED_TEXT = QPalette.ColorRole.Text, QPalette.ColorRole.HighlightedText


class Cells(QStyledItemDelegate):
    def __init__(self, parent: QWidget, events: EventModel, appearance: Appearance) -> None:
        super().__init__(parent)
        self._events, self._appearance = events, appearance

    @guarded
    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        """Qt's own would call Python for each of seven roles, and wait for the GIL each time.

        An action keeps its colour in the selected row, and no one cell is framed.
        """
        option.features |= _HAS_TEXT
        option.text = _IF_FAILED
        option.text, colour, is_bold = self._events.look(index.row(), index.column())
        option.state &= _WITHOUT_FOCUS
        if is_bold:
            option.font.setBold(True)
            option.fontMetrics = QFontMetrics(option.font)
        palette = option.palette
        if colour is not None:
            palette.setColor(_TEXT, QColor(colour))
        palette.setBrush(_SELECTED_TEXT, palette.text())

    @guarded
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        if COLUMNS[index.column()] is not TREND:
            return
        event, theme = self._events.shown[index.row()], self._appearance.theme
        box = QRectF(option.rect).adjusted(_MARGIN_PX, 4, -_MARGIN_PX, -4)
        for place, pc in enumerate(pc_trend(event)[-_BARS:]):
            share = math.log10(max(pc or 0.0, LEAST_SHOWN_PC) / LEAST_SHOWN_PC) / _DECADES
            height = max(round(min(share, 1.0) * box.height()), 2)
            bar = QRectF(box.left() + place * _BAR_PX, box.bottom() - height, _BAR_PX - 2, height)
            colour = theme.levels[event.thresholds.level(pc)]
            painter.fillRect(bar, QColor(colour))
