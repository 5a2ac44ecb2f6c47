"""Editors for the fields of a settings dataclass, each with its help and its default."""

import dataclasses
import math
from collections.abc import Collection
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QCheckBox, QComboBox, QFrame, QGridLayout, QLabel, QLineEdit, QWidget

from pcdesk.engine.errors import UnusableValue
from pcdesk.ui.widgets.controls import button, column, plain_label, tooltip
from pcdesk.ui.widgets.setting_labels import LABELS, Label

_HELP_LINES, _HELP_MARGIN = 4, 6


def _number_text(value: float) -> str:
    if not value or abs(value) >= 1e-3:
        return f"{value:.12g}"
    mantissa, exponent = f"{value:.11e}".split("e")
    return f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}"


class NumberEdit(QLineEdit):
    """A number typed freely, since a spin box cannot take 1e-4."""

    def __init__(self, label: str, placeholder: str = "", width: int | None = None) -> None:
        super().__init__()
        self._label = label
        self.setAccessibleName(label)
        self.setPlaceholderText(placeholder)
        if width is not None:
            self.setFixedWidth(width)

    def show_number(self, value: float | None) -> None:
        self.setText("" if value is None else _number_text(value))

    def optional(self) -> float | None:
        return self.number() if self.text().strip() else None

    def number(self) -> float:
        try:
            value = float(self.text())
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise UnusableValue(f"{self._label}: type a number, such as 2.5 or 1e-4.")
        return value

    def whole(self) -> int:
        if not self.number().is_integer():
            raise UnusableValue(f"{self._label}: type a whole number.")
        return int(self.number())


Editor = QCheckBox | QComboBox | QLineEdit


class _Row:
    """One setting: its editor, its help, and the button that restores its default."""

    def __init__(self, field: dataclasses.Field[Any], label: Label, general: Any) -> None:
        self._default = field.default
        unset = label.unset
        if (followed := getattr(general, field.name, None)) is not None:
            unset = f"the general setting, {_in_words(followed)}"
        default = unset if field.default is None else _in_words(field.default)
        self.help = f"{label.help} Default: {default}."
        self.editor = _editor(field, label, unset)
        self.editor.setAccessibleName(label.text)
        self.editor.setAccessibleDescription(self.help)
        self.caption = QLabel(label.text)
        self.caption.setBuddy(self.editor)
        for widget in (self.caption, self.editor):
            widget.setToolTip(tooltip(self.help))
        self.restore = button("Default", self._restore_and_focus, f"Restore: {default}.")
        self.restore.setAccessibleName(f"Restore the default of {label.text}")
        if isinstance(self.editor, QCheckBox):
            self.editor.toggled.connect(self._offer_default)
        elif isinstance(self.editor, QComboBox):
            self.editor.currentIndexChanged.connect(self._offer_default)
        else:
            self.editor.textChanged.connect(self._offer_default)

    def show(self, value: Any) -> None:
        editor = self.editor
        if isinstance(editor, QCheckBox):
            editor.setChecked(value)
        elif isinstance(editor, QComboBox):
            editor.setCurrentIndex([editor.itemData(i) for i in range(editor.count())].index(value))
        elif isinstance(editor, NumberEdit):
            editor.show_number(value)
        else:
            editor.setText(value)
        self._offer_default()

    def show_default(self) -> None:
        self.show(self._default)

    def read(self) -> object:
        editor = self.editor
        if isinstance(editor, QCheckBox):
            return editor.isChecked()
        if isinstance(editor, QComboBox):
            return editor.currentData()
        if not isinstance(editor, NumberEdit):
            return editor.text().strip()
        if self._default is None:
            return editor.optional()
        return editor.whole() if isinstance(self._default, int) else editor.number()

    def _restore_and_focus(self) -> None:
        self.editor.setFocus()  # the button is about to be disabled, and would pass the focus on
        self.show_default()

    def _offer_default(self, *_: object) -> None:
        try:
            self.restore.setEnabled(self.read() != self._default)
        except UnusableValue:
            self.restore.setEnabled(True)


class Form(QWidget):
    """A field that is left unset follows the field of the same name in `general`, if it has one."""

    mistyped = Signal()

    def __init__(self, value: Any, without: Collection[str] = (), general: Any = None) -> None:
        super().__init__()
        fields = {field.name: field for field in dataclasses.fields(value)}
        self._rows = {
            name: _Row(fields[name], label, general)
            for name, label in LABELS[type(value)].items()
            if name not in without
        }
        self.editors = {name: row.editor for name, row in self._rows.items()}
        self.default_buttons = {name: row.restore for name, row in self._rows.items()}
        self.help = _help_panel(next(iter(self._rows.values())))
        grid = QGridLayout()
        grid.setColumnStretch(1, 1)
        for line, (name, row) in enumerate(self._rows.items()):
            row.show(getattr(value, name))
            for place, widget in enumerate((row.caption, row.editor, row.restore)):
                grid.addWidget(widget, line, place)
                widget.installEventFilter(self)
        layout = column(grid, self.help)
        layout.insertStretch(1)
        self.setLayout(layout)

    def entries(self) -> dict[str, Any]:
        """What the form holds, by field name. Raises UnusableValue if a number is mistyped."""
        entries = {}
        for name, row in self._rows.items():
            try:
                entries[name] = row.read()
            except UnusableValue:
                self.mistyped.emit()
                row.editor.setFocus()
                raise
        return entries

    def applied(self, value: Any, **more: Any) -> Any:
        return dataclasses.replace(value, **self.entries(), **more)

    def restore_defaults(self) -> None:
        for row in self._rows.values():
            row.show_default()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn:
            row = next(row for row in self._rows.values() if watched in (row.editor, row.restore))
            self.help.setText(_headed_help(row))
        return False


def _headed_help(row: _Row) -> str:
    return f"{row.caption.text()}\n{row.help}"


def _help_panel(first: _Row) -> QLabel:
    """It has room for the longest help, so that the dialog keeps its size as the focus moves."""
    panel = plain_label(_headed_help(first))
    panel.setFrameShape(QFrame.Shape.StyledPanel)
    panel.setBackgroundRole(QPalette.ColorRole.Window)
    panel.setAutoFillBackground(True)
    panel.setAlignment(Qt.AlignmentFlag.AlignTop)
    panel.setMargin(_HELP_MARGIN)
    edges = 2 * (_HELP_MARGIN + panel.frameWidth())
    panel.setMinimumHeight(_HELP_LINES * (panel.fontMetrics().lineSpacing() + 1) + edges)
    return panel


def _in_words(value: Any) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, str):
        return value or "empty"
    return _number_text(value)


def _editor(field: dataclasses.Field[Any], label: Label, unset: str) -> Editor:
    if isinstance(field.default, bool):
        return QCheckBox()
    choices: dict[str, object] = {word: word for word in label.choices}
    if field.type == bool | None:
        choices = {unset: None, "yes": True, "no": False}
    if choices:
        box = QComboBox()
        for text, value in choices.items():
            box.addItem(text, value)
        return box
    if isinstance(field.default, str):
        return QLineEdit()
    return NumberEdit(label.text, unset if field.default is None else "")
