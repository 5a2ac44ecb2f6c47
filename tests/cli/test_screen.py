import numpy as np
import pytest

import pcdesk
from pcdesk.desk.simulated.element_sets import as_csv, at_epoch, crossing, elements_through
from pcdesk.engine.screening.tracks import ephemeris_track
from pcdesk.formats.read import read_oem
from tests.desk.screening.test_screen import LOW, passing
from tests.made import RED, ahead, cdm, disc_pc, run, run_json, write, write_oems

WHEN = ("--start", "2026-03-10T12:00", "--days", 2)


@pytest.fixture
def catalogue(tmp_path):
    (tmp_path / "sets.csv").write_text(as_csv([LOW, *passing(LOW, np.random.default_rng(1), 6)]))
    return tmp_path / "sets.csv"


def test_element_sets_get_their_age_and_never_a_pc_or_the_word_clear(capsys, catalogue):
    found = run_json(capsys, "screen", 1, catalogue, *WHEN)
    assert len(found) >= 3
    for each in found:
        assert (each["pc"], each["uncertain"], each["primary"]) == (None, True, "1")
        assert "err by kilometres" in each["warnings"][0]
        assert np.linalg.norm(each["miss_rtn_m"]) == pytest.approx(each["miss_distance_m"])
    status, out, err = run(capsys, "screen", 1, catalogue, *WHEN, "--distance", 1)
    assert (status, "0 close approaches" in out, "clear" in (out + err).lower()) == (0, True, False)
    table = pcdesk.screen(1, catalogue, start=WHEN[1], days=2)
    assert list(table.columns) == list(found[0])
    assert list(table["tca"]) == [each["tca"] for each in found]


def test_an_unreadable_set_is_named_and_the_others_go_on(capsys, catalogue):
    wanted = run_json(capsys, "screen", 1, catalogue, *WHEN)
    catalogue.write_text(catalogue.read_text() + "BAD,77,2026-03-10T00:00:00.5,x,0,0,0,0,0,0\n")
    assert run_json(capsys, "screen", 1, catalogue, *WHEN, status=1) == wanted
    _, out, err = run(capsys, "screen", 1, catalogue, *WHEN)
    assert ("Unreadable: 1" in out, "sets.csv:9" in err) == (True, True)
    with pytest.warns(UserWarning, match="sets.csv:9"):
        assert len(pcdesk.screen(1, catalogue, start=WHEN[1], days=2)) == len(wanted)


def test_an_unknown_satellite_is_refused(capsys, catalogue):
    status, out, err = run(capsys, "screen", 999, catalogue)
    assert (status, out, "999 is neither a file nor" in err) == (1, "", True)


def test_ephemerides_get_a_pc_and_become_events(capsys, tmp_path):
    write_oems(tmp_path / "in")
    write_oems(tmp_path / "far", 50e3, names=("101", "201"))[1].rename(tmp_path / "in/far.oem")
    desk = ("--db", tmp_path / "desk.sqlite")
    [found] = run_json(capsys, "screen", 100, tmp_path / "in", "--hbr", 10, *desk)
    assert found["pc"] == pytest.approx(disc_pc(RED), rel=0.02, abs=0)
    [event] = run_json(capsys, "assess", *desk)
    assert (event["secondary"], event["pc"]) == ("200", pytest.approx(found["pc"], rel=1e-3))


def test_a_burn_is_prescreened_against_the_catalogue(capsys, tmp_path):
    folder, time = write(tmp_path / "in", cdm(RED, tca=ahead(30), before_h=36)), ahead(130)
    burn = ("maneuver", folder, "--lead", 20_000, "--dv", 0, 0.05, 0)
    assert run_json(capsys, *burn, "--oem", tmp_path / "path.oem")["prescreening"] is None
    state = ephemeris_track(read_oem(tmp_path / "path.oem"), "TEME").states_at(np.array([time]))[0]
    in_the_way = elements_through(crossing(state, 1.0, 100 * state[:3] / 7.078e6), time, 300)
    (tmp_path / "sets.csv").write_text(as_csv([at_epoch(in_the_way, ahead(-3))]))
    found = run_json(capsys, *burn, "--catalogue", tmp_path / "sets.csv")["prescreening"]
    closest = found["approaches"][0]
    assert (closest["secondary"], closest["miss_before_m"]) == ("300", None)
    assert closest["miss_distance_m"] == pytest.approx(100, abs=2)
    assert "does not replace the provider's screening" in found["warnings"][-1]
    lost = run_json(capsys, *burn, "--catalogue", tmp_path / "lost.csv")["prescreening"]
    assert (lost["approaches"], "lost.csv" in lost["warnings"][0]) == (None, True)


def test_python_warns_of_an_old_catalogue_even_if_the_table_is_empty(catalogue):
    with pytest.warns(UserWarning, match="Get a fresh catalogue"):
        assert pcdesk.screen(1, catalogue, start="2026-04-10T12:00", days=0.1, distance_m=1).empty


def test_a_poor_catalogue_does_not_reassure(capsys, tmp_path):
    folder = write(tmp_path / "in", cdm(RED, tca=ahead(30), before_h=36))
    (sets := tmp_path / "sets").mkdir()
    burn = ("maneuver", folder, "--lead", 20_000, "--dv", 0, 0.05, 0, "--catalogue", sets)
    (sets / "debris.csv").write_text(as_csv([LOW._replace(designator="100", epoch=ahead(0))]))
    assert run_json(capsys, *burn)["prescreening"]["approaches"] is None
    (sets / "debris.csv").write_text(as_csv([LOW._replace(epoch=ahead(-24 * 30))]))
    out = run(capsys, *burn)[1]
    assert ("Get a fresh catalogue" in out, "no closer pass found" in out) == (True, False)
    (sets / "debris.csv").write_text(as_csv([LOW._replace(epoch=ahead(0))]))
    assert not run_json(capsys, *burn)["prescreening"]["uncertain"]
    (sets / "active.csv").write_text("<html>Too many requests</html>")
    found = run_json(capsys, *burn)["prescreening"]
    assert (found["uncertain"], "active.csv" in found["warnings"][0]) == (True, True)
