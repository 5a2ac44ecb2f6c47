"""All the general settings."""

from functools import partial

from PySide6.QtWidgets import QFileDialog, QListWidget, QTabWidget, QWidget

from pcdesk.ui.dialogs.checked_dialog import CheckedDialog
from pcdesk.ui.state.session import Session
from pcdesk.ui.widgets.controls import button, column, holding, plain_label, row, tooltip
from pcdesk.ui.widgets.forms import Form

_LEAST_WIDTH = 640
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
        for form in (self.general, *self.forms.values()):
            form.mistyped.connect(partial(self.tabs.setCurrentWidget, form))
        self.body.addWidget(self.tabs)
        self.offer_defaults(self._restore_page)
        self.setMinimumWidth(_LEAST_WIDTH)
        self.general.editors["red"].setFocus()

    def apply(self) -> None:
        settings = self._session.settings
        parts = {name: form.applied(getattr(settings, name)) for name, form in self.forms.items()}
        watched = tuple(self.folders.item(i).text() for i in range(self.folders.count()))
        self._session.change_settings(**self.general.entries(), watched_folders=watched, **parts)

    def _restore_page(self) -> None:
        if isinstance(page := self.tabs.currentWidget(), Form):
            page.restore_defaults()
        else:
            self.folders.clear()

    def _watching(self) -> QWidget:
        text = "New files in these folders are imported by themselves while the window is open."
        text += " Default: none."
        self.folders.setAccessibleName("Watched folders")
        self.folders.setToolTip(tooltip(text))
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
        self.offer_defaults(self.form.restore_defaults)
        self.setMinimumWidth(_LEAST_WIDTH)
        self.form.editors["magnitude_error"].setFocus()

    def apply(self) -> None:
        self._session.change_settings(thruster=self.form.applied(self._session.settings.thruster))
