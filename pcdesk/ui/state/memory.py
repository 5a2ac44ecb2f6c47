"""What the window keeps across restarts: its layout, its selection, and what has been seen."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from pcdesk.desk.assess.action import verdict_on
from pcdesk.desk.assess.assessment import Assessment
from pcdesk.store import codec, records
from pcdesk.store.database import DamagedRow, Database
from pcdesk.store.record_formats import WINDOW

_KEY = "window"
_SAVE_AFTER_MS = 2000


@dataclass(frozen=True, slots=True, kw_only=True)
class Remembered:
    layout: dict[str, str] = field(default_factory=dict)  # Qt's own states, in base64
    view: str = ""
    tab: str = ""
    event: str = ""
    seen: dict[str, str] = field(default_factory=dict)  # by id, how each event last looked


def load_remembered(database: Database) -> Remembered:
    """If it is damaged, the layout is the usual one and every event counts as new."""
    try:
        text = records.setting(database, _KEY)
        return Remembered() if text is None else codec.decode(text, Remembered, WINDOW)
    except DamagedRow:
        return Remembered()


def save_remembered(database: Database, remembered: Remembered) -> None:
    records.put_setting(database, _KEY, codec.encode(remembered, WINDOW))


class Memory(QObject):
    unsaved = Signal(object)  # a Remembered, a moment after it has changed
    seen_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.kept = Remembered()
        self._soon = QTimer(self, singleShot=True, interval=_SAVE_AFTER_MS)
        self._soon.timeout.connect(lambda: self.unsaved.emit(self.kept))

    def keep(self, **changes: Any) -> None:
        kept = replace(self.kept, **changes)
        if kept != self.kept:
            self.kept = kept
            self._soon.start()

    def flush(self) -> None:
        if self._soon.isActive():
            self._soon.stop()
            self.unsaved.emit(self.kept)

    def news_of(self, assessment: Assessment) -> str:
        """Says "new" or "changed", or nothing if the operator has seen the event as it is."""
        seen = self.kept.seen.get(assessment.id)
        if assessment.past or seen == _look(assessment):
            return ""
        return "new" if seen is None else "changed"

    def see(self, assessments: Iterable[Assessment]) -> None:
        if fresh := {each.id: _look(each) for each in assessments if self.news_of(each)}:
            self.keep(seen=self.kept.seen | fresh)
            self.seen_changed.emit()

    def forget(self, ids: Iterable[str]) -> None:
        gone = self.kept.seen.keys() & ids
        if gone:
            self.keep(seen={key: look for key, look in self.kept.seen.items() if key not in gone})


def _look(assessment: Assessment) -> str:
    return f"{assessment.event.message_count} {assessment.level} {verdict_on(assessment).action}"
