"""The few settings that an operator moves while looking at an event. They apply at once."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QComboBox, QGridLayout, QLabel, QSizePolicy, QWidget

from pcdesk.ui.state.selected_event import SelectedEvent
from pcdesk.ui.widgets.controls import attempt, plain_label, tooltip
from pcdesk.ui.widgets.forms import NumberEdit

_GENERAL = {"red": "Red from Pc", "yellow": "Yellow from", "default_hbr_m": "Default radius (m)"}
_CRITERIA = {"t1_days": "T₁ (days)", "t2_days": "T₂ (days)", "area0": "A₀ (decades)"}
_WORST = "the worst current one"


class ThresholdsPanel(QWidget):
    def __init__(self, selected: SelectedEvent) -> None:
        super().__init__()
        self._selected, self._session = selected, selected.session
        self.editors: dict[str, NumberEdit] = {}
        self.series = QComboBox()
        self.series.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.series.setToolTip(tooltip("The series of messages that sets this event's level."))
        self.error = plain_label()
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(6, 4, 6, 4)
        self._grid.setVerticalSpacing(3)
        for line, names in enumerate((_GENERAL, _CRITERIA)):
            for column, (name, label) in enumerate(names.items()):
                self._add(name, label, line, column, partial(self._set_setting, name))
        self._add("hbr_m", "This event's radius (m)", 2, 0, self._set_radius)
        self.editors["hbr_m"].setToolTip(tooltip("The combined radius. Empty it to undo."))
        self._grid.addWidget(QLabel("Its series"), 2, 2)
        self._grid.addWidget(self.series, 2, 3, 1, 3)
        self._grid.addWidget(self.error, 3, 0, 1, 6)
        self.error.hide()
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.series.activated.connect(self._set_series)
        self._session.conditions_changed.connect(self._show_settings)
        selected.changed.connect(self._show_event)
        self._event_id: str | None = None
        self._show_settings()
        self._show_event()

    def _add(self, name: str, text: str, line: int, column: int, apply: Callable[[], None]) -> None:
        self.editors[name] = editor = NumberEdit(text)
        editor.setMinimumWidth(48)
        editor.editingFinished.connect(partial(self._apply, editor, apply))
        self._grid.addWidget(QLabel(text), line, 2 * column)
        self._grid.addWidget(editor, line, 2 * column + 1)

    def _apply(self, editor: NumberEdit, apply: Callable[[], None]) -> None:
        editor.setModified(False)
        if not attempt(apply, self.error, "Not applied. "):
            self._show_settings()
            self._show_event()

    def _set_setting(self, name: str) -> None:
        change: dict[str, Any] = {name: self.editors[name].number()}
        if name in _CRITERIA:
            change = {"criteria": replace(self._session.settings.criteria, **change)}
        self._session.change_settings(**change)

    def _set_radius(self) -> None:
        assessment, metres = self._selected.assessment, self.editors["hbr_m"].optional()
        if assessment is not None and metres != assessment.event.override.hbr_m:
            self._selected.change_override(hbr_m=metres)

    def _set_series(self, index: int) -> None:
        series_id = self.series.itemData(index)
        label = self.series.itemText(index) if series_id else None
        self._selected.change_override(series_id=series_id, series_label=label)

    def _show_settings(self) -> None:
        settings = self._session.settings
        for name in (*_GENERAL, *_CRITERIA):
            if not self.editors[name].isModified():
                holder = settings.criteria if name in _CRITERIA else settings
                self.editors[name].show_number(getattr(holder, name))

    def _show_event(self) -> None:
        assessment, editor = self._selected.assessment, self.editors["hbr_m"]
        radius = assessment.pc_result.radius if assessment else None
        event_id = assessment.id if assessment else None
        # What the operator is typing is left alone, unless another event has been selected.
        if not editor.isModified() or event_id != self._event_id:
            editor.show_number(assessment.event.override.hbr_m if assessment else None)
        self._event_id = event_id
        editor.setPlaceholderText(f"{radius.metres:.3g}" if radius else "")
        editor.setEnabled(radius is not None and self._session.conditions.hbr_m is None)
        self.series.clear()
        self.series.addItem(_WORST, None)
        for series in assessment.results.series if assessment else ():
            self.series.addItem(series.label, series.id)
            if series.chosen:
                self.series.setCurrentIndex(self.series.count() - 1)
        self.series.setEnabled(self.series.count() > 2)
