"""Editors for the fields of a settings dataclass, built from their labels."""

import dataclasses
import math
from collections.abc import Collection
from typing import Any

from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QWidget

from pcdesk.engine.errors import UnusableValue
from pcdesk.ui.widgets.controls import tooltip
from pcdesk.ui.widgets.setting_labels import LABELS, Label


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
        text = "" if value is None else f"{value:.12g}"
        if value and abs(value) < 1e-3:
            mantissa, exponent = f"{value:.11e}".split("e")
            text = f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}"
        self.setText(text)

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


class Form(QWidget):
    def __init__(self, value: Any, without: Collection[str] = ()) -> None:
        super().__init__()
        self.editors: dict[str, Editor] = {}
        labels = LABELS[type(value)]
        shown = labels.keys() - set(without)
        self._fields = [field for field in dataclasses.fields(value) if field.name in shown]
        layout = QFormLayout(self)
        for field in self._fields:
            label = labels[field.name]
            self.editors[field.name] = editor = _editor(field, label, getattr(value, field.name))
            editor.setToolTip(tooltip(label.help))
            layout.addRow(label.text, editor)

    def entries(self) -> dict[str, Any]:
        """What the form holds, by field name. Raises UnusableValue if a number is mistyped."""
        return {field.name: self._read(field) for field in self._fields}

    def applied(self, value: Any, **more: Any) -> Any:
        return dataclasses.replace(value, **self.entries(), **more)

    def _read(self, field: dataclasses.Field[Any]) -> object:
        editor = self.editors[field.name]
        if isinstance(editor, QCheckBox):
            return editor.isChecked()
        if isinstance(editor, QComboBox):
            return editor.currentText()
        if not isinstance(editor, NumberEdit):
            return editor.text().strip()
        if field.default is None:
            return editor.optional()
        return editor.whole() if isinstance(field.default, int) else editor.number()


def _editor(field: dataclasses.Field[Any], label: Label, value: Any) -> Editor:
    if isinstance(field.default, bool):
        box = QCheckBox()
        box.setChecked(value)
        return box
    if label.choices:
        choices = QComboBox()
        choices.addItems(label.choices)
        choices.setCurrentText(value)
        return choices
    if isinstance(field.default, str):
        return QLineEdit(value)
    number = NumberEdit(label.text, "not set" if field.default is None else "")
    number.show_number(value)
    return number
