"""Every key and value that format 1 stores. The JSON and the digests here never change.

Each value differs from its default, so a key that is no longer read fails the test.
"""

import base64
import json
import shutil
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

from pcdesk.desk.events.burn_plan import DIRECTIONS, StoredPlan
from pcdesk.desk.events.decisions import Decision, Status
from pcdesk.desk.events.event import SampledPc
from pcdesk.desk.events.overrides import Override
from pcdesk.desk.ingest.ephemeris_pairs import ShapeChoice
from pcdesk.desk.policy.levels import Level
from pcdesk.desk.policy.settings import Settings
from pcdesk.engine.ephemeris.attitude import Pointing
from pcdesk.formats.message import Outline
from pcdesk.formats.read import read_message
from pcdesk.store import codec, messages, record_formats
from pcdesk.store.database import DamagedError, Database
from tests.made import PAST, assessed, cdm


def array(*shape):
    """Ones, as they are stored."""
    data = base64.b64encode(np.ones(shape, "<f8").tobytes()).decode()
    return {"dtype": "<f8", "shape": list(shape), "base64": data}


THRUSTER = {"magnitude_error": 0.05, "pointing_error_deg": 2.0, "acceleration_mps2": 0.001}
SETTINGS = {
    "red": 1e-5,
    "yellow": 1e-8,
    "default_hbr_m": 15.0,
    "deadline_h": 8.0,
    "window_min": 10.0,
    "shared_drag": True,
    "criteria": {
        "pc0": 2e-4,
        "t1_days": 2.0,
        "t2_days": 4.0,
        "area0": 2.5,
        "pl0": 0.1,
        "pc_floor": 1e-20,
        "cnes_red": 6e-4,
        "cnes_orange": 3e-4,
        "cnes_miss_m": 900.0,
        "cnes_radial_m": 150.0,
        "cnes_alert_days": 3.5,
    },
    "evidence": {
        "delta": 0.4,
        "cuts": 3,
        "weighted": False,
        "pbox": "steps",
        "kp_least": 0.5,
        "kp_greatest": 3.0,
        "ks_least": 0.6,
        "ks_greatest": 2.0,
        "narrow_factors": True,
        "narrowing_level": 0.1,
    },
    "thruster": THRUSTER,
    "forces": {
        "degree": 8,
        "order": 4,
        "sun": False,
        "moon": False,
        "drag": False,
        "radiation_pressure": False,
        "f107_sfu": 120.0,
        "f107_mean_sfu": 130.0,
        "ap": 7.0,
    },
    "objects": {
        "100": {
            "radius_m": 3.0,
            "red": 2e-5,
            "yellow": 2e-8,
            "deadline_h": 6.0,
            "blackouts": [[100.0, 200.0]],
        }
    },
    "watched_folders": ["inbox"],
    "recent_folders": ["old"],
    "operator": "night shift",
    "theme": "dark",
}
OVERRIDE = {"hbr_m": 12.0, "series": "TEST, tracking", "archived_with": 3}
DECISION = {
    "at": 5.0,
    "who": "night shift",
    "status": "manoeuvred",
    "decision": "Burn",
    "reason": "Red",
    "standing": {
        "event": "100-200-20240310T120000",
        "title": "SAT 100 × SAT 200",
        "tca": 9.0,
        "level": "red",
        "pc": 0.01,
        "method": "2D Pc",
        "dst_class": 1,
        "plausibility": 0.9,
        "belief": 0.2,
        "miss_distance_m": 20.0,
        "hbr_m": 12.0,
        "cdm_count": 2,
        "red": 2e-4,
        "yellow": 2e-7,
        "version": "1.0.0",
    },
    "burn": "Δv 0.02 m/s",
}
PLAN = {
    "plan": {
        "earliest": 1.0,
        "target_pc": 2e-6,
        "direction": "radial",
        "together": True,
        "max_dv_mps": 0.5,
        "model": THRUSTER,
        "burn": {"time": 2.0, "dv_rtn_mps": [0.01, 0.02, 0.03], "duration_s": 37.0},
    }
}
SAMPLING = {
    "at": 5.0,
    "subject": "f4b41509",
    "hbr_m": 12.0,
    "estimate": {
        "estimator": "adaptive",
        "dynamics": "full",
        "seed": 7,
        "pc": 0.01,
        "ci95": [0.009, 0.011],
        "rel_error": 0.05,
        "samples": 444,
        "hits": 439,
        "effective_samples": 420.5,
        "newton_failures": 2,
        "converged": True,
        "degenerate": True,
        "history": array(1, 4),
        "hit_points_m": array(2, 2),
        "hit_weights": array(2),
        "plane_axes": array(2, 3),
        "window": [1.0, 3.0],
        "passes": [[2.0, 1.0]],
        "depth": 0.4,
        "predictability": 0.98,
        "warnings": ["The limit on samples was reached."],
    },
}
SHAPE = {
    "words": "box 2 × 2 × 2 m",
    "vertices_m": array(8, 3),
    "secondary_radius_m": 9.0,
    "pointing": "inertial",
    "table": {
        "times": array(1),
        "quaternions": array(1, 4),
        "frame": "RTN",
        "warnings": ["The attitude's nutation is not used between its epochs."],
    },
}


def holds(written, released):
    """Whether every released key is written with its value. Keys may have been added."""
    if isinstance(released, dict):
        return all(key in written and holds(written[key], released[key]) for key in released)
    return written == released


@pytest.mark.parametrize(
    ("kind", "record", "stored"),
    [
        (Settings, record_formats.SETTINGS, SETTINGS),
        (Override, record_formats.OVERRIDE, OVERRIDE),
        (Decision, record_formats.DECISION, DECISION),
        (StoredPlan, record_formats.STORED_PLAN, PLAN),
        (StoredPlan, record_formats.STORED_PLAN, {"plan": None}),
        (SampledPc, record_formats.SAMPLING, SAMPLING),
        (ShapeChoice, record_formats.SHAPE, SHAPE),
    ],
)
def test_a_record_is_read_and_written_again_with_every_key(kind, record, stored):
    value = codec.decode(json.dumps(stored), kind, record)
    assert holds(json.loads(codec.encode(value, record)), stored)


def test_a_renamed_field_is_an_error_until_its_format_names_it():
    @dataclass
    class Renamed:
        red_from: float = 1e-4

    stale = record_formats.RecordFormat("red")
    with pytest.raises(DamagedError):
        codec.decode('{"red": 1e-5}', Renamed, stale)
    with pytest.raises(TypeError, match="stored format"):
        codec.encode(Renamed(), stale)
    mended = record_formats.RecordFormat("red", fields={"red": "red_from"})
    assert codec.decode('{"red": 1e-5}', Renamed, mended) == Renamed(1e-5)
    assert codec.encode(Renamed(1e-5), mended) == '{"red":1e-05}'


def test_the_stored_words_keep_their_meaning():
    assert {status.name: status.value for status in Status}.items() >= {
        ("NEW", "new"),
        ("WATCHING", "watching"),
        ("PLANNING", "planning"),
        ("MANOEUVRED", "manoeuvred"),
        ("CLOSED", "closed"),
    }
    assert [level.value for level in Level] == ["red", "yellow", "unknown", "green"]
    assert (Pointing.ORBIT, Pointing.INERTIAL) == ("orbit-fixed", "inertial")
    assert DIRECTIONS.items() >= {
        ("along-track", (0, 1, 0)),
        ("radial", (1, 0, 0)),
        ("cross-track", (0, 0, 1)),
        ("any", None),
    }


SUMMARY = (
    b'{"CDM_ID": "7", "CREATED": "2024-03-09 12:00:00", "TCA": "2024-03-10T12:00:00", '
    b'"MIN_RNG": "20", "PC": "0.001", "SAT_1_ID": "100", "SAT_2_ID": "200"}'
)


def test_a_stored_message_keeps_its_digest_and_its_index(tmp_path):
    """With another digest, a message that is imported again would be stored twice."""
    sample = shutil.copy(Path(__file__).parent / "samples" / "format-1.sqlite", tmp_path)
    with closing(Database(Path(sample))) as database:
        [entries] = messages.by_pair(database)
        originals = messages.originals(database, [entry.id for entry in entries])
    assert [entry.digest[:16] for entry in entries] == ["d11e2fb1d74b17d4", "f4b41509c3b94c71"]
    for entry in entries:
        message = read_message(messages.unpack(originals[entry.id]))
        assert messages.pack(Outline.of(message), b"").entry._replace(id=entry.id) == entry
    assert entries[0][2:] == ("100|200", 763344069.184, 763236069.184, "TEST", "100", None, None, 1)


def test_series_keep_the_labels_by_which_format_1_names_them(database):
    owner = {"EPHEMERIS_NAME": "SAT100_20240309.oem"}
    texts = (
        cdm(),
        cdm(first=owner),
        cdm(first=owner, tca=PAST + 300, before_h=24.1),
        cdm(before_h=-2),
        SUMMARY.decode(),
    )
    [event] = assessed(database, *texts)
    assert event.id == "100-200-20240310T120500"
    assert [series.label for series in event.results.series] == [
        "CSpOC, summary",
        "TEST, SAT100_….oem × tracking, no. 1 (TCA 12:05:00)",
        "TEST, SAT100_….oem × tracking, no. 2 (TCA 12:00:00)",
        "TEST, tracking",
        "TEST, tracking, dated after TCA",
    ]
