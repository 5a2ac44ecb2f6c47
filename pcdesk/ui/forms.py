"""Editors for the fields of a settings dataclass, built from their labels."""

import dataclasses
import math
from collections.abc import Collection
from typing import Any

from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QWidget

from pcdesk.engine.errors import UnusableValue
from pcdesk.ui.setting_labels import LABELS, Label
from pcdesk.ui.widgets import tooltip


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


class Form(QWidget):
    def __init__(self, value: Any, without: Collection[str] = ()) -> None:
        super().__init__()
        self.editors: dict[str, QCheckBox | QComboBox | NumberEdit] = {}
        labels = LABELS[type(value)]
        shown = labels.keys() - set(without)
        self._fields = [field for field in dataclasses.fields(value) if field.name in shown]
        layout = QFormLayout(self)
        for field in self._fields:
            self.editors[field.name] = editor = _editor(field, labels[field.name])
            editor.setToolTip(tooltip(labels[field.name].help))
            layout.addRow(labels[field.name].text, editor)
        self.show_value(value)

    def show_value(self, value: Any) -> None:
        for name, editor in self.editors.items():
            if isinstance(editor, QCheckBox):
                editor.setChecked(getattr(value, name))
            elif isinstance(editor, QComboBox):
                editor.setCurrentText(getattr(value, name))
            else:
                editor.show_number(getattr(value, name))

    def applied(self, value: Any, **more: Any) -> Any:
        """`value` with what the form holds. Raises ValueError in the operator's words."""
        typed = {field.name: self._read(field) for field in self._fields}
        return dataclasses.replace(value, **typed, **more)

    def _read(self, field: dataclasses.Field[Any]) -> object:
        editor = self.editors[field.name]
        if isinstance(editor, QCheckBox):
            return editor.isChecked()
        if isinstance(editor, QComboBox):
            return editor.currentText()
        if field.default is None:
            return editor.optional()
        return editor.whole() if isinstance(field.default, int) else editor.number()


def _editor(field: dataclasses.Field[Any], label: Label) -> QCheckBox | QComboBox | NumberEdit:
    if isinstance(field.default, bool):
        return QCheckBox()
    if label.choices:
        choices = QComboBox()
        choices.addItems(label.choices)
        return choices
    return NumberEdit(label.text, "not set" if field.default is None else "")
