"""The files that need attention."""

from pathlib import PurePath

from PySide6.QtWidgets import QDockWidget, QListWidget, QListWidgetItem

from pcdesk.store import problems
from pcdesk.ui.state.session import Session
from pcdesk.ui.widgets.controls import button, column, holding, plain_label, row, tooltip

_MOST_SHOWN = 300


class ProblemsDock(QDockWidget):
    def __init__(self, session: Session) -> None:
        super().__init__("Files that need attention")
        self.setObjectName("problems")
        self._session = session
        self.list = QListWidget()
        self.list.setWordWrap(True)
        self._note = plain_label()
        clear = button("Clear the list", lambda: session.write(problems.clear))
        footer = row(self._note, clear, grows=self._note, margins=(6, 0, 6, 0))
        self.setWidget(holding(column(self.list, footer, margins=(0, 0, 0, 4))))
        session.problems_changed.connect(self._show)

    def _show(self) -> None:
        self.list.clear()
        listed = self._session.problems
        for problem in listed[:_MOST_SHOWN]:
            short = problem._replace(file=PurePath(problem.file).name)
            item = QListWidgetItem(f"{'Skipped' if problem.skipped else '⚠'} {short}", self.list)
            item.setToolTip(tooltip(str(problem)))
        first = f"The first {_MOST_SHOWN} of {len(listed):,}. " if len(listed) > _MOST_SHOWN else ""
        self._note.setText(f"{first}A file that is mended and opened again leaves this list.")
