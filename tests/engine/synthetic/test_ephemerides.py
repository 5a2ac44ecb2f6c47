import numpy as np
import pytest

from pcdesk.engine.conjunction import Body
from pcdesk.engine.ephemeris.eph_pc import ephemeris_pc
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.orbit.twobody import period_s
from pcdesk.engine.synthetic.ephemerides import demo_pair, ephemeris_from
from pcdesk.formats.oem.write import write_oem
from pcdesk.formats.read import read_oem

NOW = 8.5e8 + 0.123
STATE = np.array([7e6, 0.0, 0.0, 0.0, 5e3, 5.6e3])


def test_a_table_ends_at_its_stop_and_closes_after_one_orbit():
    stop = period_s(STATE)
    table = ephemeris_from(Body(state=STATE, cov=None), 0.0, 0.0, stop, 60.0, "A", "1")
    (segment,) = table.segments
    assert segment.times[[0, 1, -1]].tolist() == [0.0, 60.0, stop]
    assert segment.states[-1] == pytest.approx(STATE, abs=1e-5)
    assert segment.covs.shape == (0, 6, 6)


def test_the_demo_pair_is_red_with_many_encounters_after_a_round_trip(tmp_path):
    pair, read = demo_pair(NOW), []
    for table in pair:
        path = tmp_path / f"{table.designator}.oem"
        path.write_text(write_oem(table))
        read.append(read_oem(path))
    result = ephemeris_pc(*read, 10.0)
    assert result.nc == pytest.approx(ephemeris_pc(*pair, 10.0).nc, rel=1e-3, abs=0)
    assert 1e-4 < result.pc_max < 1e-2
    assert sum(each.pc > 1e-7 for each in result.encounters) > 5
    assert result.warnings == ()
    assert NOW - 60 <= result.start <= NOW < result.stop - 2.9 * DAY_S
