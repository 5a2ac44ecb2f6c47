"""The present time, or the time of a replay."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QSizePolicy, QWidget

from pcdesk.desk.policy.texts import time_text
from pcdesk.engine.orbit.time import now
from pcdesk.ui.state.session import Session
from pcdesk.ui.widgets.controls import UtcEdit, emphasise, plain_label, row, tooltip


class Clock(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.replay, self.as_of = QCheckBox("Replay"), UtcEdit(now())
        self.replay.setToolTip(tooltip("Show the desk as it stood at an earlier time."))
        self.as_of.setAccessibleName("Time of the replay, UTC")
        self.time = plain_label(wrap=False)
        emphasise(self.time)
        self.setLayout(row(None, self.replay, self.as_of, self.time, margins=(0, 0, 6, 0)))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.replay.clicked.connect(self._set_replay)
        self.as_of.dateTimeChanged.connect(self._set_time)
        session.conditions_changed.connect(self._show_replay)
        self._timer = QTimer(self, interval=250)
        self._timer.timeout.connect(self._tick)
        self._timer.start()
        self._show_replay()

    def _set_replay(self, replay: bool) -> None:
        self._session.change_conditions(as_of=now() if replay else None)

    def _set_time(self) -> None:
        self._session.change_conditions(as_of=self.as_of.seconds())

    def _show_replay(self) -> None:
        self.replay.setChecked(self._session.replaying)
        self.as_of.setVisible(self._session.replaying)
        self.as_of.show_time(self._session.conditions.clock())
        self._tick()

    def _tick(self) -> None:
        self.time.setText("UTC" if self._session.replaying else f"{time_text(now())} UTC")
