"""One object's own radius, mass, thresholds, deadline, ability to manoeuvre and blackouts."""

from PySide6.QtWidgets import QListWidget, QWidget

from pcdesk.desk.assess.results import ObjectName
from pcdesk.desk.policy.texts import time_text
from pcdesk.engine.orbit.constants import HOUR_S
from pcdesk.plots.lettering import shown_name
from pcdesk.ui.dialogs.checked_dialog import CheckedDialog
from pcdesk.ui.state.session import Session
from pcdesk.ui.widgets.controls import UtcEdit, button, plain_label, row, tooltip
from pcdesk.ui.widgets.forms import Form

_BLACKOUTS = "Blackouts are the times (UTC) at which it cannot burn. Default: none."


class SatelliteDialog(CheckedDialog):
    def __init__(self, parent: QWidget, session: Session, satellite: ObjectName) -> None:
        name = shown_name(satellite)
        super().__init__(parent, session, f"Settings of {name}")
        self._designator = satellite.designator
        own, now = session.settings.of(satellite.designator), session.conditions.clock()
        self._blackouts = list(own.blackouts)
        self.form, self.list = Form(own, general=session.settings), QListWidget()
        self.list.setAccessibleName("Blackouts")
        self.start, self.stop = UtcEdit(now), UtcEdit(now + HOUR_S)
        for widget in (self.list, self.start, self.stop):
            widget.setToolTip(tooltip(_BLACKOUTS))
        text = f"These hold for every event of {name} ({satellite.designator})."
        self.body.addWidget(plain_label(text))
        self.body.addWidget(self.form)
        self.body.addWidget(plain_label(_BLACKOUTS))
        self.body.addWidget(self.list, 1)
        buttons = button("Add", self.add_blackout), button("Remove", self._remove_blackout)
        self.body.addLayout(row("From", self.start, "to", self.stop, *buttons))
        self.offer_defaults(self._restore_defaults)
        self.setMinimumWidth(640)
        self.form.editors["radius_m"].setFocus()
        self._show()

    def apply(self) -> None:
        settings = self._session.settings
        own = self.form.applied(settings.of(self._designator), blackouts=tuple(self._blackouts))
        self._session.change_settings(objects=settings.with_object(self._designator, own).objects)

    def add_blackout(self) -> None:
        self._blackouts = sorted({*self._blackouts, (self.start.seconds(), self.stop.seconds())})
        self._show()

    def _restore_defaults(self) -> None:
        self.form.restore_defaults()
        self._blackouts = []
        self._show()

    def _remove_blackout(self) -> None:
        if self.list.currentRow() >= 0:
            del self._blackouts[self.list.currentRow()]
            self._show()

    def _show(self) -> None:
        self.list.clear()
        self.list.addItems([" to ".join(map(time_text, times)) for times in self._blackouts])
