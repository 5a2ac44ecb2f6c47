"""The form that adds to the decision log."""

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.logbook import operator_name, record_decision
from pcdesk.desk.events.anchor import Anchor
from pcdesk.desk.events.decisions import Status
from pcdesk.ui.state.selected_event import SelectedEvent
from pcdesk.ui.widgets.controls import button, column, plain_label, row


class LogPanel(QWidget):
    def __init__(self, selected: SelectedEvent) -> None:
        super().__init__()
        self._selected, self._session = selected, selected.session
        self._anchor: Anchor | None = None
        self._drafts: dict[Anchor, tuple[str, str, str]] = {}
        self.status = QComboBox()
        self.status.addItems([status.value for status in Status])
        self.who = QLineEdit(operator_name(self._session.settings))
        self.decision = QLineEdit(placeholderText="What was decided")
        self.reason = QLineEdit(placeholderText="Why")
        self.add = button("Add to the log", self._add)
        self.note = plain_label(wrap=False)
        first = row(
            "Status", self.status, "Who", self.who, "Decision", self.decision, grows=self.decision
        )
        second = row("Reason", self.reason, self.add, self.note, grows=self.reason)
        self.setLayout(column(first, second, margins=(8, 4, 8, 6), spacing=4))
        self.reason.returnPressed.connect(self.add.click)
        for editor in (self.who, self.decision):
            editor.textChanged.connect(self._enable)
        for failed in (self._session.jobs.refused, self._session.jobs.crashed):
            failed.connect(self._enable)
        selected.changed.connect(self._show)
        self._show()

    def begin(self) -> None:
        self.decision.setFocus()

    def _show(self) -> None:
        assessment = self._selected.assessment
        if assessment is not None and not (
            self._anchor and self._anchor.meets(assessment.event.anchor)
        ):
            self._swap_draft(assessment)
        self._enable()

    def _swap_draft(self, assessment: Assessment) -> None:
        """What is typed stays with its own event."""
        if self._anchor and (self.decision.text() or self.reason.text()):
            typed = self.status.currentText(), self.decision.text(), self.reason.text()
            self._drafts[self._anchor] = typed
        self._anchor = assessment.event.anchor
        kept = [self._drafts.pop(key) for key in list(self._drafts) if key.meets(self._anchor)]
        usual = Status.WATCHING if assessment.status == Status.NEW else assessment.status
        status, decision, reason = kept[-1] if kept else (usual, "", "")
        self.status.setCurrentText(status)
        self.decision.setText(decision)
        self.reason.setText(reason)

    def _enable(self) -> None:
        replay = self._session.replaying
        filled = bool(self.who.text().strip() and self.decision.text().strip())
        self.add.setEnabled(filled and self._selected.assessment is not None and not replay)
        kept = "An entry keeps the numbers as they stand, and cannot be changed."
        self.note.setText("Leave the replay to add to the log." if replay else kept)

    def _add(self) -> None:
        assessment = self._selected.by_policy
        assert assessment is not None
        status, who = Status(self.status.currentText()), self.who.text()
        decision, reason = self.decision.text(), self.reason.text()
        self.add.setEnabled(False)

        def stored(_entry: object) -> None:  # until then the text stays, in case the disk is full
            self.decision.clear()
            self.reason.clear()
            self._session.change_settings(operator=who.strip())

        self._session.write(
            lambda database: record_decision(
                database,
                assessment,
                status=status,
                decision=decision,
                reason=reason,
                who=who,
            ),
            stored,
        )
