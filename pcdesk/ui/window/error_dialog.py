"""An unexpected error goes to the log file and to a dialog, and the window lives on."""

import logging
import logging.handlers
import sys
import traceback
from contextlib import suppress
from pathlib import Path

import shiboken6
from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from pcdesk.store.database import data_folder
from pcdesk.ui.jobs import PLAIN_ERRORS, Jobs
from pcdesk.ui.widgets.controls import message_box

log = logging.getLogger("pcdesk")


def log_path() -> Path:
    return data_folder() / "pcdesk.log"


class _LogFile(logging.handlers.RotatingFileHandler):
    """The file and its folder are made only when there is something to write."""

    def emit(self, record: logging.LogRecord) -> None:
        with suppress(OSError):
            Path(self.baseFilename).parent.mkdir(parents=True, exist_ok=True)
        super().emit(record)

    def doRollover(self) -> None:
        with suppress(PermissionError):  # Windows cannot rename it while another window has it open
            super().doRollover()


class ErrorDialog(QObject):
    def __init__(self, window: QWidget, jobs: Jobs) -> None:
        super().__init__(window)
        self._window, self._jobs = window, jobs
        self._box: QMessageBox | None = None
        self._file = _LogFile(
            log_path(), maxBytes=2**21, backupCount=2, encoding="utf-8", delay=True
        )
        self._file.setFormatter(
            logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s")
        )
        log.addHandler(self._file)
        jobs.crashed.connect(self.unexpected)
        jobs.refused.connect(self._show)

    def catch_everything(self) -> None:
        """Errors in slots and paint events would otherwise only reach the console."""
        sys.excepthook = lambda _, error, __: self._jobs.post(lambda: self._uncaught(error))

    def unexpected(self, error: BaseException) -> None:
        log.error("Unexpected error", exc_info=error)
        text = (
            f"Something went wrong in pcdesk: {error!r}\n\nWhat was stored is safe, but this step "
            f"did not finish. The details are in {log_path()}"
        )
        self._show(text, "Unexpected error", "".join(traceback.format_exception(error)))

    def close(self) -> None:
        log.removeHandler(self._file)
        self._file.close()

    def _uncaught(self, error: BaseException) -> None:
        if isinstance(error, PLAIN_ERRORS):
            self._show(str(error))
        else:
            self.unexpected(error)

    def _show(self, text: str, title: str = "pcdesk", details: str = "") -> None:
        """An open dialog is used again, so that a repeating error cannot bury the window."""
        if self._box is None or not shiboken6.isValid(self._box) or not self._box.isVisible():
            self._box = message_box(self._window, title, text)
            self._box.setWindowModality(Qt.WindowModality.NonModal)
        self._box.setText(text)
        self._box.setDetailedText(details)
        self._box.show()
