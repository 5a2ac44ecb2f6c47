import numpy as np
import pytest

from pcdesk.engine.maneuver.burn import apply_burn, burn_effect
from pcdesk.engine.maneuver.export import body_before, burned_path
from pcdesk.engine.maneuver.plan import Burn, BurnModel
from pcdesk.engine.orbit.constants import HOUR_S
from pcdesk.engine.orbit.frames import rtn_axes
from tests.engine.maneuver.reference import (
    TCA,
    ZONAL,
    coast,
    codes,
    crossing,
    flown,
    relative_error,
    with_primary_cov,
)


def path_of(conjunction, burn, start=TCA - 8.0 * HOUR_S, stop=TCA, **more):
    names = {"name": "SAT", "designator": "1"}
    return burned_path(conjunction, burn, BurnModel(), start=start, stop=stop, **names, **more)


@pytest.mark.parametrize(("duration_s", "segments"), [(0.0, 2), (3000.0, 3)])
def test_path_arrives_where_the_burn_says(duration_s, segments):
    conjunction, burn = (
        crossing().conjunction,
        Burn(TCA - 6 * HOUR_S, (0.02, 0.1, 0.05), duration_s),
    )
    path = path_of(conjunction, burn, forces=ZONAL)
    first, last = path.segments[0], path.segments[-1]
    assert len(path.segments) == segments
    assert (first.times[-1], last.times[0]) == (burn.start, burn.stop)
    assert last.states[-1, :3] == pytest.approx(flown(conjunction, burn)[0][:3], abs=1.0)
    expected = apply_burn(conjunction, burn, BurnModel()).primary.cov
    assert np.linalg.eigvalsh(last.covs[-1, :3, :3]) == pytest.approx(
        np.linalg.eigvalsh(expected[:3, :3]), rel=0.02
    )


def test_path_on_the_full_model_agrees_with_the_single_burn():
    to_avoid, burn = crossing(), Burn(TCA - 6.0 * HOUR_S, (0.0, 0.1, 0.0))
    path, state = path_of(to_avoid.conjunction, burn), to_avoid.conjunction.primary.state
    shift = rtn_axes(state) @ (path.segments[-1].states[-1] - state)[:3]
    assert relative_error(burn_effect(to_avoid, burn, BurnModel()).displacement_rtn_m, shift) < 0.01
    ignition = body_before(to_avoid.conjunction, burn).state
    assert path.segments[0].states[-1] == pytest.approx(ignition, abs=0.01)
    assert "20×20 gravity" in path.warnings[0]
    assert "area-to-mass-assumed" in codes(path)


def test_body_before_lies_on_the_unburned_path():
    conjunction, burn = crossing().conjunction, Burn(TCA - 6.0 * HOUR_S, (0.0, 0.1, 0.0), 600.0)
    expected = coast(conjunction.primary.state, TCA, burn.start)
    # The reference leaves out the nutation of the pole, which is worth some 20 m here.
    assert body_before(conjunction, burn, forces=ZONAL).state == pytest.approx(expected, abs=50.0)


def test_no_covariance_is_made_up():
    conjunction = with_primary_cov(crossing(), np.diag([9.0, 9, 9, 0, 0, 0])).conjunction
    burn = Burn(TCA - 9.0 * HOUR_S, (0.0, 0.1, 0.0))
    path = path_of(conjunction, burn, forces=ZONAL)
    assert [len(segment.covs) for segment in path.segments] == [0]
    assert {"path-without-covariance", "path-misses-burn"} <= codes(path)
    assert body_before(conjunction, burn, forces=ZONAL).cov is None
