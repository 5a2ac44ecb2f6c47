"""The reports that were exported, each of which can be saved again as it was."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QDialogButtonBox, QFileDialog, QListWidget, QWidget

from pcdesk.desk.policy.texts import time_text
from pcdesk.formats.output import write_file
from pcdesk.store import records
from pcdesk.ui.dialogs.checked_dialog import CheckedDialog
from pcdesk.ui.state.session import Session


class PastReportsDialog(CheckedDialog):
    def __init__(
        self, parent: QWidget, session: Session, reports: Sequence[records.PastReport]
    ) -> None:
        super().__init__(parent, session, "Past reports")
        self._reports = reports
        self.list = QListWidget()
        for report in reports:
            self.list.addItem(f"{report.id}.  {time_text(report.at)} UTC  ·  {report.title}")
        self.list.setCurrentRow(0)
        self.body.addWidget(self.list)
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setText("Save again…")
        self.setMinimumWidth(560)

    def apply(self) -> None:
        number = self._reports[self.list.currentRow()].id
        name, _ = QFileDialog.getSaveFileName(self, "Save", f"report-{number}.pdf", "PDF (*.pdf)")
        if name:
            session, path = self._session, Path(name)
            session.if_safe_to_write(
                path,
                lambda: session.write(lambda db: write_file(path, records.past_report(db, number))),
            )
