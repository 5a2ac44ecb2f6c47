"""All that a release offered is still offered. The JSON files beside this one never change."""

import json
from pathlib import Path

import pytest

import pcdesk
from pcdesk.desk.policy.settings import Settings
from tests.made import cdm, write
from tests.released import surface

RELEASES = [json.loads(path.read_text()) for path in sorted(Path(__file__).parent.glob("*.json"))]


def changed(part, now):
    """Each released entry that is gone or has lost one of its types, with both versions."""
    return {
        key: (released, now.get(key))
        for release in RELEASES
        for key, released in release[part].items()
        if not set(released) - {"NoneType"} <= set(now.get(key, ())) or key not in now
    }


def test_every_released_flag_takes_what_it_took():
    now, thruster = surface.flags(), Settings().thruster
    for flag, setting in (  # these default to the settings, and so to the defaults of those
        ("--magnitude-error", thruster.magnitude_error),
        ("--pointing-error", thruster.pointing_error_deg),
        ("--acceleration", thruster.acceleration_mps2),
    ):
        now[f"pcdesk maneuver {flag}"]["default"] = repr(setting)
    for release in RELEASES:
        for flag, released in release["flags"].items():
            assert set(released["choices"]) <= set(now[flag]["choices"]), flag
            assert now[flag] | {"choices": None} == released | {"choices": None}, flag


def test_every_released_json_key_and_csv_column_keeps_its_type(tmp_path):
    pytest.importorskip("PySide6.QtWidgets", exc_type=ImportError)  # `report` draws
    assert changed("json", surface.json_keys(tmp_path)) == {}


def test_every_released_function_and_attribute_keeps_its_type(tmp_path):
    assert changed("python", surface.python_names(tmp_path)) == {}
    called = {key.split("(")[0] for release in RELEASES for key in release["python"]}
    assert called - {"__version__"} <= set(pcdesk.__all__)


def test_the_released_exceptions_are_still_raised(tmp_path):
    [message] = pcdesk.read_cdm(write(tmp_path, cdm()) / "000.cdm")
    with pytest.raises(ValueError, match="method"):
        pcdesk.message_risk(message, method="4d")
    with pytest.raises(ValueError, match="radius"):
        pcdesk.message_risk(message, hbr_m=-1)
    with pytest.raises(ValueError, match="yesterday"):
        pcdesk.assess(tmp_path, as_of="yesterday")
    with pytest.raises(pcdesk.InputError) as raised:
        pcdesk.read_cdm(tmp_path / "absent.cdm")
    assert not isinstance(raised.value, ValueError)
