from collections import defaultdict

import numpy as np
import pytest

from benchmarks.constellation import event_messages
from pcdesk.desk.simulated.demo_messages import write_fleet
from pcdesk.engine.evidence.classify import classify
from pcdesk.engine.evidence.parameters import Criteria, EvidenceParameters
from pcdesk.engine.evidence.results import EventMessage
from pcdesk.engine.evidence.weigh import weigh_evidence
from pcdesk.engine.orbit.constants import DAY_S, HOUR_S
from pcdesk.engine.rate.probability import collision_probability
from pcdesk.engine.synthetic.demo_scenarios import demo_scenarios
from pcdesk.formats.read import read_cdm, read_message

NOW = 8.5e8


@pytest.fixture(scope="module", params=[1, 2])
def stories(request, tmp_path_factory):
    series = defaultdict(list)
    for path in write_fleet(tmp_path_factory.mktemp("fleet"), NOW, seed=request.param):
        series[path.stem[:-3]] += read_cdm(path)
    return dict(zip(demo_scenarios(), series.values(), strict=True))


def risk(message):
    return collision_probability(message.conjunction, message.combined_radius.metres)


def evidence(messages):
    samples = [
        EventMessage(m.tca - m.created, m.conjunction, m.secondary.orbit_key) for m in messages
    ]
    return weigh_evidence(samples, messages[0].combined_radius.metres, EvidenceParameters())


def test_messages_are_labelled_and_lie_around_now(stories):
    for messages in stories.values():
        assert np.ptp([message.tca for message in messages]) < 10 * 60.0
        for message in messages:
            assert message.created < NOW < message.tca - 10 * HOUR_S < NOW + 6 * DAY_S
            assert message.originator == "SIMULATED"
            assert message.primary.name[:4] == message.secondary.name[:4] == "SIM-"
            assert not message.warnings or message.conjunction.secondary.cov is None


def test_each_scene_tells_its_story(stories):
    last = {story: risk(messages[-1]) for story, messages in stories.items()}
    for story, result in last.items():
        level = "red" if result.pc >= 1e-4 else "yellow" if result.pc >= 1e-7 else "green"
        assert story.startswith(level) or not story.startswith(("red", "yellow", "green"))
    false = last["the 2D Pc falsely reassures"]
    assert (false.pc_2d_valid, false.pc_2d < 1e-7, false.pc > 1e-4) == (False, True, True)
    assert last["diluted by poor tracking"].diluted
    assert last["no covariance"].worst_case
    assert "jumped" in evidence(stories["an update jumps"]).warnings[0]


def test_all_six_classes_appear(stories):
    found = [(evidence(messages), messages[-1].tca - NOW) for messages in stories.values()]
    classes = {classify(one, time_s, Criteria()).dst_class for one, time_s in found if one}
    assert classes == set(range(6))


def test_the_constellation_is_repeatable_and_mostly_green():
    assert event_messages(7, NOW) == event_messages(7, NOW) != event_messages(7, NOW, seed=2)
    assert len(event_messages(7, NOW)) == 10
    messages = [read_message(event_messages(i, NOW, count=1)[0].encode()) for i in range(300)]
    results = [risk(message) for message in messages]
    assert len({message.secondary.designator for message in messages}) == 300
    assert 0.75 < np.mean([result.pc < 1e-7 for result in results]) < 0.99
    assert 0.005 < np.mean([not result.pc_2d_valid for result in results]) < 0.1
