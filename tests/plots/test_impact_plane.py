import math
import re

import numpy as np
import pytest

from pcdesk.engine.impact_plane import ImpactPlane
from pcdesk.plots.figures import impact_plane
from pcdesk.plots.plane_view import sigmas_to_hard_body
from tests.bent import HBR_M, curved
from tests.made import GREEN, cdm
from tests.plots.drawing import SIZES, detail_of, shown


def plane(major_m, minor_m, slant_deg=0.0, sigmas=(1.0, 1.0)):
    """The miss is given in σ along the major axis and along the minor."""
    cos, sin = math.cos(math.radians(slant_deg)), math.sin(math.radians(slant_deg))
    root = np.array([[sin, cos], [cos, -sin]]) * [major_m, minor_m]
    miss, cov = root @ sigmas, root @ root.T
    return ImpactPlane(miss, cov, cov / 2, cov / 2, np.eye(3)[:2], math.hypot(*miss), 1e4, 0.0)


def drawn_planes(*planes, **more):
    numbered = [(each, 0) for each in planes]
    return shown(impact_plane.draw_planes, numbered, 10.0, effective=False, **more)


def metres_per_pixel(plot):
    units = [1e3 if "(km)" in axis.labelText else 1.0 for axis in (plot.x_axis, plot.y_axis)]
    return np.ptp(plot.viewRange(), axis=1) * units / [plot.width(), plot.height()]


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("slant_deg", [0, 3, 40, 90])
def test_a_needle_of_an_ellipse_is_opened_by_as_much_as_the_caption_says(size, slant_deg):
    with drawn_planes(plane(20e3, 20.0, slant_deg), size=size) as figure:
        [plot] = figure.canvas.plots
        across, up = metres_per_pixel(plot)
        said = re.search(r"stretched ([\d,]+) times", figure.words)[1]
        assert across / up == pytest.approx(float(said.replace(",", "")), rel=0.02)
        assert 6 * 20.0 / up > plot.height() / 2
        assert 6 * 20e3 / across > plot.width() / 2
        assert all(plot.viewRect().contains(mark.x, mark.y) for mark in figure.marks())


def test_a_round_ellipse_keeps_equal_axes_with_the_radial_upward():
    with drawn_planes(plane(100.0, 50.0, sigmas=(0, 2))) as figure:
        across, up = metres_per_pixel(figure.canvas.plots[0])
        assert across == pytest.approx(up, rel=0.01)
        assert "stretched" not in figure.words
        assert "Radial (m)" in figure.words
        assert {(round(m.x), round(m.y)) for m in figure.marks()} == {(0, 0), (0, 100)}


def test_a_far_earlier_miss_does_not_shrink_the_picture_and_is_counted():
    with drawn_planes(plane(100.0, 50.0, sigmas=(500, 0)), plane(100.0, 50.0)) as figure:
        assert np.ptp(figure.canvas.plots[0].viewRange()[0]) < 1500
        assert "1 out of view" in figure.words


def test_the_distance_in_sigma_is_to_the_edge_of_the_hard_body():
    assert sigmas_to_hard_body(plane(1e3, 5.0, 30, (0, 6)), 10.0) == pytest.approx(4, rel=1e-3)
    assert sigmas_to_hard_body(plane(1e3, 5.0, 30, (0, 1)), 10.0) == 0


def test_a_bent_pass_that_is_red_looks_like_a_near_hit(database):
    detail = detail_of(database, cdm(both=curved(), hbr_m=HBR_M))
    assert detail.assessment.level == "red"
    with shown(impact_plane.draw, detail) as figure:
        assert re.search("The [123]σ ellipse reaches the satellite", figure.words)


def test_a_green_pass_says_how_far_off_the_satellite_is(database):
    with shown(impact_plane.draw, detail_of(database, cdm(GREEN))) as figure:
        assert f"is {(GREEN - 10) / math.hypot(30, 30):.1f}σ away" in figure.words
