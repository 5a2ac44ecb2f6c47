import numpy as np
import pytest

from pcdesk.formats.errors import InputError
from pcdesk.formats.kelvins import read_kelvins

from .samples import as_csv, codes, kelvins_row, read


def events(tmp_path, *rows):
    (tmp_path / "train.csv").write_text(as_csv(rows))
    return read_kelvins(tmp_path / "train.csv")


def test_rows_are_grouped_oldest_first(tmp_path):
    rows = kelvins_row(time_to_tca=1), kelvins_row(event_id=8), kelvins_row(time_to_tca=3)
    events_by_id = events(tmp_path, *rows)
    assert read(as_csv(rows)).kind == "kelvins"
    assert [row.time_to_tca_s for row in events_by_id["7"]] == [3 * 86400, 86400]
    assert (events_by_id["8"][0].log10_risk, events_by_id["8"][0].hbr_m) == (-4.25, 5)


def test_each_covariance_is_rebuilt_in_its_own_frame(tmp_path):
    conjunction = events(tmp_path, kelvins_row())["7"][0].conjunction
    target, chaser = conjunction.primary, conjunction.secondary
    assert (chaser.state - target.state)[:3] == pytest.approx([100, 0, 0])
    assert target.cov[0, 1] == pytest.approx(0.5 * 10 * 200)
    # The chaser flies along the target's normal.
    assert np.sqrt(chaser.cov.diagonal()[:3]) == pytest.approx([10, 30, 200])


def test_empty_cells_take_away_only_what_they_must(tmp_path):
    (row,) = events(tmp_path, kelvins_row(t_sigma_rdot="", c_sigma_t=""))["7"]
    assert row.conjunction.primary.cov[0, 0] == 100
    assert not row.conjunction.primary.has_velocity_cov
    assert row.conjunction.secondary.cov is None
    assert codes(row) == ["velocity-covariance-missing", "covariance-missing"]


def test_a_bad_cell_is_refused_with_its_line(tmp_path):
    with pytest.raises(InputError, match="csv:3: T_SIGMA_R is 'ten'"):
        events(tmp_path, kelvins_row(), kelvins_row(t_sigma_r="ten"))
