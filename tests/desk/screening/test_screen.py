import csv
import pickle
from dataclasses import replace

import numpy as np
import pytest

from pcdesk.desk.screening import tasks
from pcdesk.desk.screening.results import ScreeningRequest
from pcdesk.desk.screening.screen import screen_paths
from pcdesk.desk.simulated.element_sets import as_csv, crossing, elements_through
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit.frames import rtn_axes
from pcdesk.engine.orbit.time import parse_time
from pcdesk.engine.progress import Cancelled, Progress
from pcdesk.engine.screening.volume import Volume
from pcdesk.formats.elements.element_set import ElementSet
from pcdesk.formats.elements.flight import fly, teme_states
from pcdesk.formats.oem.trial import TRIAL_PATH
from pcdesk.formats.oem.write import write_oem
from pcdesk.report.sections.screening import approach_rows
from tests.desk.screening import brute
from tests.made import write_oems
from tests.reference import DATA, needs_data

START = parse_time("2026-03-10T12:00")


def orbit(motion, eccentricity=0.001, inclination=53.0, bstar=1e-4):
    return ElementSet("OURS", "1", 1, START, motion, eccentricity, inclination, 20, 30, 40, bstar)


LOW, GEO, TRANSFER = orbit(15.51234), orbit(1.002712, 2e-4, 0.1, 0), orbit(2.25123, 0.73, 27, 0)


def state_of(elements, time):
    return teme_states(elements, np.array([time]))[0][0]


def screened(folder, primary, sets, runner=map, **request):
    (folder / "sets.csv").write_text(as_csv([primary, *sets]))
    request = ScreeningRequest(**{"start": START, "days": 2} | request)
    return screen_paths("1", [folder / "sets.csv"], request, Progress(), runner)


def passing(primary, rng, count, angles=(0.1, 3.1), speeds=(1.0, 1.0), bstars=(0.0, 1e-4)):
    """Objects that are each a few kilometres from the primary at some time."""
    sets = []
    for number in range(2, count + 2):
        time = round(START + rng.uniform(0, 2 * 86400), 3)
        turn, offset_m, faster = rng.uniform(*angles), rng.normal(0, 2500, 3), rng.uniform(*speeds)
        state = crossing(state_of(primary, time), turn, offset_m, faster)
        sets.append(elements_through(state, time, number, rng.uniform(*bstars)))
    return sets


@pytest.mark.parametrize(
    ("primary", "kind"),
    [
        pytest.param(LOW, {}, id="crossing"),
        pytest.param(LOW, {"speeds": (1.02, 1.3)}, id="eccentric"),
        pytest.param(orbit(16.05123), {"bstars": (1e-3, 2e-2)}, id="decaying"),
        pytest.param(LOW, {"bstars": (-0.1, -0.01)}, id="rising"),
        pytest.param(LOW, {"angles": (0.0, 1e-3), "speeds": (0.9999, 1.0001)}, id="co-orbiting"),
        pytest.param(GEO, {"angles": (0.0, 1e-3), "speeds": (0.9999, 1.0001)}, id="co-located"),
        pytest.param(GEO, {"angles": (0.0, 0.5), "speeds": (0.55, 1.0)}, id="through the belt"),
        pytest.param(TRANSFER, {"speeds": (1.0, 1.02)}, id="eccentric satellite"),
    ],
)
def test_the_approaches_are_those_of_brute_force(tmp_path, primary, kind):
    sets = passing(primary, np.random.default_rng(5), 30, **kind)
    [expected] = brute.approaches([primary], sets, START, 2, 5e3, step_s=20.0)
    unmatched, worst_m = brute.differences(screened(tmp_path, primary, sets), expected)
    assert len(expected) >= 10
    assert (unmatched, worst_m < 0.1) == ([], True)


def test_a_box_takes_the_passes_whose_paths_enter_it(tmp_path):
    sets = passing(LOW, np.random.default_rng(6), 60)
    box = (1500.0, 25e3, 25e3)
    found = screened(tmp_path, LOW, sets, volume=Volume(box)).approaches
    near = screened(tmp_path, LOW, sets, volume=Volume.sphere(40e3)).approaches

    def enters(approach):
        times = approach.tca + np.linspace(-60, 60, 12001)
        ours = teme_states(LOW, times)[0]
        apart_m = (teme_states(sets[int(approach.secondary[0]) - 2], times)[0] - ours)[:, :3]
        return (abs(np.einsum("nij,nj->ni", rtn_axes(ours), apart_m)) <= box).all(axis=1).any()

    entering = [each.tca for each in near if enters(each)]
    assert 10 < len(entering) < len(near)
    assert [each.tca for each in found] == pytest.approx(entering, abs=0.01)


def test_an_ephemeris_meets_what_its_element_set_meets(tmp_path):
    sets = passing(LOW, np.random.default_rng(7), 10)
    wanted = screened(tmp_path, LOW, sets)
    (tmp_path / "ours.oem").write_text(write_oem(fly(LOW, (START, START + 2 * 86400))))
    request = ScreeningRequest(start=START, days=2)
    found = screen_paths(str(tmp_path / "ours.oem"), [tmp_path / "sets.csv"], request, Progress())
    expected = [(each.secondary[0], each.tca, each.miss_distance_m) for each in wanted.approaches]
    unmatched, worst_m = brute.differences(found, expected)
    assert (unmatched, worst_m < 1, {each.pc for each in found.approaches}) == ([], True, {None})


def test_a_gap_in_an_ephemeris_is_named_and_not_searched(tmp_path):
    [other] = passing(LOW, np.random.default_rng(8), 1)
    (tmp_path / "sets.csv").write_text(as_csv([LOW]))
    spans = (START, other.epoch - 900), (other.epoch + 900, START + 2 * 86400)
    before, after = (fly(other, span) for span in spans)
    gapped = replace(before, segments=before.segments + after.segments)
    (tmp_path / "other.oem").write_text(write_oem(gapped))
    request = ScreeningRequest(start=START, days=2, volume=Volume.sphere(20e3))
    found = screen_paths("1", [tmp_path], request, Progress())
    assert all(abs(each.tca - other.epoch) > 899 for each in found.approaches)
    assert "has no orbit for 30 min" in found.incomplete_lines()[0]


def test_decayed_objects_are_named_and_a_docked_one_is_listed_once(tmp_path):
    gone = orbit(16.3123, bstar=0.05)._replace(name="GONE", designator="2", epoch=START - 864_000)
    found = screened(tmp_path, LOW, [gone, LOW._replace(name="DOCKED", designator="3")])
    assert [name.name for name, _ in found.incomplete] == ["GONE"]
    [docked] = found.approaches
    assert (found.element_sets, docked.caveats[0].code) == (1, "same-orbit")
    with pytest.raises(UnusableValue, match="has no orbit"):
        screened(tmp_path, gone._replace(designator="1"), [])


def test_tasks_can_be_sent_to_a_cluster_and_cancelled(tmp_path):
    def sending(function, tasks):
        return (pickle.loads(pickle.dumps(function(pickle.loads(pickle.dumps(t))))) for t in tasks)

    sets = passing(LOW, np.random.default_rng(9), 5)
    assert screened(tmp_path, LOW, sets, sending) == screened(tmp_path, LOW, sets)
    progress = Progress(lambda text, *_: "element" in text and progress.cancel())
    (tmp_path / "sets.csv").write_text(
        as_csv([LOW, *(sets[0]._replace(designator=str(n)) for n in range(2, 1200))])
    )
    with pytest.raises(Cancelled):
        screen_paths("1", [tmp_path], ScreeningRequest(start=START, days=0.1), progress)


@needs_data
def test_the_approaches_that_socrates_published():
    for row in csv.DictReader((DATA / "socrates/expected.csv").read_text().splitlines()):
        paths, request = [DATA / "socrates" / row["file"]], ScreeningRequest(start=START)
        found = screen_paths(row["primary"], paths, request, Progress()).approaches
        nearest = min(found, key=lambda each: each.miss_distance_m)
        assert nearest.tca == pytest.approx(parse_time(row["tca"]), abs=0.01)
        assert nearest.miss_distance_m == pytest.approx(float(row["miss_distance_m"]), abs=1)


@pytest.mark.parametrize("holed", ["ours.oem", "theirs.oem"])
def test_missing_lines_that_hide_an_approach_are_a_doubt(tmp_path, holed):
    time = START + 10_000
    other = elements_through(crossing(state_of(LOW, time), 2.0, np.full(3, 100.0)), time, 2)
    for name, elements in (("ours.oem", LOW), ("theirs.oem", other)):
        path = fly(elements, (START, START + 20_000))
        [lines] = path.segments
        kept = (abs(lines.times - time) > 5000) | (name != holed)
        lines = replace(lines, times=lines.times[kept], states=lines.states[kept])
        (tmp_path / name).write_text(write_oem(replace(path, segments=(lines,))))
    request = ScreeningRequest(start=START, volume=Volume.sphere(500.0))
    found = screen_paths("1", [tmp_path], request, Progress())
    assert found.approaches == ()
    assert "steps-coarse" in [each.code for each in found.caveats if each.doubt]


def flown_to(file, elements, **changes):
    file.write_text(write_oem(replace(fly(elements, (START, START + 2 * 86400)), **changes)))
    return str(file)


def test_an_object_is_never_dropped_silently_for_sharing_the_satellites_name(tmp_path):
    sets = [each._replace(name="OURS") for each in passing(LOW, np.random.default_rng(7), 2)]
    ours = flown_to(tmp_path / "ours.oem", LOW, designator="2020-001A")
    request = ScreeningRequest(start=START, days=2)

    def against(file):
        found = screen_paths(ours, [tmp_path / file], request, Progress())
        return found.element_sets + found.ephemerides, [each.code for each in found.caveats]

    flown_to(tmp_path / "twin.oem", sets[0], designator="2020-001B")
    flown_to(tmp_path / "itself.oem", LOW, designator="2020-001-A")
    flown_to(tmp_path / "numbered.oem", LOW)
    (tmp_path / "debris.csv").write_text(as_csv(sets))
    (tmp_path / "own.csv").write_text(as_csv([LOW, sets[0]._replace(name="OTHER")]))
    assert against("twin.oem") == (1, [])
    assert against("itself.oem") == (0, [])
    assert against("numbered.oem") == (0, ["same-name"])
    assert against("debris.csv") == (2, ["element-set", "satellite-unnumbered"])
    assert against("own.csv") == (1, ["element-set", "same-name"])


def test_a_trial_is_not_taken_for_the_satellite_and_is_marked_in_the_table(tmp_path):
    time = START + 10_000
    other = elements_through(crossing(state_of(LOW, time), 2.0, np.full(3, 100.0)), time, 2)
    trial = {"created": START + 60, "caveats": (TRIAL_PATH,)}
    flown_to(tmp_path / "ours.oem", LOW)
    flown_to(tmp_path / "our-trial.oem", LOW._replace(mean_anomaly_deg=41), **trial)
    flown_to(tmp_path / "theirs.oem", other)
    (tmp_path / "MEME_2_X_0691200_Special_unclassified.oem").write_text(
        (tmp_path / "theirs.oem").read_text() + "\n"
    )
    request = ScreeningRequest(start=START, days=1, volume=Volume.sphere(500.0))
    found = screen_paths("1", [tmp_path], request, Progress())
    assert found.caveats[0].text.endswith("ours.oem.")
    notes = sorted(row[-1] for _, row in approach_rows(found.approaches))
    assert notes == ["in MEME_2_X_0691200_Special_unclassified.oem, trial", "in theirs.oem"]


def test_an_approach_gets_only_the_pc_of_its_own_encounters(tmp_path, monkeypatch):
    write_oems(tmp_path)
    pair_risk = tasks.pair_risk

    def pc_with(encounters_of):
        def changed(*pair):
            eph_pc, result = pair_risk(*pair)
            worst = max(eph_pc.encounters, key=lambda each: each.pc)
            return replace(eph_pc, encounters=encounters_of(worst)), result

        monkeypatch.setattr(tasks, "pair_risk", changed)
        [approach] = screen_paths("100", [tmp_path], ScreeningRequest(), Progress()).approaches
        return approach.pc

    def with_a_slow_one_long_before(own):
        return replace(own, tca=own.tca - 1e6, relative_speed_mps=1e-3), own

    assert pc_with(with_a_slow_one_long_before) == pc_with(lambda own: (own,)) > 0
    assert pc_with(lambda own: (replace(own, pc=None),)) is None
