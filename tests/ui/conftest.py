import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QPushButton

from pcdesk.ui.dialogs.signed_step import SignedStepDialog
from pcdesk.ui.event_list.columns import COLUMNS
from pcdesk.ui.state import session
from pcdesk.ui.widgets.deferred_view import DeferredView
from pcdesk.ui.window.main_window import MainWindow
from tests.made import GREEN, RED, YELLOW, cdm, write

PATIENCE_MS = 600_000  # the first run compiles the engine


class Operator:
    """Works the real window through its keys, buttons and menus."""

    def __init__(self, qtbot, monkeypatch, database):
        self.qtbot, self.monkeypatch, self.database = qtbot, monkeypatch, database
        self.window = None
        self.crashes = []

    def start(self, *paths):
        self.window = MainWindow(self.database, paths)
        self.window.session.jobs.crashed.connect(self.crashes.append)
        self.window.resize(1366, 740)
        self.window.show()
        self.window.session.open()
        self.settle()
        return self.window

    def quit(self):
        if self.window is not None:
            self.window.close()
            self.window.deleteLater()
            self.window = None
            self.qtbot.wait(1)

    def until(self, holds):
        self.qtbot.waitUntil(lambda: bool(holds()), timeout=PATIENCE_MS)

    def settle(self):
        def idle():
            views = self.window.findChildren(DeferredView)
            waiting = any(view.stale and view.isVisible() for view in views)
            return not (waiting or DeferredView._queue) and not self.window.session.jobs.active

        self.until(idle)
        self.qtbot.wait(40)
        self.until(idle)

    def menu(self, name, answer=None):
        """Trigger an action, and answer the file dialog that it opens."""
        self.answer(answer)
        self.window.menus.actions[name].trigger()
        self.settle()

    def answer(self, path):
        self.monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(path))
        for name in ("getSaveFileName", "getOpenFileName"):
            self.monkeypatch.setattr(QFileDialog, name, lambda *_: (str(path), ""))

    def type(self, editor, text, enter=True):
        editor.selectAll()
        self.qtbot.keyClicks(editor, text)
        if enter:
            self.qtbot.keyClick(editor, Qt.Key.Key_Return)
        self.settle()

    def click(self, widget, **where):
        self.qtbot.mouseClick(widget, Qt.MouseButton.LeftButton, **where)
        self.settle()

    def click_row(self, row):
        view = self.window.event_list.table
        self.click(view.viewport(), pos=view.visualRect(view.model().index(row, 1)).center())

    def press(self, text):
        """Click the one button on the screen that has this text."""
        buttons = self.window.findChildren(QPushButton)
        [button] = [each for each in buttons if each.isVisible() and each.text() == text]
        self.click(button)

    def sign(self, reason=""):
        dialog = self.dialog(SignedStepDialog)
        dialog.who.setText("night shift")
        dialog.reason.setText(reason)
        dialog.accept()
        self.settle()
        return dialog

    def column(self, title):
        model = self.window.event_list.events
        number = [column.title for column in COLUMNS].index(title)
        return [model.index(row, number).data() for row in range(model.rowCount())]

    def text(self, title):
        return self.window.tabs.texts[title].browser.toPlainText()

    def dialog(self, kind):
        return next(dialog for dialog in self.window.findChildren(kind) if dialog.isVisible())


@pytest.fixture
def operator(qtbot, monkeypatch, tmp_path):
    monkeypatch.setattr(session, "POLL_MS", 150)
    person = Operator(qtbot, monkeypatch, tmp_path / "desk.sqlite")
    yield person
    person.quit()
    assert person.crashes == []


@pytest.fixture
def folder(tmp_path):
    updates = [cdm(YELLOW + hours / 10, before_h=hours, pair=("100", "201")) for hours in (40, 20)]
    return write(tmp_path / "in", cdm(GREEN), *updates, cdm(RED, pair=("101", "202")))
