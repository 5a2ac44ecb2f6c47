import numpy as np
import pytest
from scipy.stats import chi2, kstest

from pcdesk.engine.evidence.parameters import EvidenceParameters
from pcdesk.engine.evidence.scaled_pc import factors_that_fit, scaled_pc
from pcdesk.engine.plane.probability import plane_pc
from pcdesk.engine.synthetic.known_outcomes import simulate_event
from tests.engine.evidence.samples import codes, sample, steady, with_secondary_cov

NARROWING = EvidenceParameters(narrow_factors=True)


def test_factors_of_one_give_the_last_messages_pc():
    samples = steady(5)
    fixed = EvidenceParameters(kp_least=1, kp_greatest=1, ks_least=1, ks_greatest=1)
    expected = plane_pc(samples[-1].conjunction, 10.0).pc
    assert scaled_pc(samples[::-1], 10.0, fixed).pc == pytest.approx(expected, rel=1e-12, abs=0)


def test_a_last_message_without_a_covariance_is_reported():
    blind = with_secondary_cov(sample(0.5, (0.0, 0.0)), None)
    assert scaled_pc([blind], 10.0, EvidenceParameters()) is None
    scaled = scaled_pc([*steady(3), blind], 10.0, EvidenceParameters())
    assert codes(scaled) == ["scaled-pc-from-earlier-message"]
    assert not scaled.uncertain


@pytest.mark.parametrize("rho", [-1.0, 0.999999, 1.0])
@pytest.mark.parametrize("sigma_m", [0.01, 3.0, 1e5])
def test_a_flat_covariance_still_gives_a_scaled_pc(sigma_m, rho):
    flat = sample(1.0, (9.0, 40.0), (sigma_m, 10.0 * sigma_m), rho)
    assert 0.0 <= scaled_pc([flat], 10.0, EvidenceParameters()).pc <= 1.0


def test_the_fitting_factors_end_where_scipys_test_rejects():
    squared = 4.0 * chi2.rvs(3, size=20, random_state=1)
    fitting = factors_that_fit(squared, (0.25, 4.0), 0.05)
    assert fitting[0] < 2.0 < fitting[-1]
    for inside, outside in ((fitting[0], fitting[0] / 1.03), (fitting[-1], fitting[-1] * 1.03)):
        assert kstest(squared / inside**2, chi2(3).cdf).pvalue > 0.047
        assert kstest(squared / outside**2, chi2(3).cdf).pvalue < 0.053


def test_narrowing_finds_that_sigma_is_understated():
    events = [simulate_event(index, understate=2.5) for index in range(9)]
    scaled = [scaled_pc(event.samples, event.hbr_m, NARROWING) for event in events]
    assert np.median([(result.kp, result.ks) for result in scaled]) > 1.5
    assert any("scale-factor-narrowed" in codes(result) for result in scaled)


def test_narrowing_needs_several_orbits():
    scaled = scaled_pc(steady(2), 10.0, NARROWING)
    assert scaled.pc == scaled_pc(steady(2), 10.0, EvidenceParameters()).pc
    assert set(codes(scaled)) == {"too-few-orbits-to-narrow"}
