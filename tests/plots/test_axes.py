import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcdesk.plots.axes import DecadeAxis, OffsetAxis, PlainAxis, ScaleAxis


def labels(kind, low, high, size=330):
    axis = kind("bottom")
    [(step, values)] = axis.tickValues(low, high, size)
    return axis.tickStrings(values, 1.0, step)


@pytest.mark.parametrize(
    ("kind", "low", "high", "expected"),
    [
        (DecadeAxis, -7.2, -2.5, ["1e-7", "1e-6", "1e-5", "1e-4", "1e-3"]),
        (ScaleAxis, -0.1, 1.8, ["1", "3", "10", "30"]),
        (OffsetAxis, -0.021, 0.021, ["-20 ms", "-10 ms", "0", "10 ms", "20 ms"]),
        (OffsetAxis, -3e5, 1e4, ["-3 d", "-2 d", "-1 d", "0"]),
    ],
)
def test_labels(kind, low, high, expected):
    assert labels(kind, low, high) == expected


@given(st.sampled_from([PlainAxis, OffsetAxis, DecadeAxis]), st.floats(-30, 0), st.floats(-3, 1.4))
def test_any_zoom_has_distinct_labels(kind, low, log_span):
    texts = labels(kind, low, low + 10**log_span)
    assert len(set(texts)) == len(texts) >= 2
