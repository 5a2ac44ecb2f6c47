"""All the general settings."""

from PySide6.QtWidgets import QFileDialog, QListWidget, QTabWidget, QWidget

from pcdesk.ui.dialogs.checked_dialog import CheckedDialog
from pcdesk.ui.state.session import Session
from pcdesk.ui.widgets.controls import button, column, holding, plain_label, row
from pcdesk.ui.widgets.forms import Form

_PARTS = {
    "criteria": "Classes",
    "evidence": "Evidence",
    "thruster": "Thruster",
    "forces": "Force model",
    "contact": "Contact",
}


class SettingsDialog(CheckedDialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, "Settings")
        settings = session.settings
        self.general = Form(settings)
        # Pc₀ is the red threshold, so that a red event is never classed as needing no action.
        self.forms = {name: Form(getattr(settings, name), without=["pc0"]) for name in _PARTS}
        self.folders = QListWidget()
        self.folders.addItems(settings.watched_folders)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.general, "General")
        self.tabs.addTab(self._watching(), "Watched folders")
        for name, title in _PARTS.items():
            self.tabs.addTab(self.forms[name], title)
        self.body.addWidget(self.tabs)
        self.setMinimumWidth(600)

    def apply(self) -> None:
        settings = self._session.settings
        parts = {name: form.applied(getattr(settings, name)) for name, form in self.forms.items()}
        watched = tuple(self.folders.item(i).text() for i in range(self.folders.count()))
        self._session.change_settings(**self.general.entries(), watched_folders=watched, **parts)

    def _watching(self) -> QWidget:
        text = "New files in these folders are imported by themselves while the window is open."
        remove = button("Stop watching", lambda: self.folders.takeItem(self.folders.currentRow()))
        buttons = row(button("Add…", self._add_folder), remove, None)
        return holding(column(plain_label(text), self.folders, buttons))

    def _add_folder(self) -> None:
        if folder := QFileDialog.getExistingDirectory(self, "Watch a folder"):
            self.folders.addItem(folder)


class ThrusterDialog(CheckedDialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, "Thruster")
        self.form = Form(session.settings.thruster)
        self.body.addWidget(self.form)

    def apply(self) -> None:
        self._session.change_settings(thruster=self.form.applied(self._session.settings.thruster))
