import pytest

from pcdesk.desk.events.overrides import Override, save_overrides
from pcdesk.desk.policy.settings import ObjectSettings, Settings
from tests.made import RED, assessed, cdm, small_disc_pc


def test_the_radius_comes_from_the_first_that_has_one(database):
    def radius(**conditions):
        [event] = assessed(database, **conditions)
        assert event.pc_result.pc == pytest.approx(
            small_disc_pc(RED, event.pc_result.radius.metres), rel=0.05, abs=0
        )
        return event.pc_result.radius.metres, event.pc_result.radius.warning is not None

    [event] = assessed(database, cdm(hbr_m=None, before_h=30))
    assert radius() == (20, True)
    assessed(database, cdm(hbr_m=8, before_h=20))
    assert radius() == (8, False)
    one = Settings().with_object("100", ObjectSettings(radius_m=7))
    assert radius(settings=one) == (7 + 8 / 2, True)
    both = one.with_object("200", ObjectSettings(radius_m=2))
    assert radius(settings=both) == (9, False)
    save_overrides(database, [(event.event.anchor, Override(hbr_m=5))])
    assert radius(settings=both) == (5, False)
