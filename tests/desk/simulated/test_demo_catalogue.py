import time
from dataclasses import replace
from datetime import datetime

import pytest

from pcdesk.desk.assess.triage import triage
from pcdesk.desk.burns.plan import Option, plan_for
from pcdesk.desk.burns.prescreen import prescreen
from pcdesk.desk.burns.study import planner_for
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.desk.simulated.demo import set_up_demo
from pcdesk.desk.simulated.demo_catalogue import write_demo_catalogue
from pcdesk.engine.progress import Progress


# The demo's paths vary with its start. At these times, a bystander at their height would be listed.
@pytest.mark.parametrize(
    "clock", ["2026-12-23T02:39:49Z", "2026-12-24T05:31:21Z", "2026-12-26T23:26:55Z"]
)
def test_only_the_last_chance_runs_into_something(database, tmp_path, monkeypatch, clock):
    monkeypatch.setattr(time, "time", datetime.fromisoformat(clock).timestamp)
    catalogue, conditions = tmp_path / "catalogue.csv", Conditions()
    set_up_demo(database, tmp_path)
    write_demo_catalogue(database, catalogue, Progress())
    fleet = triage(database, conditions)
    [red] = [each for each in fleet if each.event.designators[1] == "91001"]
    settings = replace(conditions.settings, catalogue=(str(catalogue),))
    planner, plan = planner_for(database, red, settings, fleet, Progress()), plan_for(red)
    burns = {name: each.burn for name, each in planner.options(plan).options.items()}

    found = dict(prescreen(database, planner, burns.values(), plan.model))

    [change] = found[burns.pop(Option.LAST_CHANCE)].changes
    assert change.approach.secondary.designator == "93000"
    assert change.approach.miss_distance_m < 200
    assert {found[burn].brief for burn in burns.values()} == {"no closer pass found"}
