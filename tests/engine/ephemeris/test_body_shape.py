import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from pcdesk.engine.ephemeris.attitude import Pointing
from pcdesk.engine.ephemeris.body_shape import Shape, box_vertices
from pcdesk.engine.ephemeris.eph_pc import ephemeris_pc
from pcdesk.engine.ephemeris.table import AttitudeTable
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit.frames import rtn_axes
from pcdesk.engine.rate.hull import even_directions
from tests.engine.ephemeris.scenes import EPOCH, PERIOD_S, crossing, formation, tables
from tests.engine.ephemeris.truth import projected_box_pc

WIDE = crossing(2.0, (200.0, 300.0, 0.0), (1.0, 500.0, 500.0, 500.0, 500.0, 3000.0))
TIGHT = crossing(2.0, (9.0, 3.0, 0.0), (0.01, 0.5, 0.5, 0.5, 0.5, 30.0))
SLOW = formation((1.0, 30.0, 0.0, 10.0, 0.0, 20.0), (0.5, 10.0, 10.0, 8.0, 8.0, 20.0))
SIDES_M = (2.0, 12.0, 5.0)
TURN = Rotation.from_rotvec([0.3, -0.9, 0.5])


def assess(conjunction, vertices_m, radius_m=0.0, attitude=Pointing.ORBIT, span_s=500.3):
    shape = Shape(vertices_m=vertices_m, secondary_radius_m=radius_m, attitude=attitude)
    return ephemeris_pc(*tables(conjunction, span_s, span_s), 10.0, shape=shape)


def held(frame, start_s=-600.0):
    quaternions = np.array([TURN.as_quat(), -TURN.as_quat()])
    return AttitudeTable(
        times=EPOCH + np.array([start_s, 600.0]), quaternions=quaternions, frame=frame
    )


@pytest.mark.parametrize(("scene", "span_s"), [(WIDE, 500.3), (TIGHT, 500.3), (SLOW, PERIOD_S / 2)])
def test_a_finely_faceted_sphere_is_the_sphere(scene, span_s):
    sphere = ephemeris_pc(*tables(scene, span_s, span_s), 10.0)
    hull = assess(scene, 7.0 * even_directions(3000), 3.0, span_s=span_s)
    assert hull.nc == pytest.approx(sphere.nc, rel=1e-2, abs=0)


@pytest.mark.parametrize("radius_m", [0.0, 1.5])
@pytest.mark.parametrize(
    ("attitude", "axes"),
    [
        (Pointing.ORBIT, rtn_axes(WIDE.primary.state)),
        (Pointing.INERTIAL, np.eye(3)),
        (held("EME2000"), TURN.apply(np.eye(3))),
        (held("RTN"), TURN.apply(np.eye(3)) @ rtn_axes(WIDE.primary.state)),
    ],
)
def test_a_box_gives_its_projected_area(attitude, axes, radius_m):
    result = assess(WIDE, box_vertices(*SIDES_M), radius_m, attitude)
    expected = projected_box_pc(WIDE, np.array(SIDES_M)[:, None] * axes, radius_m)
    assert result.nc == pytest.approx(expected, rel=2e-3, abs=0)


@pytest.mark.parametrize("sides_m", [(0.0, 12.0, 5.0), (0.0, 12.0, 0.0), (0.0, 0.0, 0.0)])
def test_a_panel_a_boom_and_a_point(sides_m):
    edges_m = np.array(sides_m)[:, None] * rtn_axes(WIDE.primary.state)
    result = assess(WIDE, box_vertices(*sides_m), 1.0)
    assert result.nc == pytest.approx(projected_box_pc(WIDE, edges_m, 1.0), rel=1e-2, abs=0)


def test_a_known_path_hits_or_misses_a_lopsided_body():
    above = crossing(2.0, (8.0, 0.0, 0.0), np.full(6, 0.02))
    boom = box_vertices(10.0, 2.0, 2.0) + np.array([5.0, 0.0, 0.0])
    assert assess(above, boom).nc == pytest.approx(1.0, rel=2e-3, abs=0)
    assert assess(above, -boom).nc < 1e-12


def test_a_turning_boom_sweeps_up_a_neighbour_at_rest():
    # A whole turn about the orbit normal sweeps a disc that holds the neighbour, once per blade.
    resting = formation((0.0, 0.0, 0.0, 0.0, 0.0, 6.0), (0.001, 0.2, 0.2, 0.2, 0.2, 0.2))
    turns = Rotation.from_rotvec(np.outer(np.linspace(0, 2 * np.pi, 9), [0, 0, 1]))
    times = EPOCH + np.linspace(-100.0, 100.0, 9)
    spinning = AttitudeTable(times=times, quaternions=turns.as_quat(), frame="RTN")
    result = assess(resting, box_vertices(20.0, 1.0, 4.0), 0.0, spinning, span_s=100.0)
    assert result.nc == pytest.approx(2.0, rel=1e-2, abs=0)


def test_beyond_the_attitude_table_the_sphere_stands_in():
    result = assess(WIDE, box_vertices(*SIDES_M), 0.0, held("RTN", start_s=100.0))
    sphere = ephemeris_pc(*tables(WIDE, 500.3, 500.3), np.linalg.norm(SIDES_M) / 2)
    assert result.nc == pytest.approx(sphere.nc, rel=1e-3, abs=0)
    assert [caveat.code for caveat in result.caveats] == ["attitude-not-covering"]


def test_a_shape_without_area_is_refused():
    with pytest.raises(UnusableValue, match="no area"):
        Shape(vertices_m=box_vertices(3.0, 0.0, 0.0), secondary_radius_m=0.0)
