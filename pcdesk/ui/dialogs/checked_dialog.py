"""A dialog that closes only when what was typed has been accepted."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from pcdesk.ui.state.session import Session
from pcdesk.ui.widgets.controls import attempt, column, plain_label, tooltip


class CheckedDialog(QDialog):
    def __init__(self, parent: QWidget, session: Session, title: str) -> None:
        super().__init__(parent)
        self._session = session
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.body = QVBoxLayout()
        self.error = plain_label()
        choices = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(choices.Ok | choices.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        layout = column(self.body, self.error, self.buttons)
        layout.setStretch(0, 1)
        self.setLayout(layout)

    def offer_defaults(self, restore: Callable[[], None]) -> None:
        """Add a button that calls `restore`, which changes the editors and stores nothing."""
        button = self.buttons.addButton(QDialogButtonBox.StandardButton.RestoreDefaults)
        button.setText("&Restore defaults")
        tip = "Put everything on this page back to its default. Nothing is stored until OK."
        button.setToolTip(tooltip(tip))
        button.setAutoDefault(False)
        button.clicked.connect(lambda: restore())
        button.clicked.connect(self.error.clear)

    def apply(self) -> None:
        """A UserFacingError from here is shown in the dialog, which then stays open."""
        raise NotImplementedError

    def accept(self) -> None:
        if attempt(self.apply, self.error):
            super().accept()
