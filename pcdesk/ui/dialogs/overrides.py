"""One event's own radius, and the choice of the series that sets its level."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QListWidget, QWidget

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.events.overrides import save_overrides
from pcdesk.desk.policy.texts import brief_pc, counted, day_and_time, length_text
from pcdesk.engine.errors import require
from pcdesk.plots.lettering import shown_title
from pcdesk.ui.dialogs.checked_dialog import CheckedDialog
from pcdesk.ui.state.session import Session
from pcdesk.ui.widgets.controls import plain_label, row
from pcdesk.ui.widgets.forms import NumberEdit


class _OverrideDialog(CheckedDialog):
    def __init__(self, parent: QWidget, session: Session, event: Assessment, title: str) -> None:
        super().__init__(parent, session, f"{title} of {shown_title(event)}")
        self._event = event.event
        self.setMinimumWidth(560)

    def _store(self, **changes: Any) -> None:
        changed = [(self._event.anchor, replace(self._event.override, **changes))]
        self._session.write(lambda database: save_overrides(database, changed))


class RadiusDialog(_OverrideDialog):
    def __init__(self, parent: QWidget, session: Session, event: Assessment) -> None:
        super().__init__(parent, session, event, "Radius")
        text = "The hard-body radius is the sum of the radii of spheres around the two objects."
        if (radius := event.pc_result.radius) is not None:
            text += f" It is now {length_text(radius.metres)}, from: {radius.source}."
        self.radius = NumberEdit("Combined radius", "empty: as the messages and settings say")
        self.radius.show_number(event.event.override.hbr_m)
        self.body.addWidget(plain_label(text))
        self.body.addLayout(row("Combined &radius (m)", self.radius))
        self.radius.setFocus()

    def apply(self) -> None:
        overruled = "The window was started with --hbr, which sets the radius of every event."
        require(self._session.conditions.hbr_m is None, overruled)
        self._store(hbr_m=self.radius.optional())


class SeriesDialog(_OverrideDialog):
    def __init__(self, parent: QWidget, session: Session, event: Assessment) -> None:
        super().__init__(parent, session, event, "Series")
        self._series = event.results.series
        self.list = QListWidget()
        self.list.setWordWrap(True)
        self.list.addItem("The worst current series")
        for series in self._series:
            self.list.addItem(
                f"{series.label}: Pc {brief_pc(series.pc_result.pc)}, "
                f"{counted(series.message_count, 'message')}, the last on "
                f"{day_and_time(series.created)} UTC" + ("" if series.current else " (stale)")
            )
        chosen = (number for number, series in enumerate(self._series, 1) if series.chosen)
        self.list.setCurrentRow(next(chosen, 0))
        text = "Choose the series that sets the level. One that is worse stays a doubt."
        self.body.addWidget(plain_label(text))
        self.body.addWidget(self.list)
        self.list.setFocus()

    def apply(self) -> None:
        series = [None, *self._series][self.list.currentRow()]
        self._store(series_id=series and series.id, series_label=series and series.label)
