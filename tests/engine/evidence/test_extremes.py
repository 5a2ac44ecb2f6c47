import math

import numpy as np
import pytest

from pcdesk.engine.evidence.extremes.box import Box, positive_half
from pcdesk.engine.evidence.extremes.greatest import greatest_pc
from pcdesk.engine.evidence.extremes.least import least_pc
from pcdesk.engine.evidence.extremes.local_search import (
    GREATEST,
    LEAST,
    OVER_ALL,
    SURROGATE,
    Trial,
    ascend,
)
from pcdesk.engine.plane.disc import pc2d
from tests.engine.evidence.brute import brute_extremes, random_box


def test_extremes_agree_with_brute_force_on_random_boxes():
    random = np.random.default_rng(0)
    ratios = []
    for box in (random_box(random) for _ in range(100)):
        least, greatest = brute_extremes(box)
        assert least_pc(box) <= least * (1.0 + 1e-4) + 1e-100, box
        assert greatest_pc(box) >= greatest * (1.0 - 1e-4) - 1e-100, box
        if least > 1e-100:
            ratios.append((least_pc(box) / least, greatest_pc(box) / greatest))
    # Brute force sometimes misses a narrow extreme, but a search that left the box would show here.
    assert np.all(np.quantile(np.abs(np.array(ratios) - 1.0), 0.8, axis=0) < 1e-4)


@pytest.mark.parametrize(
    "bounds",
    [
        pytest.param((-108, -99, -262, 53, 37, 98, 144, 149, -4604, 7102), id="thin second peak"),
        pytest.param((-2.6, 5.7, 168, 207, 3, 4.5, 33, 55, -161, 210), id="dip at c = 0"),
        pytest.param(
            (39, 220, 5, 722, 217, 441, 666, 1499, -217653, -188506), id="peak by the cap"
        ),
        pytest.param((0.33, 0.89, 0.4, 0.43, 0.12, 0.9, 0.15, 0.8, -0.13, 0.05), id="wide disc"),
        pytest.param(
            (0.97, 2.1, -2.46, -0.27, 0.74, 4, 0.57, 3.5, -1.2, 3.9), id="miss at a corner"
        ),
    ],
)
def test_extremes_of_awkward_boxes(bounds):
    box = Box(*map(float, bounds), 0.99, 1.0)
    least, greatest = brute_extremes(box, steps=7, polished=6)
    assert greatest_pc(box) == pytest.approx(greatest, rel=1e-4, abs=0)
    assert least_pc(box) <= least * (1.0 + 1e-4) + 1e-100


@pytest.mark.parametrize("goal", [SURROGATE, GREATEST, LEAST])
def test_a_climb_never_leaves_the_box(goal):
    random = np.random.default_rng(2)
    halves = (positive_half(random_box(random), 1.0) for _ in range(300))
    for b in (b for b in halves if b.c_low < b.cap * b.sx_high * b.sy_high):
        start = Trial(
            b.sx_high, b.sy_high, b.c_low / (b.sx_high * b.sy_high), b.x_low, b.y_low, goal
        )
        end = ascend(b, start, OVER_ALL)[0]
        place = np.array([end.x, end.y, end.sx, end.sy, end.rho * end.sx * end.sy])
        low, high = np.reshape(b[:10], (5, 2)).T
        slack = 1e-9 * (1.0 + np.abs(low) + np.abs(high))
        assert np.all((low - slack <= place) & (place <= high + slack))
        assert end.rho <= b.cap + 1e-12


def test_the_greatest_lies_inside_where_sigma_equals_the_miss():
    box = Box(500.0, 500.0, 0.0, 0.0, 50.0, 5000.0, 80.0, 80.0, 0.0, 0.0, 0.99, 1.0)
    assert greatest_pc(box) == pytest.approx(math.exp(-0.5) / (2 * 500 * 80), rel=1e-4, abs=0)


def test_a_box_of_one_point_has_that_points_pc():
    box = Box(30.0, 30.0, -90.0, -90.0, 20.0, 20.0, 70.0, 70.0, -600.0, -600.0, 0.99, 10.0)
    pc = pc2d([30.0, -90.0], [[400.0, -600.0], [-600.0, 4900.0]], 10.0)
    assert (least_pc(box), greatest_pc(box)) == pytest.approx((pc, pc), rel=1e-10, abs=0)
