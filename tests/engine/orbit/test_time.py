import numpy as np
import pytest

from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit.time import format_time, parse_time


def test_j2000_in_each_scale():
    assert parse_time("2000-01-01T12:00:00", "TT") == 0
    assert parse_time("2000-001T11:58:55.816Z") == pytest.approx(0, abs=1e-9)
    assert parse_time("2000-01-01 11:59:27.816", "TAI") == pytest.approx(0, abs=1e-9)
    assert parse_time("2000-01-01T13:58:55.816+02:00") == pytest.approx(0, abs=1e-9)


def test_a_leap_second_is_counted_and_written_back():
    texts = ["2016-12-31T23:59:59.500", "2016-12-31T23:59:60.500", "2017-01-01T00:00:00.500"]
    times = [parse_time(text) for text in texts]
    np.testing.assert_allclose(np.diff(times), 1, atol=1e-6)
    assert [format_time(t) for t in times] == texts


@pytest.mark.parametrize("text", ["2023-02-30T00:00:00", "2023-366T00:00:00", "01/02/2024", ""])
def test_impossible_times_are_refused(text):
    with pytest.raises(UnusableValue, match="not a time"):
        parse_time(text)
