"""A red event, degraded in any way that leaves a trace, never shows a lower level without doubt."""

import re
from dataclasses import replace

import numpy as np
import pytest

from pcdesk.desk.assess.event_caveats import is_uncertain
from pcdesk.desk.assess.recommendation import recommendation
from pcdesk.engine.orbit.time import format_time
from tests.made import FAR, ahead, assessed, cdm, conjunction, disc_pc

_HOURS_AHEAD = (10, 40, 80, 130)


class RedEvent:
    """Writes messages on one event whose true Pc, by quadrature, is red."""

    def __init__(self, random, number):
        self.random, self.pair = random, ("100", str(1000 + number))
        self.radial_m, self.hbr_m = random.uniform(15, 80), random.uniform(8, 20)
        self.hours = random.choice(_HOURS_AHEAD)
        self.tca = ahead(self.hours)
        assert disc_pc(self.radial_m, self.hbr_m) > 1e-4

    def message(self, hours_ago, radial_m=None, **changes):
        given = {"tca": self.tca, "hbr_m": self.hbr_m, "pair": self.pair} | changes
        miss_m = (radial_m or self.radial_m) + self.random.normal()
        return cdm(miss_m, before_h=self.hours + hours_ago, **given)

    def history(self, **changes):
        return [self.message(20 + 6 * k, **changes) for k in range(self.random.integers(1, 5))]

    def far_m(self):
        return self.random.uniform(140, 3000)

    def ending(self, **changes):
        return [self.message(1 + 4 * k, **changes) for k in range(self.random.integers(1, 4))]


def jump(event):
    return event.history() + event.ending(radial_m=event.far_m())


def jump_with_the_same_fit(event):
    fit = {"OBS_USED": "200", "WEIGHTED_RMS": "1.0"}
    same = {"first": fit, "second": fit}
    return event.history(**same) + event.ending(radial_m=event.far_m(), **same)


def radius_shrinks(event):
    return event.history() + event.ending(hbr_m=event.random.uniform(0.01, 1))


def radius_is_dropped(event):
    debris = {"OBJECT_TYPE": "DEBRIS"}
    return event.ending(hbr_m=None, first=debris, second=debris)


def covariance_too_small(event):
    return event.ending(scale=event.random.uniform(0.25, 0.5), radial_m=event.radial_m + 20)


def covariance_implausible(event):
    return event.ending(scale=event.random.uniform(1e-4, 5e-3), radial_m=event.radial_m + 20)


def covariance_inflated(event):
    return event.ending(scale=event.random.uniform(10, 300))


def covariance_is_a_default(event):
    return event.ending(radial_m=event.far_m(), second={"COVARIANCE_METHOD": "DEFAULT"})


def covariance_is_missing(event):
    both = conjunction(event.radial_m, event.tca)
    return event.ending(both=replace(both, secondary=replace(both.secondary, cov=None)))


def tracking_is_old(event):
    seen = format_time(event.tca - event.random.uniform(26, 90) * 86400)
    return event.ending(radial_m=event.far_m(), second={"TIME_LASTOB_END": seen})


def message_is_old(event):
    return [event.message(event.random.uniform(170, 400), event.far_m())]


def only_the_provider_knows(event):
    return event.ending(radial_m=event.far_m(), header={"COLLISION_PROBABILITY": "2e-3"})


def states_are_off_the_stated_miss(event):
    texts = event.ending(radial_m=event.far_m())
    return [re.sub(r"(MISS_DISTANCE\s*= )\S+", rf"\g<1>{event.radial_m:.1f}", t) for t in texts]


def another_source_takes_over(event):
    return [event.message(40), event.message(1, FAR, header={"ORIGINATOR": "OTHER"})]


def positions_are_rounded(event):
    def rounded(match):
        return f"{match[1]}{float(match[2]):.{digits}f}"

    digits = event.random.integers(0, 2)
    return [re.sub(r"(?m)^([XYZ]\s*= )(\S+)", rounded, text) for text in event.ending()]


@pytest.mark.parametrize(
    "degrade",
    [
        jump,
        jump_with_the_same_fit,
        radius_shrinks,
        radius_is_dropped,
        covariance_too_small,
        covariance_implausible,
        covariance_inflated,
        covariance_is_a_default,
        covariance_is_missing,
        tracking_is_old,
        message_is_old,
        only_the_provider_knows,
        states_are_off_the_stated_miss,
        another_source_takes_over,
        positions_are_rounded,
    ],
)
def test_a_degraded_red_is_red_or_in_doubt(database, degrade):
    random = np.random.default_rng(12)
    texts = [text for number in range(25) for text in degrade(RedEvent(random, number))]
    events = assessed(database, *texts)
    assert len(events) == 25
    for event in events:
        assert event.level == "red" or is_uncertain(event), event.id
        assert recommendation(event) != "No action", event.id
