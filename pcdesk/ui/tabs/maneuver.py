"""The controls of the trade space, and the export of a burn."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QCheckBox, QComboBox, QFileDialog, QMenu, QPushButton, QWidget

from pcdesk.desk.burns.plan import plan_for
from pcdesk.desk.events.burn_plan import DIRECTIONS
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.orbit.constants import HOUR_S
from pcdesk.formats.writing.frame_choice import DEFAULT_FRAME, WRITTEN_FRAMES, check_frame
from pcdesk.ui.dialogs.satellite import SatelliteDialog
from pcdesk.ui.dialogs.settings import ThrusterDialog
from pcdesk.ui.state.selected_event import SelectedEvent
from pcdesk.ui.widgets.controls import (
    attempt,
    button,
    column,
    message_box,
    plain_label,
    row,
    tooltip,
)
from pcdesk.ui.widgets.figure_view import FigureView
from pcdesk.ui.widgets.forms import NumberEdit


class ManeuverPanel(QWidget):
    def __init__(self, selected: SelectedEvent, trade_space: FigureView) -> None:
        super().__init__()
        self._selected, self._session = selected, selected.session
        self._shown: object = None
        self._mapped_with: object = None
        self.target = NumberEdit("Target Pc", width=56)
        self.direction = QComboBox()
        self.direction.addItems(list(DIRECTIONS))
        self.max_dv = NumberEdit("Greatest Δv", "auto", 50)
        self.max_lead = NumberEdit("Earliest burn", "soon", 50)
        self.together = QCheckBox("All its events")
        self.together.setToolTip(tooltip("Map the risk of all this satellite's events ahead."))
        self.every_message = QCheckBox("Every message")
        self.every_message.setToolTip(tooltip("Clear the event's earlier messages too."))
        self.lead = NumberEdit("Hours before TCA", width=64)
        self.dv = NumberEdit("Δv", width=76)
        self.map = button("Map burns", lambda: attempt(self._map, self.error))
        self.choose = button("Try it", lambda: attempt(self._choose_typed, self.error))
        self.discard = button("Discard", selected.discard_plan, "Take the plan out of the report.")
        self.export = QPushButton("Export")
        menu = QMenu(self.export)
        menu.addAction("The burn as an OPM…", lambda: self.ask_to_export("opm"))
        menu.addAction("The new path as an OEM…", lambda: self.ask_to_export("oem"))
        menu.addAction("The new path as an OCM…", lambda: self.ask_to_export("ocm"))
        menu.addAction("The new path for TraCSS…", lambda: self.ask_to_export("ocm", tracss=True))
        frames, self.frames = menu.addMenu("Frame"), QActionGroup(self)
        for frame in WRITTEN_FRAMES:
            choice = self.frames.addAction(frames.addAction(frame))
            choice.setData(frame)
            choice.setCheckable(True)
            choice.setChecked(frame == DEFAULT_FRAME)
        self.export.setMenu(menu)
        self.error = plain_label()
        self._lay_out()
        trade_space.clicked.connect(self._choose)
        for editor in (self.lead, self.dv):
            editor.returnPressed.connect(self.choose.click)
        for editor in (self.target, self.max_dv, self.max_lead):
            editor.returnPressed.connect(self.map.click)
        self._session.conditions_changed.connect(self._remap_if_outdated)
        selected.changed.connect(self._show)
        self._show()

    def begin(self, every_message: bool = False) -> None:
        self.every_message.setChecked(every_message)
        self.map.click()

    def ask_to_export(self, kind: str, tracss: bool = False) -> None:
        event = self._selected.assessment
        frame = DEFAULT_FRAME if tracss else self.frames.checkedAction().data()

        def check() -> None:
            check_frame(kind, frame)
            if tracss:
                self._session.settings.contact.require_whole()

        if not attempt(check, self.error):
            return
        name, kinds = f"{event.id if event else 'burn'}.{kind}", f"{kind.upper()} (*.{kind})"
        chosen, _ = QFileDialog.getSaveFileName(self, f"Export in {frame}", name, kinds)
        if not chosen:
            return

        def tell(caveats: Sequence[Caveat]) -> None:
            told = "\n\n".join([f"Wrote {chosen}, in {frame}.", *map(str, caveats)])
            message_box(self, "Exported", told, False).open()

        def export() -> None:
            self._selected.export_burn(kind, Path(chosen), tell, frame, tracss)

        self._session.if_safe_to_write(Path(chosen), export, "opm" if kind == "opm" else "oem")

    def _lay_out(self) -> None:
        limits = ("Up to (m/s)", self.max_dv, "From (h before)", self.max_lead, self.together)
        mapping = row(
            self.map, "Target Pc", self.target, self.direction, *limits, self.every_message, None
        )
        thruster = button("Thruster…", lambda: ThrusterDialog(self, self._session).open())
        blackouts = button("Blackouts…", self._edit_blackouts)
        typed = ("Click the map, or:", self.lead, "h before,", self.dv, "m/s", self.choose)
        choosing = row(*typed, None, thruster, blackouts, self.discard, self.export)
        self.setLayout(column(mapping, choosing, self.error, margins=(4, 2, 4, 4), spacing=3))
        self.error.hide()

    def _map(self) -> None:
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
        return settings.thruster, event and settings.of(event.satellite).blackouts

    def _remap_if_outdated(self) -> None:
        study, thruster = self._selected.burn_study, self._session.settings.thruster
        if study and self._constraints() != self._mapped_with:
            self._selected.map_burns(replace(study.plan, model=thruster, burn=None))

    def _choose_typed(self) -> None:
        self._choose(-self.lead.number() * HOUR_S, self.dv.number())

    def _choose(self, from_tca_s: float, dv_mps: float) -> None:
        detail = self._selected.detail
        if detail is not None and detail.burn_study and detail.burn_study.space:
            time = detail.assessment.tca + from_tca_s
            self._selected.choose_burn(detail.burn_study.space.burn_at(time, dv_mps))

    def _edit_blackouts(self) -> None:
        if self._selected.assessment is not None:
            SatelliteDialog(self, self._session, self._selected.assessment.results.primary).open()

    def _show(self) -> None:
        event, detail = self._selected.assessment, self._selected.detail
        study, outcome = self._selected.burn_study, self._selected.outcome
        self.map.setEnabled(bool(detail and detail.contents.conjunction))
        for widget in (self.lead, self.dv, self.choose, self.discard):
            widget.setEnabled(study is not None)
        self.export.setEnabled(outcome is not None)
        if event is None or (event.id, study) == self._shown:
            return
        self._shown, self._mapped_with = (event.id, study), self._constraints()
        plan = study.plan if study else plan_for(self._session.assessed.by_policy(event))
        self.target.show_number(plan.target_pc)
        self.direction.setCurrentText(plan.direction)
        self.max_dv.show_number(plan.max_dv_mps)
        self.together.setChecked(plan.together)
        self.every_message.setChecked(plan.every_message)
        self.lead.show_number(
            round((event.tca - outcome.burn.time) / HOUR_S, 3) if outcome else None
        )
        space = study.space if study else None
        signed = space.signed_dv_mps(outcome.burn) if space and outcome else None
        self.dv.show_number(signed and round(signed, 5))
