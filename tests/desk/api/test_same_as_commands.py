"""Each function gives what its command prints, with the caveats."""

import json

import pytest

import pcdesk
from pcdesk.engine.orbit.time import format_time
from pcdesk.formats.output import strict_json
from tests.made import PAST, YELLOW, cdm, run_json, write

_THEN = format_time(PAST - 20 * 3600)


@pytest.fixture
def path(tmp_path):
    return write(tmp_path, cdm(hbr_m=None)) / "000.cdm"


@pytest.mark.parametrize(
    ("call", "keywords"),
    [
        ("instant", {}),
        ("instant --span 0.1 --steps 5", {"span_s": 0.1, "steps": 5}),
        ("sample --seed 3 --rel-error 0.1", {"seed": 3, "rel_error": 0.1}),
        (
            "maneuver --lead 3600 --dv 0 0.02 0 --magnitude-error 0.1",
            {"lead_s": 3600, "dv_rtn_mps": (0, 0.02, 0), "magnitude_error": 0.1},
        ),
        (
            f"maneuver --as-of {_THEN} --option last-chance --target 1e-5",
            {"as_of": _THEN, "option": "last-chance", "target_pc": 1e-5},
        ),
    ],
)
def test_a_function_gives_its_commands_json(capsys, path, call, keywords):
    command, *flags = call.split()
    record = getattr(pcdesk, command)(str(path), **keywords)
    assert json.loads(strict_json(record)) == run_json(capsys, command, path, *flags)
    assert "radius-default" in [caveat["code"] for caveat in record["caveats"]]


def test_the_choice_among_several_events_is_told(path):
    write(path.parent, cdm(YELLOW, pair=("100", "300")))
    burn = {"lead_s": 3600, "dv_rtn_mps": (0, 0.02, 0)}
    assert "most urgent of 2" in pcdesk.maneuver(path.parent, **burn)["warnings"][-1]
    assert "300" in pcdesk.maneuver(path.parent, event="300", **burn)["event"]


@pytest.mark.parametrize(
    ("name", "keywords", "words"),
    [
        ("instant", {"hbr_m": -1}, "radius"),
        ("sample", {"epoch": _THEN}, "two orbits"),
        ("sample", {"dynamics": "none"}, "dynamics"),
        ("maneuver", {"lead_s": 60}, "go together"),
        ("maneuver", {"lead_s": 60, "dv_rtn_mps": (0, 1)}, "three numbers"),
        ("maneuver", {"option": "best"}, "one of"),
        ("maneuver", {"event": "999"}, "no event 999"),
        ("assess", {"mass_kg": 0}, "mass"),
    ],
)
def test_a_wrong_argument_is_a_value_error(path, name, keywords, words):
    with pytest.raises(ValueError, match=words):
        getattr(pcdesk, name)(path, **keywords)


@pytest.mark.parametrize("name", ["instant", "sample", "maneuver"])
def test_a_missing_file_is_an_input_error(tmp_path, name):
    with pytest.raises(pcdesk.InputError):
        getattr(pcdesk, name)(tmp_path / "absent.cdm")
