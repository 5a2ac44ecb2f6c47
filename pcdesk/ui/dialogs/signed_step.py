"""Asks who takes a step that goes into the log, and why."""

from collections.abc import Callable

from PySide6.QtWidgets import QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from pcdesk.desk.assess.logbook import operator_name
from pcdesk.engine.errors import require
from pcdesk.ui.dialogs.checked_dialog import CheckedDialog
from pcdesk.ui.state.session import Session
from pcdesk.ui.widgets.controls import plain_label


class SignedStepDialog(CheckedDialog):
    def __init__(
        self,
        parent: QWidget,
        session: Session,
        title: str,
        text: str,
        then: Callable[[str, str], object],
        needs_reason: bool = True,
    ) -> None:
        """`title` also labels the button that takes the step. `then` gets who and why."""
        super().__init__(parent, session, title)
        self._then, self._needs_reason = then, needs_reason
        self.text = plain_label(text)
        self.who = QLineEdit(operator_name(session.settings))
        self.reason = QLineEdit(placeholderText="Needed" if needs_reason else "Optional")
        self.form = form = QFormLayout()
        form.addRow("&Who", self.who)
        form.addRow("&Reason", self.reason)
        self.body.addWidget(self.text)
        self.body.addLayout(form)
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setText(title)
        self.setMinimumWidth(540)
        self.reason.setFocus()

    def apply(self) -> None:
        who, reason = self.who.text().strip(), self.reason.text().strip()
        require(bool(who), "Say who takes this step.")
        require(bool(reason) or not self._needs_reason, "Give a reason. It goes into the log.")
        require(not self._session.replaying, "Leave the replay to add to the log.")
        self._then(who, reason)
        self._session.change_settings(operator=who)
