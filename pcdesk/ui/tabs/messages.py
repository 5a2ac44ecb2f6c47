"""An event's messages, and the text of each as it came."""

from PySide6.QtGui import QColor, QFontDatabase
from PySide6.QtWidgets import QPlainTextEdit, QSplitter, QTreeWidget, QTreeWidgetItem

from pcdesk.desk.burns.life import assign_results, assignment_of
from pcdesk.desk.detail.event_detail import MessageDetail
from pcdesk.formats.text import decode
from pcdesk.report.blocks import Marked
from pcdesk.report.sections.messages import HEADER, message_row
from pcdesk.ui.dialogs.signed_step import SignedStepDialog
from pcdesk.ui.state.selected_event import SelectedEvent
from pcdesk.ui.widgets.appearance import Appearance
from pcdesk.ui.widgets.controls import button, column, row
from pcdesk.ui.widgets.deferred_view import DeferredView


class MessagesPanel(DeferredView):
    def __init__(self, selected: SelectedEvent, appearance: Appearance) -> None:
        super().__init__()
        self._selected, self._appearance = selected, appearance
        self._messages: tuple[MessageDetail, ...] = ()
        self.table = QTreeWidget()
        self.table.setRootIsDecorated(False)
        self.table.setUniformRowHeights(True)
        self.table.setHeaderLabels(HEADER)
        self.table.setAllColumnsShowFocus(True)
        self.text = QPlainTextEdit(readOnly=True)
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.text.setTabChangesFocus(True)
        self.replay = button(
            "Replay as of this message", self._replay, "Show the desk as it stood when it came."
        )
        tip = (
            "Take this message, and others from its ephemeris, as results of the burn's screening."
        )
        self.assign = button("Assign to the burn, or undo that…", self._assign, tip)
        splitter = QSplitter()
        splitter.addWidget(self.table)
        splitter.addWidget(self.text)
        splitter.setSizes([800, 560])
        buttons = row(self.replay, self.assign, None)
        self.setLayout(column(splitter, buttons, grows=splitter, margins=(4, 2, 4, 4)))
        self.table.currentItemChanged.connect(self._show_text)
        selected.changed.connect(self.invalidate)
        appearance.changed.connect(self.invalidate)
        self.invalidate()

    def render_now(self) -> None:
        detail, was = self._selected.detail, self._current()
        self.table.blockSignals(True)
        self.table.clear()
        self._messages = detail.contents.messages if detail else ()
        for shown in self._messages:
            assert detail is not None
            cells = message_row(detail, shown)
            item = QTreeWidgetItem(self.table, [str(cell) for cell in cells])
            for number, cell in enumerate(cells):
                if isinstance(cell, Marked) and cell.mark is not None:
                    item.setForeground(number, QColor(self._appearance.theme.colour_of(cell.mark)))
            if shown is was or (was not in self._messages and shown is detail.contents.last):
                self.table.setCurrentItem(item)
        self.table.blockSignals(False)
        for number in range(len(HEADER)):
            self.table.resizeColumnToContents(number)
            self.table.setColumnWidth(number, min(self.table.columnWidth(number) + 6, 220))
        self._show_text()

    def _current(self) -> MessageDetail | None:
        index = self.table.currentIndex()
        return self._messages[index.row()] if index.isValid() else None

    def _show_text(self) -> None:
        shown, detail = self._current(), self._selected.detail
        self.replay.setEnabled(shown is not None)
        burn = detail.assessment.event.burn if detail else None
        self.assign.setEnabled(shown is not None and burn is not None and burn.state.is_pending)
        files = [shown.file] if shown else detail.contents.files if detail else []
        lines = [f"File: {file.name}\nSHA-256: {file.sha256}" for file in files]
        if shown is not None:
            lines += [f"⚠ {warning}" for warning in shown.pc_result.warnings]
            lines += ["", decode(shown.message.raw)[0]]
        elif detail is not None:
            lines.insert(0, "This event has no messages: it comes from two ephemerides.\n")
        if self.text.toPlainText() != (text := "\n".join(lines)):
            self.text.setPlainText(text)

    def _replay(self) -> None:
        if (shown := self._current()) is not None:
            self._selected.session.change_conditions(as_of=shown.message.created + 1e-3)

    def _assign(self) -> None:
        shown, event, session = self._current(), self._selected.by_policy, self._selected.session
        if shown is None or event is None or (burn := event.event.burn) is None:
            return
        key = assignment_of(shown.entry, burn)
        text = (
            f"They will be results of the screening of burn {burn.id}, and will not count as the "
            "satellite's real risk until it is executed."
        )
        if key in burn.assigned:
            text = "They will count as the satellite's real risk again."
        name = shown.entry.ephemeris_of(burn.satellite)
        which = f"all messages from the ephemeris “{name}”" if name else "this message alone"

        def take(who: str, reason: str) -> None:
            session.write(lambda database: assign_results(database, event, key, who, reason))

        title = "Undo the assignment" if key in burn.assigned else "Assign to the burn"
        SignedStepDialog(self, session, title, f"This is for {which}. {text}", take).open()
