"""Describes what pcdesk offers to other programs: flags, JSON keys, CSV columns and Python names.

At a release, `python -m tests.released.surface > tests/released/COMMIT.json` records it.
"""

import argparse
import contextlib
import csv
import inspect
import io
import json
import os
import tempfile
from collections.abc import Mapping
from pathlib import Path
from unittest import mock

import numpy as np

import pcdesk
from pcdesk.cli.main import COMMANDS, main
from tests.made import GREEN, RED, cdm, write, write_oems


def flags():
    """Each argument of each command, as the parser that would have read it declares it."""
    described = {}

    def capture(parser, _arguments):
        for action in parser._actions:
            for name in action.option_strings or [action.dest]:
                described[f"{parser.prog} {name}"] = {
                    "nargs": action.nargs,
                    "required": action.required and bool(action.option_strings),
                    "choices": list(action.choices or ()),
                    "default": None if action.default is None else str(action.default),
                }
        raise SystemExit(0)

    with mock.patch.object(argparse.ArgumentParser, "parse_intermixed_args", capture):
        for command in ([], *([name] for name in COMMANDS)):
            main(command)
    return described


def json_keys(folder):
    """The type under each key that the commands print, and the columns of the CSV."""
    messages = write(folder / "in", cdm(GREEN, before_h=30), cdm(RED, header={"MESSAGE_ID": "N"}))
    write(messages, cdm(pair=("100", "300"), hbr_m=None, header={"COLLISION_PROBABILITY": "0.5"}))
    one, broken = messages / "001.cdm", write(folder / "bad", cdm().replace("TCA ", "TCB ", 1))
    first, second = write_oems(folder / "oems")
    db, table = ("--db", folder / "desk.sqlite"), folder / "table.csv"
    decision = ("--status", "planning", "--decision", "Burn", "--who", "day shift")
    calls = {
        "pc": ("pc", messages, broken, "--method", "all"),
        "import": ("import", messages, broken, *db),
        "assess": ("assess", messages, "--csv", table),
        "assess ephemerides": ("assess", second, "--primary", first, "--hbr", 10),
        "eph": ("eph", first, second, broken / "000.cdm", "--hbr", 10),
        "instant": ("instant", one, "--steps", 3),
        "sample": ("sample", one),
        "maneuver burn": ("maneuver", messages, "--lead", 3600, "--dv", 0, 0.02, 0),
        "maneuver": ("maneuver", one),
        "report": ("report", *db, "--details", 0, "--out", folder / "report.pdf"),
        "log": ("log", *db, "--event", "200", *decision),
        "backup": ("backup", *db, "--out", folder / "backup.sqlite"),
        "restore": ("backup", *db, "--restore", folder / "backup.sqlite"),
        "evaluate": ("evaluate", "--events", 3),
    }
    described = {}
    for name, arguments in calls.items():
        with contextlib.redirect_stdout(io.StringIO()) as out:
            main([*map(str, arguments), "--json"])
        _describe(json.loads(out.getvalue()), name, described)
    header = next(csv.reader(table.read_text(encoding="utf-8-sig").splitlines()))
    return described | {f"csv column {place}": [name] for place, name in enumerate(header)}


def python_names(folder):
    """Each public function's parameters, and every attribute of what it returns."""
    assumed = {"hbr_m": None, "first": {"OBJECT_TYPE": "PAYLOAD"}, "scale": 1e-3}
    messages = write(folder / "in", cdm(), cdm(pair=("100", "300"), **assumed))
    read = [pcdesk.read_cdm(path)[0] for path in sorted(messages.iterdir())]
    first, second = map(pcdesk.read_oem, write_oems(folder / "oems"))
    gaussian = np.array([5.0, 0.0, 0.0]), np.diag([100.0, 400.0, 900.0]), 10.0
    returned = {
        "InputError": pcdesk.InputError("a.cdm", 3, "it is cut short"),
        "assess": pcdesk.assess(messages, hbr_m=10, as_of="2024-03-10T00:00").to_dict("records"),
        "convergent_series": pcdesk.convergent_series(*gaussian),
        "ephemeris_pc": pcdesk.ephemeris_pc(first, second, hbr_m=10),
        "format_time": pcdesk.format_time(0.0),
        "instantaneous_pc": pcdesk.instantaneous_pc(*gaussian),
        "message_risk": [pcdesk.message_risk(message, method="all") for message in read],
        "pc2d": pcdesk.pc2d(np.zeros((3, 2)), np.eye(2), 1.0),
        "read_cdm": read,
        "read_oem": first,
        "saddle_point_expansion": pcdesk.saddle_point_expansion(*gaussian),
        "to_kvn": pcdesk.to_kvn(read[0]),
        "to_oem": pcdesk.to_oem(first),
    }
    described = {"__version__": [_kind(pcdesk.__version__)]}
    for name, value in returned.items():
        _describe_parameters(getattr(pcdesk, name), name, described)
        _describe(value, f"{name}()", described)
    return described


def _describe_parameters(function, path, described):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        passed = "by name" if parameter.kind is parameter.KEYWORD_ONLY else f"at {place}"
        plain = isinstance(parameter.default, str | int | float | tuple | None)
        default = repr(parameter.default) if plain else "required"
        if not plain and parameter.default is not parameter.empty:
            default = "optional"
        described[f"{path}({parameter.name})"] = [passed, default]


def _describe(value, path, described):
    kinds = described.setdefault(path, [])
    if _kind(value) not in kinds:
        kinds.append(_kind(value))
    if isinstance(value, list | tuple) and not hasattr(value, "_fields"):
        for item in value:
            _describe(item, f"{path}[]", described)
    elif isinstance(value, Mapping):
        for key in [] if path.endswith((".values", ".units")) else value:
            _describe(value[key], f"{path}.{key}", described)
    elif type(value).__module__.startswith("pcdesk"):
        _describe_attributes(value, path, described)


def _describe_attributes(value, path, described):
    bases = [base for base in (str, tuple, Exception) if isinstance(value, base)]
    for name in dir(value):
        if name.startswith("_") or any(hasattr(base, name) for base in bases):
            continue
        attribute = getattr(value, name)
        if inspect.ismethod(attribute):
            described[f"{path}.{name}"] = ["method"]
            _describe_parameters(attribute, f"{path}.{name}", described)
        elif type(attribute) is not type(value):  # the members of an enum hold one another
            _describe(attribute, f"{path}.{name}", described)


def _kind(value):
    for kind in (type(None), bool, int, float, str, bytes, list, tuple, Mapping, np.ndarray):
        if isinstance(value, kind):
            return kind.__name__
    return "object"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["PCDESK_DB"] = str(Path(scratch, "unused.sqlite"))
        surface = {
            "flags": flags(),
            "json": json_keys(Path(scratch, "commands")),
            "python": python_names(Path(scratch, "python")),
        }
    parts = (
        f'"{part}": {{\n'
        + ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in rows.items())
        + "\n}"
        for part, rows in surface.items()
    )
    print("{\n" + ",\n".join(parts) + "\n}")
