import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcdesk.formats import limits
from pcdesk.formats.cdm.write import to_kvn
from pcdesk.formats.errors import InputError
from pcdesk.formats.files import Source, walk
from pcdesk.formats.read import read_cdm, read_message, read_oem, read_source, sniff
from tests.formats.standards import check_syntax
from tests.reference import DATA, needs_data

from .robustness import check_any_input, check_caveats
from .samples import cdm_kvn, cdm_xml, every_format, oem_kvn, read

SAMPLES = every_format()
KINDS = {"summary": "cdm", "embedded": "cdm", "itc": "oem"}
KINDS |= dict.fromkeys(("shape", "ascii", "binary"), "unknown")


@pytest.mark.parametrize("name", SAMPLES)
def test_content_decides_and_not_the_name(name):
    stem = name.partition(".")[0]
    source = Source.of("download.dat", SAMPLES[name])
    assert sniff(source) == read_source(source).kind == KINDS.get(stem, stem)


@pytest.mark.parametrize(
    ("name", "text", "kind"),
    [
        ("README", "Each file starts with CCSDS_CDM_VERS = 1.0.\n", "unknown"),
        ("expected.csv", "file,tca,pc\na.cdm,2026-01-01,1e-4\n", "unknown"),
        ("page.xml", "<html><body>Not found</body></html>", "unknown"),
        ("a.cdm", "<html><body>Not found</body></html>", "cdm"),
        ("a.txt", "", "cdm"),
        ("a.txt", "CCSDS_CD", "cdm"),
        ("a.oem", "\0" * 100, "oem"),
        ("a.txt", cdm_kvn()[2000:], "cdm"),
        ("a.txt", oem_kvn()[500:], "oem"),
    ],
    ids=lambda value: value[:8],
)
def test_damage_is_told_from_other_files(name, text, kind):
    contents = read(text, name)
    assert (contents.kind, len(contents.errors)) == (kind, 1)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            '<!DOCTYPE cdm [<!ENTITY a "ALPHA">]>' + cdm_xml().replace("ALPHA", "&a;"),
            "never expand",
        ),
        (cdm_xml().replace("ALPHA", "&a;"), "undefined entity"),
        (cdm_xml().replace("ALPHA", "<a>" * 100 + "</a>" * 100), "nested deeper"),
        ('{"CDM_ID": ' + "[" * 100_000, "nested deeper"),
        ('{"SAT1_X": ' + "[" * 100_000, "nested deeper"),
        (cdm_kvn() + "COMMENT " + "x" * limits.LINE_CHARS, "longer than"),
        (oem_kvn() + "1" * 2 * limits.LINE_CHARS, "longer than"),
    ],
    ids=lambda value: value[:8],
)
def test_input_past_a_limit_is_refused(text, cause):
    (error,) = read(text).errors
    assert cause in error.cause


def test_the_conveniences_say_what_a_file_is_instead(tmp_path):
    (tmp_path / "a").write_text(cdm_kvn())
    (tmp_path / "b").write_text(oem_kvn())
    assert (read_cdm(tmp_path)[0].message_id, read_oem(tmp_path).name) == ("M1", "ALPHA")
    with pytest.raises(InputError, match="this is an ephemeris"):
        read_cdm(tmp_path / "b")


PIECES = st.binary(max_size=3) | st.sampled_from(
    [b"\n", b"=", b"[", b"<", b'"', b",", b"-", b"0", b"e99", b"nan", b" ", b"null", b"{}"]
)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.randoms(), st.integers(0, 40), PIECES), min_size=1, max_size=3))
def test_damaged_input_is_read_or_refused(name, edits):
    data = SAMPLES[name]
    for random, length, piece in edits:
        at = random.randrange(len(data))
        data = data[:at] + piece + data[at + length :]
    check_any_input(data or b" ")


def what_counts(message):
    radii = (message.combined_radius, message.primary.radius, message.secondary.radius)
    numbers = [message.tca, message.pc_reported, *(radius and radius.metres for radius in radii)]
    if both := message.conjunction:
        for body in (both.primary, both.secondary):
            for part in (body.state, body.cov, body.drag_error):
                numbers += [None] if part is None else part.ravel().tolist()
    return [-1.0 if number is None else number for number in numbers]


@needs_data
def test_every_reference_file_is_read_but_the_broken_and_those_about_mars():
    refused = {}
    for source in walk([DATA / name for name in ("cara", "orekit", "providers", "ephemerides")]):
        contents = read_source(source)
        if contents.errors and contents.kind != "unknown":
            refused[source.name.replace("\\", "/").rpartition("/")[2]] = contents.errors[0].line
        assert contents.kind != "unknown" or source.name.endswith((".md", "expected.csv"))
        for message in contents.messages:
            again = read_message(to_kvn(message).encode())
            check_syntax(to_kvn(message))
            assert what_counts(again) == pytest.approx(what_counts(message), rel=1e-9, abs=1e-6)
    assert refused == {
        "CDM-covariance-wrong-entry-format.txt": 65,
        "CDM-missing-TCA.txt": 1,
        "CDM-missing-object2-state-vector.txt": 43,
        "OEM-ephemeris-number-format-error.txt": 44,
        "OEM-too-few-covariance-columns.txt": 55,
        "OEMExample1.txt": 10,
        "OEMExample3.txt": 10,
        "OEMExample3.xml": 17,
    }


@needs_data
def test_every_caveat_of_the_reference_files_has_a_code():
    for source in walk(DATA):
        if not isinstance(source, InputError):
            check_caveats(read_source(source))


@needs_data
def test_orekits_inertial_and_earth_fixed_iss_agree():
    names = "OEMExample5.txt", "OEMExample5ITRF.txt"
    inertial, fixed = (read_oem(DATA / "orekit/oem" / name).segments[0].states for name in names)
    # UT1 - UTC was 0.46 s that day.
    assert np.abs(inertial - fixed).max(axis=0) == pytest.approx(0, abs=300)
    assert np.abs(inertial - fixed)[:, 3:].max() < 0.4
