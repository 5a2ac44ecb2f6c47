import re
from dataclasses import replace

import numpy as np
import pytest

from pcdesk.desk.assess.triage import triage
from pcdesk.desk.burns.export import BurnExport
from pcdesk.desk.burns.plan import BurnStudy, plan_for
from pcdesk.desk.burns.study import planner_for
from pcdesk.desk.events.successors import Rank, rank
from pcdesk.desk.ingest.ephemeris_pairs import add_ephemeris_pairs
from pcdesk.desk.ingest.importing import import_paths
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.desk.policy.settings import Settings
from pcdesk.engine.ephemeris.interpolation.interpolator import body_at
from pcdesk.engine.ephemeris.table import PlannedBurn
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.maneuver.plan import Burn
from pcdesk.engine.orbit import twobody
from pcdesk.engine.orbit.constants import DAY_S, HOUR_S
from pcdesk.engine.orbit.frames import rtn_axes
from pcdesk.engine.orbit.time import to_datetime
from pcdesk.engine.progress import Progress
from pcdesk.engine.synthetic.ephemerides import ephemeris_from
from pcdesk.formats.ocm.write import write_ocm
from pcdesk.formats.oem.write import write_oem
from pcdesk.formats.read import read_oem
from pcdesk.store import ephemerides
from tests import made
from tests.engine.maneuver.reference import codes, crossing, doubt_codes, orbit
from tests.formats.orbit_messages import read_opm
from tests.formats.standards import blocks, check_syntax, fields

TCA = made.ahead(20)
BURN = Burn(TCA - 6.0 * HOUR_S, (0.0, 0.1, 0.0))
BOTH = made.conjunction(tca=TCA)


def store(database, file, body=BOTH.primary, *, hours=(-24, 30), age_h=24, step_s=180.0, **more):
    start, stop = (TCA + each * HOUR_S for each in hours)
    table = ephemeris_from(body, TCA, start, stop, step_s, "SAT 100", "100")
    table = replace(table, created=TCA - age_h * HOUR_S, **more)
    path = database.path.parent / file
    path.write_text(write_ocm(table) if file.endswith(".ocm") else write_oem(table))
    import_paths(database, [path])
    return next(row for row in ephemerides.listed(database) if row.file.endswith(file))


def export_of(database, *texts, burn=BURN, **more):
    (assessment,) = made.assessed(database, *texts) if texts else triage(database, Conditions())
    planner = planner_for(database, assessment, Settings(), (), Progress())
    study = planner.with_outcome(BurnStudy(plan=plan_for(assessment)), burn)
    return BurnExport(database, planner, study, **more)


def read_back(export, kind, name=""):
    path = export.database.path.parent / (name or f"out.{kind}")
    path.write_text(export.file(kind).text)
    return read_opm(path) if kind == "opm" else read_oem(path)


def check_span(path, export, days, period_s):
    start, stop = path.segments[0].usable_start, path.segments[-1].usable_stop
    assert 0.0 <= export.planner.assessment.as_of - start < 60.1
    assert stop - start == pytest.approx(days * DAY_S)
    assert BURN.time in [pytest.approx(each.times[0], abs=1e-5) for each in path.segments]
    for each in path.segments:
        assert np.diff(each.times).max() < period_s / 85
        assert np.array_equal(each.times, each.cov_times)
        assert (each.covs[:, 5, 5] > 0.0).all()


@pytest.mark.parametrize(("radius_m", "days", "period_s"), [(7e6, 7, 5830), (4.2164e7, 14, 86164)])
def test_a_path_from_a_message_has_the_span_that_screeners_want(database, radius_m, days, period_s):
    both = crossing(orbit(radius_m), tca=TCA).conjunction
    export = export_of(database, made.cdm(both=both, tca=TCA))
    check_span(read_back(export, "oem"), export, days, period_s)
    for kind in ("opm", "oem"):
        assert "path-from-message" in codes(export.file(kind))
        assert "COMMENT Trial burn: " in export.file(kind).text


def test_the_newest_operational_ephemeris_that_covers_the_burn_is_the_source(database):
    store(database, "old.oem", age_h=40)
    store(database, "right.oem", age_h=30)
    store(database, "late.oem", age_h=23, hours=(-2, 30))
    store(database, "MEME_100_SAT_0010000_Special_x_UNCLASSIFIED.txt", age_h=22)
    listed = PlannedBurn(start=BURN.time, duration_s=0, frame="RTN", dv_mps=np.array([0, 0.1, 0]))
    store(database, "flown.ocm", age_h=21, burns=(listed,))
    export = export_of(database, made.cdm(tca=TCA))
    file, path = export.file("oem"), read_back(export, "oem")
    assert "stored ephemeris right.oem" in file.text
    assert {"path-from-ephemeris", "path-extended", "ephemeris-passed-over"} <= codes(file)
    assert not doubt_codes(file)
    check_span(path, export, 7, 5926)
    check_syntax(file.text)
    ignition = twobody.propagate(BOTH.primary.state, BURN.time - TCA)[0]
    opm = read_back(export, "opm")
    assert opm.body.state == pytest.approx(ignition, abs=0.05)
    assert opm.body.has_velocity_cov
    ignition[3:] += 0.1 * rtn_axes(ignition)[1]
    expected = twobody.propagate(ignition, DAY_S)[0]
    assert body_at(path, BURN.time + DAY_S).state == pytest.approx(expected, abs=1.0)


def test_an_ephemeris_far_from_the_message_is_a_doubt(database):
    store(database, "own.oem", made.conjunction(tca=TCA).secondary, hours=(-24, 1))
    assert "ephemeris-disagrees" not in codes(export_of(database, made.cdm(tca=TCA)).file("opm"))
    ahead = replace(BOTH.primary, state=twobody.propagate(BOTH.primary.state, 1.0)[0])
    store(database, "ahead.oem", ahead, hours=(-24, 1), age_h=22)
    file = export_of(database).file("opm")
    assert doubt_codes(file) == {"ephemeris-disagrees"}
    assert "Doubt: At TCA the stored ephemeris is 7" in file.text


def test_a_pair_starts_from_its_primary_even_after_the_burn_and_keeps_its_burns(database):
    listed = PlannedBurn(start=TCA + 900, duration_s=0, frame="RTN", dv_mps=np.full(3, 1e-6))
    ours = store(database, "ours.ocm", hours=(-0.5, 0.5), burns=(listed,))
    theirs = store(database, "b.oem", BOTH.secondary, hours=(-0.5, 0.5), designator="200")
    add_ephemeris_pairs(database, ours.sha256, [theirs.sha256], hbr_m=10.0)
    export = export_of(database, burn=replace(BURN, duration_s=40.0))
    path = read_back(export, "ocm")
    assert [(burn.trial, burn.start < TCA) for burn in path.burns] == [(True, True), (False, False)]
    assert path.segments[0].usable_start < BURN.time - 600.0
    assert [each.code for each in export.file("ocm").caveats].count("path-extended") == 2
    assert "path-extended" in codes(export.file("opm"))
    moved = body_at(path, TCA).state - BOTH.primary.state
    planned = export.study.outcome.effect.displacement_rtn_m
    assert rtn_axes(BOTH.primary.state) @ moved[:3] == pytest.approx(planned, abs=70.0)


def test_an_adopted_burn_is_named_and_still_reads_back_as_a_trial(database):
    text = made.cdm(tca=TCA, first={"OBJECT_NAME": "Pléiades_1/B: *"})
    export = export_of(database, text, burn_id="B3F9A1")
    for kind in ("oem", "ocm"):
        path = read_back(export, kind)
        assert [each.code for each in path.caveats if each.doubt] == ["trajectory-trial"]
        import_paths(database, [database.path.parent / f"out.{kind}"])
    assert [rank(database, row) for row in ephemerides.listed(database)] == [Rank.TRIAL] * 2
    ocm = export.file("ocm").text
    assert "COMMENT Adopted burn B3F9A1: " in ocm
    assert "Trial burn" not in ocm
    assert "_B3F9A1_" in dict(fields(ocm))["MESSAGE_ID"]
    assert dict(fields(*blocks(ocm, "MAN")))["MAN_BASIS"] == "CANDIDATE"
    when = to_datetime(path.segments[0].usable_start + 0.01).strftime("%j%H%M")
    assert export.sds_name() == f"MEME_100_Pleiades-1-B_{when}_Special_B3F9A1_UNCLASSIFIED.txt"


def test_the_sds_name_needs_a_catalogue_number(database):
    export = export_of(database, made.cdm(tca=TCA, pair=("ALPHA", "200")))
    with pytest.raises(UnusableValue, match="catalogue number"):
        export.sds_name()
    name = replace(export, catalogue_number="25544").sds_name()
    assert re.fullmatch(r"MEME_25544_SAT-ALPHA_\d{7}_Special_TRIAL_UNCLASSIFIED\.txt", name)


@pytest.mark.parametrize(
    ("file", "trial"),
    [
        ("MEME_100_SAT_0010000_special__unclassified.txt", True),
        ("MEME_100_SPECIAL_0010000_Operational_special_UNCLASSIFIED.txt", False),
    ],
)
def test_a_file_named_special_is_a_trial(database, file, trial):
    row = store(database, file, hours=(-1, 1))
    assert (rank(database, row) is Rank.TRIAL) == trial
    table = read_oem(database.path.parent / file)
    assert ("trajectory-trial" in codes(table)) == trial
    for write in (write_oem, write_ocm):
        (database.path.parent / "again").write_text(write(table))
        assert ("trajectory-trial" in codes(read_oem(database.path.parent / "again"))) == trial


def test_a_path_that_comes_down_within_the_week_is_cut_short(database):
    both = crossing(orbit(6.575e6, speed_factor=1.0), tca=TCA).conjunction
    file = export_of(database, made.cdm(both=both, tca=TCA)).file("oem")
    assert "path-cut-short" in doubt_codes(file)
