"""What the operator asks of the burns that are to be found."""

from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from pcdesk.desk.burns.plan import plan_for
from pcdesk.desk.events.burn_plan import DIRECTIONS
from pcdesk.engine.orbit.constants import HOUR_S
from pcdesk.ui.dialogs.satellite import SatelliteDialog
from pcdesk.ui.dialogs.settings import ThrusterDialog
from pcdesk.ui.state.selected_event import SelectedEvent
from pcdesk.ui.widgets.controls import attempt, button, column, plain_label, row, tooltip
from pcdesk.ui.widgets.forms import NumberEdit


class ManeuverPanel(QWidget):
    def __init__(self, selected: SelectedEvent) -> None:
        super().__init__()
        self._selected, self._session = selected, selected.session
        self._shown: object = None
        self._mapped_with: object = None
        self.target = NumberEdit("Target Pc", width=56)
        self.direction = QComboBox()
        self.direction.addItems(list(DIRECTIONS))
        self.max_dv = NumberEdit("Greatest Δv", "auto", 50)
        self.max_lead = NumberEdit("Earliest burn", "auto", 50)
        self.together, self.every_message = QCheckBox("All its events"), QCheckBox("Every message")
        self.together.setToolTip(tooltip("Plan against all of this satellite's events ahead."))
        self.every_message.setToolTip(tooltip("Clear this event's earlier messages too."))
        self.search = button("Find burns", lambda: attempt(self._search, self.error))
        self.error = plain_label()
        self._lay_out()
        for editor in (self.target, self.max_dv, self.max_lead):
            editor.returnPressed.connect(self.search.click)
        self._session.conditions_changed.connect(self._search_again_if_outdated)
        selected.changed.connect(self._show)
        self._show()

    def begin(self, every_message: bool = False) -> None:
        self.every_message.setChecked(every_message)
        self.search.click()

    def _lay_out(self) -> None:
        limits = ("Up to (m/s)", self.max_dv, "From (h before)", self.max_lead)
        thruster = button("Thruster…", lambda: ThrusterDialog(self, self._session).open())
        satellite = button("Satellite…", self._edit_satellite, "Its blackouts and planning lead.")
        asked = (
            "Target Pc",
            self.target,
            self.direction,
            *limits,
            self.together,
            self.every_message,
        )
        line = row(self.search, *asked, None, thruster, satellite)
        self.setLayout(column(line, self.error, margins=(4, 2, 4, 4), spacing=3))
        self.error.hide()

    def _search(self) -> None:
        event = self._selected.by_policy
        if event is None:
            return
        hours = self.max_lead.optional()
        plan = plan_for(
            event,
            max_lead_s=None if hours is None else hours * HOUR_S,
            target_pc=self.target.number(),
            direction=self.direction.currentText(),
            together=self.together.isChecked(),
            every_message=self.every_message.isChecked(),
            max_dv_mps=self.max_dv.optional(),
            model=self._session.settings.thruster,
        )
        self._selected.map_burns(plan)

    def _constraints(self) -> object:
        event, settings = self._selected.assessment, self._session.settings
        own = event and (
            settings.of(event.satellite).blackouts,
            settings.planning_lead_s(event.satellite),
        )
        return settings.thruster, own

    def _search_again_if_outdated(self) -> None:
        if self._selected.burn_study and self._constraints() != self._mapped_with:
            attempt(self._search, self.error)

    def _edit_satellite(self) -> None:
        if self._selected.assessment is not None:
            SatelliteDialog(self, self._session, self._selected.assessment.results.primary).open()

    def _show(self) -> None:
        event, detail, study = (
            self._selected.by_policy,
            self._selected.detail,
            self._selected.burn_study,
        )
        self.search.setEnabled(bool(detail and detail.contents.conjunction))
        if event is None or (event.id, study) == self._shown:
            return
        self._shown, self._mapped_with = (event.id, study), self._constraints()
        plan = study.plan if study else plan_for(event, together=True)
        self.target.show_number(plan.target_pc)
        self.direction.setCurrentText(plan.direction)
        self.max_dv.show_number(plan.max_dv_mps)
        self.together.setChecked(plan.together)
        self.every_message.setChecked(plan.every_message)
