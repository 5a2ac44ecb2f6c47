from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import pcdesk
from pcdesk.desk.ingest import close_pairs
from pcdesk.desk.ingest.close_pairs import compare_close_pairs, find_close_pairs
from pcdesk.desk.ingest.importing import import_paths
from pcdesk.desk.ingest.offered_pairs import compare_pairs
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.desk.policy.settings import ObjectSettings, Settings
from pcdesk.engine.orbit.constants import DAY_S, HOUR_S
from pcdesk.engine.progress import Cancelled, Progress
from pcdesk.engine.synthetic.ephemerides import ephemeris_from
from pcdesk.formats.oem.write import write_oem
from pcdesk.store import ephemerides
from tests.made import (
    FAR,
    GREEN,
    PAST,
    RED,
    assessed,
    cdm,
    conjunction,
    run,
    run_json,
    without_covariance,
    write_oems,
)

APART = 300e3
BARE = without_covariance(0, "primary").primary


def write_pair(folder, both, names=("SAT 100", "SAT 200"), files=("a", "b")):
    folder.mkdir(exist_ok=True)
    bodies = both.primary, both.secondary
    for body, name, number, file in zip(bodies, names, ("100", "200"), files, strict=True):
        table = ephemeris_from(body, PAST, PAST - 900, PAST + 900, 60.0, name, number)
        (folder / f"{file}.oem").write_text(write_oem(table))
    return folder


def offer(database, *paths, fresh=(), progress=None, **conditions):
    import_paths(database, paths)
    stored = ephemerides.listed(database)
    fresh = {row.sha256 for row in stored if Path(row.file) in fresh}
    progress = progress or Progress()
    return find_close_pairs(database, stored, fresh, Conditions(**conditions), progress)


def objects(pair):
    return pair.primary.designator, pair.secondary.designator


@pytest.fixture
def mixed(tmp_path):
    write_oems(tmp_path / "in", RED)
    write_oems(tmp_path / "in", APART, tca=PAST + DAY_S, names=("300", "400"))
    return tmp_path / "in"


def test_only_pairs_that_share_time_are_offered_and_only_the_close_are_proposed(database, mixed):
    found = offer(database, mixed)
    assert [(objects(pair), pair.proposed) for pair in found.pairs] == [
        (("100", "200"), True),
        (("300", "400"), False),
    ]
    assert found.pairs[0].miss_distance_m == pytest.approx(RED, abs=0.1)
    assert found.pairs[0].tca == pytest.approx(PAST, abs=1e-3)
    assert found.pairs[1].miss_distance_m == pytest.approx(APART, rel=0.005)
    assert ephemerides.pairs(database) == []


@pytest.mark.parametrize(
    ("both", "close"),
    [
        (conjunction(9e3), True),
        (conjunction(12e3), False),
        (conjunction(60e3), False),
        (without_covariance(24e3, "primary", "secondary"), True),
        (without_covariance(26e3, "primary", "secondary"), False),
        (without_covariance(24e3, "secondary"), True),
        (replace(conjunction(60e3, scale=100), primary=BARE), True),
    ],
)
def test_the_rule(database, tmp_path, both, close):
    [pair] = offer(database, write_pair(tmp_path / "in", both)).pairs
    assert pair.close == close


@pytest.mark.parametrize(("radial_m", "close"), [(15e3, True), (30e3, True), (120e3, False)])
def test_a_distant_pass_is_close_if_its_pc_could_matter(database, tmp_path, radial_m, close):
    folder = write_pair(tmp_path / "in", conjunction(radial_m, scale=300))
    pc = pcdesk.ephemeris_pc(*map(pcdesk.read_oem, sorted(folder.iterdir())), 20).pc_max
    [pair] = offer(database, folder).pairs
    assert (pair.close, pc > 1e-8) == (close, close)


@pytest.mark.parametrize("after_s", [-0.5, 0.5, 31.0])
def test_a_pass_at_the_very_start_of_the_files_is_found(database, tmp_path, after_s):
    both = conjunction(RED, tca := PAST + 17)
    for body, name in ((both.primary, "100"), (both.secondary, "200")):
        table = ephemeris_from(body, tca, tca - after_s, tca + 900, 60.0, name, name)
        (tmp_path / f"{name}.oem").write_text(write_oem(table))
    [pair] = offer(database, *tmp_path.glob("*.oem")).pairs
    assert pair.close


def test_an_update_replaces_a_file_but_another_day_does_not(database, tmp_path):
    old = write_oems(tmp_path / "old", GREEN)
    write_oems(tmp_path / "new", RED, created=PAST - HOUR_S)
    write_oems(tmp_path / "later", FAR, tca=PAST + 3 * DAY_S)
    found = offer(database, tmp_path)
    assert [round(pair.miss_distance_m) for pair in found.pairs] == [RED, FAR]
    assert found.replaced == 3
    [then] = offer(database, as_of=PAST - 2 * HOUR_S).pairs
    assert round(then.miss_distance_m) == GREEN
    assert "superseded" in offer(database, fresh=old).summary()


def test_a_newer_file_that_ends_before_the_pass_hides_nothing(database, tmp_path):
    write_oems(tmp_path, RED)
    short = ephemeris_from(conjunction().primary, PAST, PAST - 2000, PAST - 900, 60.0, "S", "100")
    (tmp_path / "short.oem").write_text(write_oem(replace(short, created=PAST - HOUR_S)))
    assert [pair.close for pair in offer(database, tmp_path).pairs] == [True, False]


def test_only_the_pairs_of_fresh_files_are_offered(database, mixed):
    [pair] = offer(database, mixed, fresh=list(mixed.glob("400*"))).pairs
    assert objects(pair) == ("300", "400")


def test_a_damaged_file_is_named_and_its_older_one_stands_in(database, tmp_path):
    write_oems(tmp_path / "old", RED)
    _, newer = write_oems(tmp_path / "new", GREEN, created=PAST - HOUR_S)
    import_paths(database, [tmp_path / "old", newer])
    with database.writing() as db:
        db.execute("UPDATE ephemerides SET zlib = x'00' WHERE file = ?", (str(newer),))
    found = offer(database)
    assert [problem.file for problem in found.problems] == [str(newer)]
    assert [round(pair.miss_distance_m) for pair in found.pairs] == [RED]


def test_the_search_can_be_cancelled(database, mixed):
    progress = Progress(lambda text, *_: text.startswith("Reading") and progress.cancel())
    with pytest.raises(Cancelled):
        offer(database, mixed, progress=progress)


def test_files_that_stay_apart_are_parsed_once(database, tmp_path, monkeypatch):
    for k in range(8):
        body = conjunction(k * 100e3).secondary
        table = ephemeris_from(body, PAST, PAST, PAST + 900, 60.0, f"S{k}", f"{k + 1}")
        (tmp_path / f"{k}.oem").write_text(write_oem(table))
    read, parsed = close_pairs.read_source, []
    monkeypatch.setattr(close_pairs, "read_source", lambda file: parsed.append(1) or read(file))
    found = offer(database, tmp_path)
    assert (len(found.pairs), len(parsed)) == (28, 8)
    assert np.allclose([pair.miss_distance_m for pair in found.pairs[:7]], 100e3, rtol=0.01)


@pytest.mark.parametrize(
    ("made", "settings"),
    [
        ({"names": ("ARIANE 5 R/B", "SAT")}, Settings()),
        ({"names": ("A DEB", "SAT")}, Settings().with_object("100", ObjectSettings(radius_m=1))),
        ({"files": ("x-secondary", "x")}, Settings()),
        ({"files": ("x", "primary_x")}, Settings()),
        ({}, Settings().with_object("200", ObjectSettings(mass_kg=50))),
    ],
)
def test_the_signs_of_a_primary(database, tmp_path, made, settings):
    folder = write_pair(tmp_path / "in", conjunction(), **made)
    [pair] = offer(database, folder, settings=settings).pairs
    assert objects(pair) == ("200", "100")


def test_the_primary_of_stored_messages_is_the_primary(database, tmp_path):
    assessed(database, cdm(pair=("200", "300")))
    [pair] = offer(database, write_pair(tmp_path / "oems", conjunction())).pairs
    assert objects(pair) == ("200", "100")


def test_a_pair_is_compared_once_and_keeps_its_order(database, mixed):
    keys = compare_pairs(database, [offer(database, mixed).pairs[0].swapped()])
    again = compare_close_pairs(database, Conditions(), Progress()).pairs[0]
    assert (objects(again), again.compared) == (("200", "100"), True)
    assert {pair.key for pair in ephemerides.pairs(database)} == keys


def test_the_command_and_the_function_compare_the_close_pairs(capsys, mixed):
    [event] = run_json(capsys, "assess", mixed)
    assert (event["primary"], event["secondary"], event["level"]) == ("100", "200", "red")
    assert "2 pairs of ephemerides share time, and 1 comes close" in run(capsys, "assess", mixed)[2]
    assert list(pcdesk.assess(mixed)["event"]) == [event["event"]]
