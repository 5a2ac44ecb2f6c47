"""The tables that stand beside the figures do not claim more than is known."""

from dataclasses import replace

from pcdesk.desk.detail.sampling_comparison import compare_with_sampling
from pcdesk.desk.events.event import SampledPc
from pcdesk.engine.sampling.result import Estimate
from pcdesk.report.blocks import Table
from pcdesk.report.sections.data import data
from pcdesk.report.sections.messages import message_row
from pcdesk.report.sections.methods import methods
from pcdesk.report.sections.summary import summary
from tests.made import FAR, YELLOW, cdm, without_covariance
from tests.plots.drawing import detail_of, pair_detail

SIGMAS = "1σ in R, T, N at TCA"


def rows(blocks):
    tables = (block for block in blocks if isinstance(block, Table))
    return {str(row[0]): list(map(str, row[1:])) for table in tables for row in table.rows}


def test_each_objects_own_sigmas_are_shown(database):
    detail = detail_of(database, cdm(both=without_covariance(YELLOW, "secondary")))
    assert rows(data(detail))[SIGMAS] == ["30 m; 100 m; 100 m", "no covariance"]


def test_an_ephemeris_pair_has_its_sigmas_too(database, tmp_path):
    assert rows(data(pair_detail(database, tmp_path / "oem")))[SIGMAS] == ["30 m; 100 m; 100 m"] * 2


def test_no_greater_pc_is_listed_under_a_worst_case(database):
    detail = detail_of(database, cdm(both=without_covariance(YELLOW, "secondary")))
    assert detail.assessment.pc_result.valid_pc_max > detail.assessment.pc_result.pc
    assert not [label for label in rows(summary(detail)) if "Greatest" in label]


def test_sampling_without_a_hit_gives_a_bound_and_agrees_with_nothing(database):
    detail = detail_of(database, cdm(FAR))
    estimate = Estimate(estimator="monte-carlo", dynamics="two-body", seed=0, ci95=(0.0, 3.7e-5))
    sampled = SampledPc(at=0.0, data_id="", hbr_m=10.0, estimate=estimate)
    assessment = replace(detail.assessment, sampled=sampled)
    assert compare_with_sampling(assessment) == "Sampling shows only that Pc is under 3.7e-5."
    detail = replace(detail, assessment=assessment, running_estimate=estimate)
    assert rows(methods(detail))["Sampling"][0] == "< 3.7e-5"


def test_a_message_that_was_left_out_says_so_in_place_of_its_level(database):
    detail = detail_of(database, cdm())
    row = message_row(detail, replace(detail.contents.last, left_out=True))
    assert row[2].endswith("(left out)")
