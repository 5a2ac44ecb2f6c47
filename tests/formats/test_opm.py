import numpy as np
import pytest

from .samples import ORBIT, opm_kvn, read


def test_what_is_written_is_read_back():
    orbit = read(opm_kvn()).orbit
    for field in ("name", "designator", "epoch", "mass_kg", "drag_area_m2", "radiation_area_m2"):
        assert getattr(orbit, field) == getattr(ORBIT, field)
    np.testing.assert_allclose(orbit.body.state, ORBIT.body.state, rtol=1e-15)
    np.testing.assert_allclose(orbit.body.cov, ORBIT.body.cov, rtol=1e-15)
    for burn, written in zip(orbit.maneuvers, ORBIT.maneuvers, strict=True):
        for field in ("ignition", "duration_s", "frame", "delta_mass_kg"):
            assert getattr(burn, field) == getattr(written, field)
        assert burn.dv_mps == pytest.approx(written.dv_mps)


def test_an_rtn_covariance_is_made_inertial():
    cov = read(opm_kvn() + "COV_REF_FRAME = RTN\n").orbit.body.cov
    assert cov.diagonal()[:3] == pytest.approx(ORBIT.body.cov.diagonal()[[2, 0, 1]])


@pytest.mark.parametrize(
    ("key", "cause"),
    [("CZ_Z", "CZ_Z is missing from the message"), ("MAN_DV_2", "missing from manoeuvre 1")],
)
def test_a_missing_term_is_refused(key, cause):
    (error,) = read(opm_kvn().replace(f"\n{key} ", "\nCOMMENT ", 1)).errors
    assert cause in error.cause
