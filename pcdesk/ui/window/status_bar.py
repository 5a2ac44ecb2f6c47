"""Progress and its cancel button, the tally of events, and the count of failed files."""

import time
from collections.abc import Callable

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar

from pcdesk.desk.policy.texts import counted
from pcdesk.report.sections.fleet import tally_of
from pcdesk.ui.event_list.model import EventModel
from pcdesk.ui.state.session import Session
from pcdesk.ui.widgets.controls import button, plain_label

_COMPILING = "Compiling the engine for this computer (once only)"


class StatusBar(QStatusBar):
    def __init__(
        self, session: Session, events: EventModel, show_problems: Callable[[], object]
    ) -> None:
        super().__init__()
        self._session, self._events = session, events
        self._compiled_at = -1e9
        self.activity, self.tally = plain_label(wrap=False), plain_label(wrap=False)
        self.bar = QProgressBar(textVisible=False)
        self.bar.setFixedSize(140, 14)
        self.cancel = button("Cancel", session.jobs.cancel, "Stop the work that is running (Esc).")
        self.problems = button("", show_problems)
        for widget in (self.activity, self.bar, self.cancel, self.tally, self.problems):
            self.addPermanentWidget(widget)
        self.setFixedHeight(self.cancel.sizeHint().height() + 6)
        self._timer = QTimer(self, interval=150)
        self._timer.timeout.connect(self._show_progress)
        self._timer.start()
        session.problems_changed.connect(self.show_counts)
        session.conditions_changed.connect(self.show_counts)
        session.assessed.settled.connect(self.show_counts)
        self._show_progress()
        self.show_counts()

    def note_compilation(self) -> None:
        """From any thread."""
        self._compiled_at = time.monotonic()

    def _show_progress(self) -> None:
        jobs = self._session.jobs
        states = [job.state for job in jobs.shown() if job.state is not None]
        compiling = bool(jobs.active) and time.monotonic() - self._compiled_at < 3
        for widget in (self.activity, self.bar, self.cancel):
            widget.setVisible(bool(states) or compiling)
        text, count, total = max(states, key=lambda state: state[2], default=("Working", 0, 0))
        text += f" {count:,} / {total:,}" if total else "…"
        self.activity.setText(f"{_COMPILING} · {text}" if compiling else text)
        self.bar.setRange(0, total)
        self.bar.setValue(count)

    def show_counts(self) -> None:
        session = self._session
        watched = len(session.settings.watched_folders)
        watching = f" · watching {counted(watched, 'folder')}" if watched else ""
        self.tally.setText(tally_of(self._events.kinds) + watching)
        failed = len({problem.file for problem in session.problems if not problem.skipped})
        if failed:
            self.problems.setText(f"⚠ {counted(failed, 'file needs', 'files need')} attention")
        else:
            self.problems.setText(f"{counted(len(session.problems), 'file')} skipped")
        self.problems.setVisible(bool(session.problems))
