import json
import re
from dataclasses import replace

import numpy as np
import pytest

from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit.time import parse_time
from pcdesk.engine.synthetic.ephemerides import ephemeris_from
from pcdesk.formats.cdm import keywords
from pcdesk.formats.cdm.write import to_kvn
from pcdesk.formats.conventions import square
from pcdesk.formats.ocm.contact import Contact
from pcdesk.formats.ocm.write import OcmDetails, write_ocm
from pcdesk.formats.oem.write import write_oem
from pcdesk.formats.read import read_message
from pcdesk.formats.writing.frame_choice import FRAMES_OF
from pcdesk.formats.writing.opm import write_opm
from pcdesk.formats.writing.plain_text import ascii_name
from tests import made
from tests.engine.maneuver.reference import coast

from .samples import ORBIT, cdm_kvn, cdm_record, codes, read
from .standards import CONTACT, blocks, check_syntax, data_lines, fields

TRACSS = OcmDetails(tracss=True, contact=Contact(**dict.fromkeys(CONTACT, "ours")))
BODY = made.conjunction().primary
PATH = ephemeris_from(BODY, made.PAST, made.PAST, made.PAST + 1200, 60.0, "SAT", "100")


def message_of(text):
    return read_message(text.encode())


def rows(block):
    return np.array([row[1:] for row in data_lines(block)], float)


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("\x1b[31mSAT\x1b[0m\x07", "SAT"),
        ("A\r\nMASS = 1\u2028B\u202e", "A MASS = 1 B"),
        ("PLÉIADES Ørsted", "PLEIADES Orsted"),
        ("КОСМОС 2251", "KOSMOS 2251"),
        ("風雲 1C", "7"),
        ("\x00", "7"),
    ],
)
def test_a_name_is_written_in_ascii(name, written):
    assert ascii_name(name, "7") == written
    path, orbit = (replace(each, name=name, designator="7") for each in (PATH, ORBIT))
    message = message_of(cdm_kvn())
    message = replace(message, primary=replace(message.primary, name=name, designator="7"))
    comments = [f"{name} 20×20 m² " * 40]
    texts = write_oem(path, comments), write_ocm(path, comments), write_opm(orbit, comments)
    for text in (*texts, to_kvn(message)):
        check_syntax(text)
        assert ("OBJECT_NAME", written) in fields(text)


def test_a_providers_record_becomes_a_standard_cdm_and_loses_nothing():
    record = cdm_record(cdm_kvn(hbr_m=None))
    record |= {"GID": "462", "MESSAGE_FOR": None, "SAT1_HBR": "4", "SAT2_HBR": "4"}
    record |= {"SAT1_COMMENT_R": "Operator Hard Body Radius = 9 [m]", "SAT2_CDRG_R": "0.5"}
    record |= {"SAT1_OBJECT_TYPE": "R/B", "SAT1_OBS_USED": "many", "SAT1_SEDR": "1e-5"}
    record |= {"SAT1_GRAVITY_MODEL": "EGM_96 8x4", "SAT1_EARTH_TIDES": "off"}
    del record["SAT2_CATALOG_NAME"], record["MISS_DISTANCE"], record["RELATIVE_POSITION_T"]
    message = message_of(json.dumps([dict(reversed(record.items()))]))
    text = to_kvn(message)
    check_syntax(text)
    header, *objects = (dict(fields(part)) for part in re.split(r"^(?=OBJECT )", text, flags=re.M))
    for part, standard in zip(
        (header, *objects), (keywords.HEADER, *[keywords.OBJECT] * 2), strict=True
    ):
        assert list(part) == [key for key in standard if key in part]
    assert (header["MISS_DISTANCE"], objects[1]["CATALOG_NAME"]) == ("100.000000", "SATCAT")
    assert (objects[0]["GRAVITY_MODEL"], objects[0]["EARTH_TIDES"]) == ("EGM-96: 8D 4O", "NO")
    assert objects[0]["OBJECT_TYPE"] == "ROCKET BODY"
    assert all(kept in text for kept in ("GID = 462", "OBS_USED = many", "CDRG_R = 0.5", "= 9 [m]"))
    again = message_of(text)
    assert again.combined_radius is None
    assert (again.primary.radius.metres, again.secondary.radius.metres) == (4, 4)
    assert again.conjunction.primary.cov == pytest.approx(
        message.conjunction.primary.cov, rel=1e-12
    )
    assert to_kvn(again) == text


def test_a_combined_radius_in_a_keyword_is_kept():
    message = message_of(cdm_kvn(header={"HBR": "7 [m]"}, hbr_m=None))
    assert message_of(to_kvn(message)).combined_radius.metres == 7


def test_a_tca_without_seconds_is_not_made_to_look_whole():
    message = message_of(cdm_kvn().replace("12:00:00.250000", "12:00"))
    assert "tca-rounded" in codes(message_of(to_kvn(message)))


@pytest.mark.parametrize("frame", FRAMES_OF["cdm"])
def test_a_cdm_goes_to_a_frame_and_then_stays_in_it(frame):
    message = message_of(cdm_kvn())
    text = to_kvn(message, frame)
    again = message_of(text)
    assert ("Earth-fixed" in text) == (frame == "ITRF")
    assert fields(to_kvn(again)).count(("REF_FRAME", frame)) == 2
    ours, theirs = again.conjunction.secondary, message.conjunction.secondary
    assert ours.state == pytest.approx(theirs.state, abs=1e-6)
    assert ours.cov == pytest.approx(theirs.cov, abs=1e-6)


@pytest.mark.parametrize("frame", FRAMES_OF["oem"])
def test_an_oem_and_an_opm_come_back_from_each_frame(frame):
    oem, opm = write_oem(PATH, frame=frame), write_opm(ORBIT, frame=frame)
    for text in (oem, opm):
        check_syntax(text)
        assert ("REF_FRAME", frame) in fields(text)
        assert ("Earth-fixed" in text) == (frame == "ITRF")
    path = read(oem).ephemeris
    assert path.segments[0].states == pytest.approx(PATH.segments[0].states, abs=1e-6)
    assert path.segments[0].covs == pytest.approx(PATH.segments[0].covs, abs=1e-6)
    assert read(opm).orbit.body.cov == pytest.approx(ORBIT.body.cov, abs=1e-6)
    assert ("Earth-fixed" in write_oem(path)) == (frame == "ITRF")


def test_a_frame_that_the_file_cannot_have_is_refused():
    with pytest.raises(UnusableValue, match="choose EME2000, GCRF or ITRF"):
        to_kvn(message_of(cdm_kvn()), "TEME")


def test_an_ocm_holds_the_ephemeris():
    text, segment = write_ocm(replace(PATH, mass_kg=50.0)), PATH.segments[0]
    check_syntax(text)
    assert re.findall(r"^(\w+)_START$", text, re.M) == ["META", "TRAJ", "PHYS", "COV"]
    assert rows(*blocks(text, "TRAJ")) * 1e3 == pytest.approx(segment.states, rel=1e-14)
    assert square(rows(*blocks(text, "COV"))) * 1e6 == pytest.approx(segment.covs, rel=1e-9)


@pytest.mark.parametrize("size", [6, 3])
def test_tracss_gets_five_states_beyond_each_end_and_covariances_in_orbit_axes(size):
    covs = np.zeros_like(PATH.segments[0].covs)
    covs[:, :size, :size] = PATH.segments[0].covs[:, :size, :size]
    path = replace(PATH, segments=(replace(PATH.segments[0], covs=covs),))
    text = write_ocm(path, details=TRACSS)
    check_syntax(text)
    (trajectory,), (covariance,) = blocks(text, "TRAJ"), blocks(text, "COV")
    times, stated = [row[0] for row in data_lines(trajectory)], dict(fields(text))
    assert [row[0] for row in data_lines(covariance)] == times
    assert (times[5], times[-6]) == (stated["USEABLE_START_TIME"], stated["USEABLE_STOP_TIME"])
    assert (stated["EPOCH_TZERO"], stated["COV_REF_FRAME"]) == (times[0], "RSW_INERTIAL")
    # The reference has only the zonal terms, and the rest is worth metres in five minutes.
    earliest = coast(BODY.state, made.PAST, made.PAST - 300)
    assert rows(trajectory)[0] * 1e3 == pytest.approx(earliest, abs=20)
    assert rows(covariance).shape[1] == size * (size + 1) // 2
    assert np.sqrt(rows(covariance)[5, [0, 2, 5]]) * 1e3 == pytest.approx([30, 100, 100])


def test_the_later_of_two_overlapping_segments_still_holds():
    inner = replace(PATH.segments[0], usable_start=made.PAST + 300, usable_stop=made.PAST + 600)
    text = write_ocm(replace(PATH, segments=(PATH.segments[0], inner)))
    ends = [parse_time(value) - made.PAST for key, value in fields(text) if "USEABLE" in key]
    assert ends == pytest.approx([0, 300, 300, 600, 600, 1200], abs=1e-5)
