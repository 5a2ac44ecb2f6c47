"""Asks for whom a burn's file is, and writes it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QComboBox, QDialogButtonBox, QFileDialog, QFormLayout, QWidget

from pcdesk.desk.burns.export_request import Exported, ExportRequest
from pcdesk.engine.errors import require
from pcdesk.formats.file_names import proposed_name
from pcdesk.formats.writing.frame_choice import DEFAULT_FRAME, WRITTEN_FRAMES, check_frame
from pcdesk.ui.dialogs.checked_dialog import CheckedDialog
from pcdesk.ui.state.selected_event import SelectedEvent
from pcdesk.ui.widgets.controls import plain_label


class Recipient(NamedTuple):
    kind: str
    for_sds: bool = False
    tracss: bool = False


RECIPIENTS = {
    "19 SDS: an OEM under its file name, as Special": Recipient("oem", for_sds=True),
    "TraCSS: an OCM marked CANDIDATE": Recipient("ocm", tracss=True),
    "Anyone: the path as an OEM": Recipient("oem"),
    "Anyone: the path and the burn as an OCM": Recipient("ocm"),
    "Flight dynamics: the burn as an OPM": Recipient("opm"),
}


class BurnExportDialog(CheckedDialog):
    def __init__(
        self,
        parent: QWidget,
        selected: SelectedEvent,
        adopted: bool,
        then: Callable[[Exported], object],
    ) -> None:
        title = "Export the adopted burn" if adopted else "Export a trial"
        super().__init__(parent, selected.session, title)
        self._selected, self._adopted, self._then = selected, adopted, then
        self._subject = self._now_on_show()
        self.recipient, self.frames = QComboBox(), QComboBox()
        self.recipient.addItems(list(RECIPIENTS))
        self.frames.addItems(WRITTEN_FRAMES)
        text = "The file will say that it is a trial, and nothing is logged."
        if adopted:
            text = "Messages that name this file will be taken as the results of its screening."
        form = QFormLayout()
        form.addRow("&For", self.recipient)
        form.addRow("F&rame", self.frames)
        self.body.addWidget(plain_label(text))
        self.body.addLayout(form)
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setText("Export…")
        self.recipient.currentIndexChanged.connect(self._show_frame)
        self._show_frame()
        self.setMinimumWidth(520)

    def apply(self) -> None:
        recipient, frame = RECIPIENTS[self.recipient.currentText()], self.frames.currentText()
        check_frame(recipient.kind, frame)
        if recipient.tracss:
            self._session.settings.contact.require_whole()
        chosen = self._ask_path(recipient)
        require(
            self._now_on_show() == self._subject, "The event has changed meanwhile: look again."
        )
        if not chosen:
            return
        path, selected, then = Path(chosen), self._selected, self._then
        request = ExportRequest(
            path=path, adopted=self._adopted, frame=frame, **recipient._asdict()
        )
        if recipient.for_sds:
            selected.export_burn(request, then)
        else:
            write = partial(selected.export_burn, request, then)
            self._session.if_safe_to_write(path, write, "opm" if recipient.kind == "opm" else "oem")

    def _now_on_show(self) -> tuple[str, str]:
        """The ids of the event, and of its adopted burn if that is what is exported."""
        event = self._selected.assessment
        burn = event.event.burn if event and self._adopted else None
        return event.id if event else "", burn.id if burn else ""

    def _ask_path(self, recipient: Recipient) -> str:
        if recipient.for_sds:
            return QFileDialog.getExistingDirectory(self, "The folder for the file")
        event_id, burn_id = self._subject
        kind = recipient.kind
        name = proposed_name(f"{event_id}-{burn_id or 'trial'}", f".{kind}")
        return QFileDialog.getSaveFileName(self, "Export", name, f"{kind.upper()} (*.{kind})")[0]

    def _show_frame(self) -> None:
        """Both screening services take one frame only."""
        recipient = RECIPIENTS[self.recipient.currentText()]
        self.frames.setEnabled(not (recipient.for_sds or recipient.tracss))
        if not self.frames.isEnabled():
            self.frames.setCurrentText(DEFAULT_FRAME)


def exported_text(exported: Exported) -> str:
    return "\n\n".join([f"Wrote {exported.path}", *map(str, exported.caveats)])
