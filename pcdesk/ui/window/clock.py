"""The present time, or the time of a replay."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QLabel, QSizePolicy

from pcdesk.desk.policy.texts import time_text
from pcdesk.ui.state.session import Session
from pcdesk.ui.widgets.controls import emphasise


class Clock(QLabel):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        emphasise(self)
        self.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.setIndent(6)
        self._timer = QTimer(self, interval=250)
        self._timer.timeout.connect(self._tick)
        self._timer.start()
        self._tick()

    def _tick(self) -> None:
        self.setText(f"{time_text(self._session.conditions.clock())} UTC")
