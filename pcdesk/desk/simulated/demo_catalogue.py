"""The demo's catalogue: some objects that pass its satellites, and one in the way of a burn."""

from pathlib import Path

import numpy as np

from pcdesk.desk.assess.triage import triage
from pcdesk.desk.burns.exported_path import exported_path
from pcdesk.desk.burns.plan import Option, plan_for
from pcdesk.desk.burns.study import planner_for
from pcdesk.desk.events.event import load_events
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.desk.simulated.element_sets import as_csv, at_epoch, crossing, elements_through
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.progress import Progress
from pcdesk.engine.screening.tracks import ephemeris_track
from pcdesk.engine.synthetic.demo_scenarios import demo_scenarios
from pcdesk.store.database import Database

_OTHERS = 60
_FASTER = 1.02  # with the satellite's period, an object would meet it on every orbit
_IN_THE_WAY_S = 5.5 * DAY_S  # by then the options have drifted well apart
_IN_THE_WAY_M = np.array([90.0, -120.0, 60.0])
# The others pass overhead at their perigees, too high for any burn's path to come near them.
_OVERHEAD_M = 30e3, 70e3


def write_demo_catalogue(database: Database, path: Path, progress: Progress) -> None:
    """The last chance for the steady red runs into object 93000."""
    progress.report("Simulating a catalogue")
    red, conditions = demo_scenarios()["red, and the messages agree"], Conditions()
    pair = str(red.primary.designator), str(red.secondary.designator)
    anchors = [
        each.anchor for each in load_events(database, conditions) if each.designators == pair
    ]
    [event] = triage(database, conditions, anchors=anchors)
    planner = planner_for(database, event, conditions.settings, (), progress.quiet())
    plan = plan_for(event)
    burn = planner.options(plan).options[Option.LAST_CHANCE].burn
    track = ephemeris_track(exported_path(database, planner, burn, plan.model).after_burn(), "TEME")

    rng, now = np.random.default_rng(7), event.as_of
    ours = elements_through(track.states_at(np.array([now]))[0], now, red.primary.designator)
    sets = [ours._replace(name=red.primary.name)]
    times = now + np.r_[_IN_THE_WAY_S, rng.uniform(0.1, 6.5, _OTHERS) * DAY_S]
    in_the_way, *others = track.states_at(times)
    states = [crossing(in_the_way, 0.6, _IN_THE_WAY_M, _FASTER)]
    for state in others:
        overhead_m = state[:3] / np.linalg.norm(state[:3]) * rng.uniform(*_OVERHEAD_M)
        states.append(crossing(state, rng.uniform(0.5, 2.8), overhead_m, _FASTER))
    for number, (state, time) in enumerate(zip(states, times.tolist(), strict=True), 93000):
        sets.append(elements_through(state, time, number))
    path.write_bytes(as_csv([at_epoch(each, now - DAY_S / 3) for each in sets]).encode("ascii"))
