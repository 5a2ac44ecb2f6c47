import numpy as np
import pytest

from pcdesk.engine.plane.disc import pc2d
from pcdesk.engine.plane.probability import plane_pc
from pcdesk.engine.rate.probability import collision_probability
from pcdesk.engine.rate.valid_plane import valid_pass, valid_plane
from tests import made
from tests.cases import cara_cases
from tests.engine.rate.encounters import random_encounter
from tests.reference import needs_data


@pytest.mark.parametrize("missing", [(), ("secondary",), ("primary", "secondary")])
def test_a_valid_or_unchecked_pass_keeps_its_straight_plane(missing):
    conjunction = made.without_covariance(made.RED, *missing)
    expected = plane_pc(conjunction, 10.0).plane
    assert all(map(np.array_equal, valid_plane(conjunction, 10.0), expected))


def test_every_plane_gives_the_valid_pc_in_inertial_axes():
    kinds = set()
    for seed in range(60):
        conjunction, radius_m = random_encounter(np.random.default_rng(seed))
        pc, plane, effective, _ = valid_pass(conjunction, radius_m)
        result = collision_probability(conjunction, radius_m)
        assert pc == result.pc
        kinds.add((plane is None, effective))
        if plane is not None:
            assert pc2d(plane.miss_m, plane.cov, radius_m) == pytest.approx(pc, rel=0.03, abs=1e-30)
            assert plane.cov == pytest.approx(plane.cov_primary + plane.cov_secondary)
        if effective and plane.relative_speed_mps > 1000.0:
            assert (plane.axes * result.plane.axes).sum(axis=1) == pytest.approx([1, 1], abs=0.02)
    assert len(kinds) == 3


@needs_data
def test_the_effective_plane_gives_caras_3d_nc_unless_the_pass_is_slow():
    for case in cara_cases():
        _, plane, effective, _ = valid_pass(case.conjunction, case.hbr_m)
        if plane is None:
            assert plane_pc(case.conjunction, case.hbr_m).relative_speed_mps < 100.0
        elif effective:
            pc = pc2d(plane.miss_m, plane.cov, case.hbr_m)
            assert pc == pytest.approx(case.expected["Nc3D"], rel=0.01, abs=0)
