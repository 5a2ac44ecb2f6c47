"""A stored sample of each released format opens whole. The samples never change."""

import shutil
from contextlib import closing
from pathlib import Path

import pytest

from pcdesk.desk.assess.triage import triage
from pcdesk.desk.burns.plan import load_plan
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.desk.policy.settings import load_settings
from pcdesk.store import problems, records
from pcdesk.store.database import Database
from pcdesk.store.schema import MIGRATIONS
from tests.made import PAST, RED, small_disc_pc
from tests.store.desks import finish, held, start


@pytest.mark.parametrize("version", range(1, len(MIGRATIONS) + 1))
def test_all_that_was_stored_is_there(version, tmp_path, monkeypatch):
    sample = Path(__file__).parent / "samples" / f"format-{version}.sqlite"
    with closing(Database(Path(shutil.copy(sample, tmp_path)))) as database:
        settings = load_settings(database)
        event, shaped = sorted(triage(database, Conditions(settings=settings)), key=lambda e: e.id)

        assert (settings.red, settings.criteria.t1_days, settings.evidence.cuts) == (2e-4, 2, 1)
        assert (settings.operator, settings.watched_folders) == ("night shift", ("inbox",))
        assert settings.thruster.acceleration_mps2 == 1e-3
        assert settings.of("100").blackouts == ((PAST - 7200, PAST - 3600),)

        assert (event.event.message_count, event.pc_result.radius.metres) == (2, 12)
        assert event.pc_result.pc == pytest.approx(small_disc_pc(RED, 12), rel=0.02, abs=0)
        [decision] = event.event.decisions
        assert (decision.status, decision.decision, decision.reason) == ("planning", "Burn", "Red")
        assert decision.snapshot.pc == pytest.approx(event.pc_result.pc, abs=0)
        assert event.sampled.estimate.pc == pytest.approx(event.pc_result.pc, rel=0.1, abs=0)
        assert load_plan(database, event.event).burn.dv_rtn_mps == (0, 0.02, 0)

        assert "box 2 × 2 × 2 m, inertial" in shaped.pc_result.radius.source
        assert small_disc_pc(RED, 10) < shaped.pc_result.pc < small_disc_pc(RED, 10.8)
        assert [problem.file for problem in problems.listed(database)] == ["inbox/002.cdm"]
        assert records.past_report(database, 1) == b"%PDF sample"

        # The results that the release had cached were computed again, and now they are found.
        for computation in ("results_from_messages", "results_from_ephemerides"):
            monkeypatch.setattr(f"pcdesk.desk.assess.triage.{computation}", None)
        again = sorted(triage(database, Conditions(settings=settings)), key=lambda e: e.id)
        assert [each.pc_result for each in again] == [event.pc_result, shaped.pc_result]


# Ends the process, with no clean-up, just before the nth step of an upgrade.
_DIE = """
import os
from pcdesk.store import database
steps = iter(range({step}, -1, -1))
connect, place = database.Database._connect, database.put_in_place
def step(*_):
    if not next(steps):
        os._exit(9)
def connecting(self):
    db = connect(self)
    db.set_trace_callback(lambda sql: sql.split()[0] in ("CREATE", "COMMIT") and step())
    return db
database.Database._connect = connecting
database.put_in_place = lambda *names: (step(), place(*names), step())
"""


@pytest.mark.parametrize("step", range(6))
def test_an_upgrade_that_is_killed_loses_nothing(step, tmp_path):
    path = Path(shutil.copy(Path(__file__).parent / "samples" / "format-1.sqlite", tmp_path))
    before = held(path)
    assert finish(start("log", "--db", path, first=_DIE.format(step=step)))[0] == 9
    with closing(Database(path)) as database:
        events = triage(database, Conditions(settings=load_settings(database)))
    assert (held(path), [event.level for event in events]) == (before, ["red", "red"])
