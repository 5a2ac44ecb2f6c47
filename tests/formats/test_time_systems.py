import re

import erfa
import numpy as np
import pytest

from pcdesk.engine.orbit.time import parse_time
from pcdesk.formats import conventions
from pcdesk.formats.read import read_cdm, read_oem
from tests.made import PAST, cdm, write, write_oems


def test_an_ephemeris_in_tdb_has_the_periodic_terms(tmp_path):
    path, times = write_oems(tmp_path)[0], {}
    text = path.read_text()
    for scale in ("TT", "TDB"):
        path.write_text(re.sub(r"(TIME_SYSTEM *= )UTC", rf"\1{scale}", text))
        (segment,) = read_oem(path).segments
        np.testing.assert_array_equal(segment.cov_times, segment.times)
        times[scale] = segment.times
    ahead_s = erfa.dtdb(2451545.0, times["TT"] / 86400, 0.0, 0.0, 0.0, 0.0)
    np.testing.assert_allclose(times["TT"] - times["TDB"], ahead_s, rtol=0, atol=3e-7)


def test_only_a_file_not_in_utc_depends_on_leap_seconds_to_come():
    far = parse_time("2077-01-01")
    assert conventions.time_caveats("UTC", far) == conventions.time_caveats("GPS", PAST) == []
    (caveat,) = conventions.time_caveats("GPS", far)
    assert (caveat.code, caveat.doubt) == ("leap-seconds-expired", True)


@pytest.mark.parametrize("frame", ["ITRF", "EFG"])
@pytest.mark.parametrize(
    ("day", "scale", "doubts"),
    [("2024-01-01", 1, []), ("2077-01-01", 1, [True]), ("2077-01-01", 3000, [False])],
)
def test_mixed_frames_in_a_message_matter_only_past_the_table(tmp_path, frame, day, scale, doubts):
    text = cdm(tca=parse_time(day), scale=scale)
    write(tmp_path, re.sub(r"(REF_FRAME *= )EME2000", rf"\1{frame}", text, count=1))
    (message,) = read_cdm(tmp_path / "000.cdm")
    assert [each.doubt for each in message.caveats if each.code == "frames-mixed"] == doubts
