import numpy as np
import pytest

from pcdesk.engine.rate.probability import collision_probability
from pcdesk.engine.rate.rescaled import greatest_valid_pc, rescaled, valid_sensitivity
from pcdesk.engine.rate.valid_plane import valid_pass
from tests.bent import HBR_M, curved, slow

RANGE = (0.25, 4.0)


def nc_3d(conjunction, kp=1.0, ks=1.0, hbr_m=HBR_M):
    return collision_probability(rescaled(conjunction, kp, ks), hbr_m, "3d").pc


@pytest.mark.parametrize(
    ("both", "shortfall"), [(curved(), 0.01), (curved(100.0), 0.01), (slow(), 0.3)]
)
def test_the_scaled_pc_is_the_greatest_3d_nc_of_scaled_covariances(both, shortfall):
    pc, kp, ks = greatest_valid_pc(both, HBR_M, RANGE, RANGE)
    factors = np.geomspace(*RANGE, 4)
    assert pc == pytest.approx(nc_3d(both, kp, ks), rel=0.03, abs=0)
    assert pc > (1.0 - shortfall) * max(nc_3d(both, p, s) for p in factors for s in factors)


@pytest.mark.parametrize("both", [curved(), slow()])
def test_the_sensitivity_follows_3d_nc(both):
    curves = valid_sensitivity(both, valid_pass(both, HBR_M), HBR_M)
    for row in (len(curves.radii_m) // 4, len(curves.radii_m) // 2):
        expected = nc_3d(both, hbr_m=curves.radii_m[row])
        assert curves.pc_by_radius[row] == pytest.approx(expected, rel=0.03, abs=0)
    row = np.searchsorted(curves.scales, 3.0)
    expected = nc_3d(both, curves.scales[row], curves.scales[row])
    assert curves.pc_by_scale[row] == pytest.approx(expected, rel=0.03, abs=0)


def test_dilution_is_judged_on_the_valid_plane():
    both = rescaled(curved(), 3.0, 3.0)
    result = collision_probability(both, HBR_M)
    assert result.diluted
    assert result.max_scale > 1.0  # the straight-line plane sees none
    greatest = max(nc_3d(both, k, k) for k in np.geomspace(0.03, 1.0, 15))
    assert result.valid_pc_max == pytest.approx(greatest, rel=0.05, abs=0)
