"""Frozen dataclasses to JSON and back.

What a user stores goes through a RecordFormat, and a key that an older record lacks takes its
field's default. Cached results can be computed again, so they go by their fields' names.
"""

import base64
import dataclasses
import json
from typing import Any, TypeVar, get_origin

import cattrs
import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.store.database import DamagedRow
from pcdesk.store.record_formats import RecordFormat

T = TypeVar("T")


def _plain(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, np.ndarray):
        data = base64.b64encode(value.tobytes()).decode("ascii")
        return {"dtype": value.dtype.str, "shape": value.shape, "base64": data}
    if isinstance(value, np.generic):
        return value.item()
    raise TypeError(f"cannot store a {type(value).__name__}")


def _array(value: dict[str, Any], _: object) -> np.ndarray:
    data = bytearray(base64.b64decode(value["base64"]))
    return np.frombuffer(data, dtype=value["dtype"]).reshape(value["shape"])


_converter = cattrs.Converter(detailed_validation=False, forbid_extra_keys=True)
_converter.register_structure_hook_func(
    lambda kind: kind == Array or np.ndarray in (kind, get_origin(kind)), _array
)


def encode(value: object, record: RecordFormat | None = None) -> str:
    return json.dumps(to_keys(value, record), default=_plain, separators=(",", ":"))


def decode(text: str | bytes, kind: type[T], record: RecordFormat | None = None) -> T:
    try:
        stored = json.loads(text)
        if not isinstance(stored, dict):
            raise TypeError("it is not a record")
        return _converter.structure(_to_fields(stored, record), kind)
    except (
        ValueError,
        KeyError,
        TypeError,
        AttributeError,
        IndexError,
        OverflowError,
        RecursionError,
        cattrs.ForbiddenExtraKeysError,
    ) as error:
        raise DamagedRow(
            f"a stored {kind.__name__} is damaged ({error!r}). Restore a backup."
        ) from error


def to_keys(value: Any, record: RecordFormat | None) -> Any:
    """A dataclass, or a tuple or table of them, as dictionaries under the format's keys."""
    if record is None or value is None:
        return value
    if isinstance(value, tuple):
        return [to_keys(item, record) for item in value]
    if isinstance(value, dict):
        return {name: to_keys(item, record) for name, item in value.items()}
    names = {key: record.fields.get(key, key) for key in record.keys.split()}
    if set(names.values()) != {field.name for field in dataclasses.fields(value)}:
        raise TypeError(f"the fields of {type(value).__name__} are not those of its stored format")
    stored = {key: to_keys(getattr(value, names[key]), record.parts.get(key)) for key in names}
    return stored | {"warnings": value.warnings} if "caveats" in stored else stored


def _to_fields(stored: Any, record: RecordFormat | None) -> Any:
    if record is None or stored is None:
        return stored
    if isinstance(stored, list):
        return [_to_fields(item, record) for item in stored]
    if record.by_name:
        each = dataclasses.replace(record, by_name=False)
        return {name: _to_fields(item, each) for name, item in stored.items()}
    if "warnings" in stored and "caveats" not in stored:
        stored["caveats"] = [{"code": "uncoded", "text": text} for text in stored["warnings"]]
    # An older record lacks keys and a newer one adds keys. Only a damaged one does both.
    known = set(record.keys.split())
    if not stored or (known - stored.keys() and stored.keys() - known - {"warnings"}):
        raise KeyError(min(known - stored.keys()))
    return {
        record.fields.get(key, key): _to_fields(stored[key], record.parts.get(key))
        for key in record.keys.split()
        if key in stored
    }
