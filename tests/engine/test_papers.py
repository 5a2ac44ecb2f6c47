"""The papers' own printed cases. docs/validation.md says which inputs had to be inferred."""

import math

import pytest

from pcdesk.engine.sampling.options import SamplingOptions
from tests.engine import paper_cases as cases
from tests.reference import needs_data

_SAMPLES = 100_000


@needs_data
def test_masson_table_5_lies_in_the_95_percent_interval_of_the_papers_monte_carlo():
    _, peak = cases.masson_peak()
    assert abs(peak - cases.MASSON_MONTE_CARLO) < 1.96 * cases.MASSON_MONTE_CARLO_ERROR


@needs_data
def test_masson_table_5_with_one_gaussian():
    _, peak = cases.masson_peak(one_gaussian=True)
    assert peak == pytest.approx(cases.MASSON_ONE_GAUSSIAN, rel=0.01, abs=0)


@needs_data
def test_masson_table_5_matches_an_independent_count():
    time_s, peak = cases.masson_peak()
    count = cases.masson_count(time_s, _SAMPLES)
    assert abs(peak - count.probability) < 4 * count.standard_error


def test_the_sampling_papers_geo_case_matches_an_independent_count():
    # The paper's own figure is eleven times higher, and neither method reproduces it.
    states_at_epoch = cases.kepler(cases.GEO_STATES, -cases.GEO_LEAD_S)
    estimate = cases.geo_estimate(states_at_epoch, SamplingOptions(rel_error=0.01))
    count = cases.geo_count(cases.GEO_STATES, _SAMPLES)
    error = math.hypot(estimate.pc * estimate.rel_error, count.standard_error)
    assert abs(estimate.pc - count.probability) < 4 * error
