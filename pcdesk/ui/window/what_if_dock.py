"""Thresholds to try out. They change what is on the screen, and nothing else."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDockWidget, QFormLayout

from pcdesk.desk.policy.settings import Settings
from pcdesk.desk.policy.texts import pc_text
from pcdesk.engine.evidence.parameters import Criteria
from pcdesk.ui.dialogs.signed_step import SignedStepDialog
from pcdesk.ui.state.session import Session
from pcdesk.ui.widgets.controls import attempt, button, column, holding, plain_label, tooltip
from pcdesk.ui.widgets.forms import NumberEdit
from pcdesk.ui.widgets.setting_labels import LABELS

_GENERAL = ("red", "yellow", "deadline_h")
_CRITERIA = ("t1_days", "t2_days", "area0")
_LABELS = {
    name: LABELS[Settings if name in _GENERAL else Criteria][name] for name in _GENERAL + _CRITERIA
}
_HELP = (
    "Try other thresholds. Alerts, the log, burns and reports keep to the policy, and a restart "
    "forgets the what-if. A satellite's own thresholds still hold."
)


def what_if_text(session: Session) -> str:
    """How the what-if departs from the policy. Empty if there is none."""
    tried, policy = _numbers(session.assessed.shown_settings), _numbers(session.settings)
    return "; ".join(
        f"{_LABELS[name].text} {_text(name, tried[name])} in place of {_text(name, policy[name])}"
        for name in _LABELS
        if tried[name] != policy[name]
    )


def _text(name: str, value: float) -> str:
    return pc_text(value) if name in ("red", "yellow") else f"{value:g}"


def _numbers(settings: Settings) -> dict[str, float]:
    return {
        name: getattr(settings if name in _GENERAL else settings.criteria, name) for name in _LABELS
    }


class WhatIfDock(QDockWidget):
    def __init__(self, session: Session) -> None:
        super().__init__("What-if thresholds")
        self.setObjectName("what-if")
        self._session = session
        self.editors = {name: NumberEdit(label.text, width=70) for name, label in _LABELS.items()}
        self.error = plain_label()
        self.reset = button("Reset", session.try_settings, "Go back to the policy.")
        self.adopt = button("Make this the policy…", self.make_policy)
        form = QFormLayout()
        for name, editor in self.editors.items():
            editor.setToolTip(tooltip(_LABELS[name].help))
            editor.editingFinished.connect(self._on_edited)
            form.addRow(_LABELS[name].text, editor)
        layout = column(plain_label(_HELP), form, self.error, self.reset, self.adopt)
        layout.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setWidget(holding(layout))
        self.setFocusProxy(self.editors["red"])
        self.error.hide()
        session.conditions_changed.connect(self._show)
        self._show()

    def make_policy(self) -> None:
        session, tried = self._session, self._session.assessed.what_if
        text = (
            f"{what_if_text(session)}.\n\nThis will hold for every event, for alerts and for "
            "reports, also after a restart. The change is logged."
        )

        def adopt(who: str, reason: str) -> None:
            session.change_settings(signed=(who, reason), **tried)

        SignedStepDialog(self.window(), session, "Make this the policy", text, adopt).open()

    def _on_edited(self) -> None:
        if not attempt(self._try, self.error, "Not applied. "):
            self._show()

    def _try(self) -> None:
        typed: dict[str, Any] = {name: editor.number() for name, editor in self.editors.items()}
        criteria = replace(self._session.settings.criteria, **{n: typed.pop(n) for n in _CRITERIA})
        self._session.try_settings(**typed, criteria=criteria)

    def _show(self) -> None:
        for name, value in _numbers(self._session.assessed.shown_settings).items():
            self.editors[name].show_number(value)
        for choice in (self.reset, self.adopt):
            choice.setEnabled(bool(self._session.assessed.what_if))
