import json
import pickle
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from pcdesk.engine.conjunction import Body
from pcdesk.engine.orbit.constants import EARTH_RATE_RAD_S
from pcdesk.formats.cdm.write import to_kvn
from pcdesk.formats.read import read_message

from . import samples
from .samples import CONJUNCTION, SUMMARY, TCA, cdm_kvn, cdm_record, cdm_xml, codes, read

KVN = cdm_kvn()
FORMATS = {"kvn": KVN, "xml": cdm_xml(), "json": samples.cdm_json(), "csv": samples.cdm_csv()}


def only(text):
    contents = read(text)
    assert contents.errors == ()
    (message,) = contents.messages
    return message


def changed(text=KVN, count=1, **values):
    for key, value in values.items():
        text = re.sub(rf"(?m)^{key} .*", f"{key} = {value}", text, count=count)
    return text


def line_of(text, word):
    return text[: text.index(word)].count("\n") + 1


@pytest.mark.parametrize("syntax", FORMATS)
def test_every_syntax_gives_the_same_message(syntax):
    message = only(FORMATS[syntax])
    assert (message.tca, message.pc_reported, message.combined_radius.metres) == (TCA, 1.5e-4, 12)
    assert (message.primary.designator, message.secondary.name) == ("123", "BETA DEB")
    assert message.warnings == ()
    for body, written in (
        (message.conjunction.primary, CONJUNCTION.primary),
        (message.conjunction.secondary, CONJUNCTION.secondary),
    ):
        np.testing.assert_allclose(body.state, written.state, rtol=1e-15)
        np.testing.assert_allclose(body.cov, written.cov, rtol=1e-13)
    assert message.digest == only(KVN).digest == read_message(message.raw).digest
    assert pickle.loads(pickle.dumps(message)).digest == message.digest


def test_covariance_is_in_each_objects_own_rtn():
    body = only(changed(CR_R=1, CT_T=4, CN_N=9, CRDOT_T=0.5)).conjunction.primary
    assert body.cov.diagonal()[:3] == pytest.approx([9, 1, 4])
    assert body.cov[4, 2] == pytest.approx(0.5)


def test_an_earth_fixed_velocity_gains_the_earths_turning():
    state = only(changed(count=2, REF_FRAME="ITRF2014")).conjunction.secondary.state
    # At +Y the ground moves along -X.
    assert np.linalg.norm(state[3:]) == pytest.approx(7500 - EARTH_RATE_RAD_S * 7.0001e6)


def test_an_xyz_covariance_serves_where_there_is_no_rtn():
    axes = dict(zip("RTN", "XYZ", strict=True))
    text = re.sub(
        r"(?m)^C([RTN])(DOT|)_([RTN])",
        lambda m: f"C{axes[m[1]]}{m[2]}_{axes[m[3]]}",
        changed(CR_R=7),
    )
    assert only(text).conjunction.primary.cov[0, 0] == 7


@pytest.mark.parametrize("syntax", FORMATS)
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r").encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: ("\n\n" + text.replace(" ", "\xa0") + "\n\n").encode(),
        lambda text: re.sub(" *= ", "=", text).rstrip().encode(),
    ],
)
def test_saving_again_keeps_the_digest(syntax, save):
    assert only(save(FORMATS[syntax])).digest == only(KVN).digest


def test_the_digest_that_users_have_stored_never_changes():
    record = SUMMARY | {"MIN_RNG_UNIT": "m", "COMMENT": "HBR=5  m\nanother remark"}
    stored = "4c4bb3abec8ab708c8d0860db63e4b2da16bdfa020536da67bde5d29d394b54f"
    assert only(json.dumps(record)).digest == stored


def test_any_change_of_content_changes_the_digest():
    texts = [
        KVN,
        changed(CR_R=5),
        changed(CATALOG_NAME="OWN"),
        cdm_kvn(hbr_m=13),
        KVN + "NEW = 1\n",
    ]
    assert len({only(text).digest for text in texts}) == len(texts)


def test_a_guessed_encoding_is_said():
    message = only(changed(OBJECT_NAME="PLÉIADES").encode("cp1252"))
    assert message.primary.name == "PLÉIADES"
    assert codes(message) == ["encoding-guessed"]


def test_writing_keeps_every_field():
    extra = "COMMENT a remark\nUSER_DEFINED_A = 3 [furlong]\nEMPTY =\n"
    message = only(changed(OBJECT_NAME="SAT [A]") + extra)
    again = only(to_kvn(message))
    assert again.primary.name == "SAT (A)"  # other readers would take [A] for a unit
    assert again.secondary.section.comments == ("a remark", "Given as USER_DEFINED_A = 3 [furlong]")


def test_a_line_break_in_a_name_does_not_become_a_keyword():
    assert only(cdm_kvn(primary={"OBJECT_NAME": "A\nHBR = 1"})).primary.radius is None


def test_a_comment_is_never_a_keyword():
    text = KVN + "COMMENT TCA = 2000-01-01T00:00:00\nCOMMENT CCSDS_CDM_VERS = 1.0\nCOMMENT =ID:1\n"
    assert only(text).tca == TCA


def test_header_keywords_may_come_in_any_order():
    lines = KVN.splitlines(keepends=True)
    assert only("".join(lines[2:5] + lines[:2] + lines[6:] + lines[5:6])).tca == TCA


@pytest.mark.parametrize(
    ("fields", "comment", "metres", "source", "doubts"),
    [
        ({"HBR": "2.5"}, "Operator Hard Body Radius = 4 [m]", 2.5, "(HBR)", []),
        ({"HBR": "0"}, "Operator Hard Body Radius = 4 [m]", 4, "operator", []),
        ({"OBJECT_TYPE": "DEBRIS"}, "EXCLUSION_VOLUME_RADIUS=0.006 [km]", 6, "exclusion", []),
        ({"OBJECT_TYPE": "Rocket_Body", "AREA_PC": "1"}, "", 3, "default", ["radius-by-type"]),
        (
            {"OBJECT_TYPE": "DEBRIS", "AREA_PC": str(81 * np.pi)},
            "",
            9,
            "AREA",
            ["radius-from-area"],
        ),
        ({"HBR": "9 ft"}, "Exclusion Volume Radius = 1", 1, "exclusion", ["radius-unreadable"]),
        ({"AREA_PC": str(4 * np.pi)}, "", 2, "AREA_PC", ["radius-from-area"]),
    ],
)
def test_own_radius_is_the_first_found(fields, comment, metres, source, doubts):
    # Above the OBJECT line, where the standard puts an object's first comments.
    text = re.sub(r"(OBJECT += OBJECT2)", rf"COMMENT {comment}\n\1", cdm_kvn(secondary=fields))
    message = only(text)
    radius = message.secondary.radius
    assert (radius.metres, codes(radius)) == (pytest.approx(metres), doubts)
    assert radius.uncertain == (radius.warning is not None) == bool(doubts)
    assert source in radius.source
    assert message.primary.radius is None


@pytest.mark.parametrize("comment", ["HBR = 20.0", "HBR=20 m", "EFFECTIVE_HBR = 20 [", "hbr: 20"])
def test_a_combined_radius_is_found_anywhere(comment):
    assert only(f"{cdm_kvn(hbr_m=None)}COMMENT {comment}\n").combined_radius.metres == 20


def test_an_unreadable_radius_is_not_passed_over_in_silence():
    message = only(cdm_kvn(hbr_m=None) + "COMMENT HBR = 20 [ft]\n")
    assert message.combined_radius is None
    assert codes(message) == ["radius-unreadable"]


@pytest.mark.parametrize(
    ("cov", "placeholder", "code"),
    [
        (None, False, "covariance-missing"),
        (np.eye(6) * 63_781_363.0**2, True, "covariance-placeholder"),
    ],
)
def test_a_covariance_that_says_nothing_is_none(cov, placeholder, code):
    message = only(cdm_kvn(replace(CONJUNCTION, secondary=Body(state=samples.SECONDARY, cov=cov))))
    assert message.conjunction.secondary.cov is None
    assert message.secondary.placeholder_cov is placeholder
    assert codes(message) == [code]


def test_a_position_covariance_alone_is_usable():
    message = only(re.sub(r"(?m)^C.DOT.*\n", "", KVN))
    assert not message.conjunction.primary.has_velocity_cov
    assert codes(message) == ["velocity-covariance-missing"] * 2


def test_drag_error_is_the_uncertainty_times_the_sensitivity():
    text = KVN + (
        "COMMENT DCP Density Forecast Uncertainty = 0.2\n"
        "COMMENT DCP Sensitivity Vector RTN Pos = 10 500 5 [m]\n"
        "COMMENT DCP Sensitivity Vector RTN Vel = -1 0 0 [m/sec]\n"
    )
    conjunction = only(text).conjunction
    assert conjunction.primary.drag_error is None
    for copy in (conjunction, only(cdm_kvn(conjunction)).conjunction):
        assert copy.secondary.drag_error == pytest.approx([100, 2, -1, 0, -0.2, 0])


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"MISS_DISTANCE": "5000 [m]"}, "miss-distance-disagrees"),
        ({"Y": "700 [km]"}, "state-inside-earth"),
        ({"Z_DOT": "17 [km/s]"}, "state-escapes-earth"),
        ({"COLLISION_PROBABILITY": "1.5"}, "field-unusable"),
        ({"CR_R": "-1"}, "covariance-negative-variance"),
        ({"REF_FRAME": "ITRF", "TCA": "2077-03-01T12:00:00.000"}, "frames-mixed"),
        ({"COVARIANCE_METHOD": "DEFAULT"}, "covariance-default"),
        ({"TCA": "2026-03-01 12:00"}, "tca-rounded"),
        ({"TCA": "2026-060T13:00+01:00"}, "tca-rounded"),
    ],
)
def test_a_suspect_value_gives_a_caveat(change, code):
    doubts = {caveat.code: caveat.doubt for caveat in only(changed(**change)).caveats}
    assert doubts[code] is (code != "field-unusable")


@pytest.mark.parametrize(("key", "doubt"), [("COVARIANCE_METHOD", True), ("CATALOG_NAME", False)])
def test_a_second_value_is_a_doubt_if_a_result_rests_on_it(key, doubt):
    message = only(f"{KVN}{key} = DEFAULT\n")
    assert (codes(message), message.uncertain) == (["keyword-repeated"], doubt)


def test_of_two_radii_in_one_block_the_larger_is_taken():
    radius = only(KVN.replace("COMMENT HBR", "COMMENT HBR = 3\nCOMMENT HBR")).combined_radius
    assert (radius.metres, codes(radius)) == (12, ["radius-repeated"])


@pytest.mark.parametrize("first", ["#DIV/0!", "#N/A", "#WERT!", "########", "#7"])
def test_a_row_that_starts_like_a_comment_is_read(first):
    text = samples.as_csv([{"REMARK": first} | cdm_record()]) + "# exported, by hand, in 2026\n"
    assert only(text).tca == TCA


def test_a_failed_cell_or_a_row_above_the_header_is_not_passed_over():
    names, row = samples.cdm_csv().splitlines(keepends=True)
    for text, line in ((names + row + "#REF!,1\n", 3), (row + names + row, 1)):
        contents = read(text)
        assert (len(contents.messages), [error.line for error in contents.errors]) == (1, [line])
    assert "#REF!" in read(KVN + "#REF!\n").errors[0].cause


def test_orbit_key_follows_the_fit_and_not_the_tca():
    fitted = cdm_kvn(primary={"OBS_USED": "100", "WEIGHTED_RMS": "1.1"})
    key = only(fitted).primary.orbit_key
    assert only(changed(fitted, Z="0.3")).primary.orbit_key == key
    assert only(changed(fitted, OBS_USED="104")).primary.orbit_key != key
    assert only(changed(Z="0.3")).primary.orbit_key != only(KVN).primary.orbit_key


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("Y", "7000000 [m]", "Y is in [m], but must be in [km]"),
        ("X", "7000000 [km]", "is it in m, not km?"),
        ("CT_T", "NaN [m**2]", "CT_T is 'NaN', which is not a number"),
        ("CT_T", "1_0", "not a number"),
        ("CT_T", "1e999", "too large"),
        ("CT_T", "1,5", "decimal point"),
        ("CT_T", "", "CT_T is missing from OBJECT1"),
        ("TCA", "2026-02-30T00:00:00", "not a time that exists"),
        ("TCA", "2026-03-01", "not a time"),
        ("REF_FRAME", "MCI", "frames known"),
        ("OBJECT", "OBJECT3", "OBJECT1 or OBJECT2"),
    ],
)
def test_a_bad_value_is_refused_with_its_line(key, value, cause):
    text = changed(**{key: value})
    (error,) = read(text, "a.cdm").errors
    assert str(error).startswith(f"a.cdm:{line_of(text, f'{key} = {value}')}: ")
    assert cause in error.cause


@pytest.mark.parametrize("syntax", FORMATS)
def test_errors_have_their_line_in_every_syntax(syntax):
    text = FORMATS[syntax].replace("7000.1", "oops")
    (error,) = read(text).errors
    assert (error.line, error.cause) == (
        line_of(text, "oops"),
        "Y is 'oops', which is not a number",
    )


def test_two_values_for_one_term_are_refused():
    (error,) = read(KVN + "CR_R = 5\n").errors
    assert "CR_R is given twice in OBJECT2" in error.cause


@pytest.mark.parametrize("syntax", ["kvn", "xml", "json"])
def test_a_file_cut_anywhere_is_refused(syntax):
    text = FORMATS[syntax].rstrip()
    for length in [*range(0, len(text), 37), *range(len(text) - 30, len(text))]:
        contents = read(text[:length], "a.cdm")
        assert (contents.kind, len(contents.errors)) == ("cdm", 1), length


def _three(write):
    good, other = write(KVN), write(changed(MESSAGE_ID="M2"))
    return good, json.loads(json.dumps(good).replace("7000.1", "oops")), other


@pytest.mark.parametrize(
    "text",
    [
        "".join(text.rstrip() for text in _three(str)),
        "".join(f'<?xml version="1.0"?>\n{text}' for text in _three(cdm_xml)),
        f"<ndm><!-- <cdm> -->{''.join(_three(cdm_xml))}</ndm>".replace("oops", "<"),
        json.dumps({"count": 3, "tracssCdms": _three(cdm_record)}),
        json.dumps({"cdms": _three(cdm_record)}).replace('"oops"', "oops"),
        "\n".join(map(json.dumps, _three(cdm_record))),
        json.dumps([{"tca": "2026", "cdmAsXml": text} for text in _three(cdm_xml)]),
        samples.as_csv(_three(cdm_record), ";"),
    ],
    ids=["kvn", "xml", "ndm", "tracss", "json syntax", "json lines", "eusst", "csv"],
)
def test_one_bad_message_does_not_lose_the_others(text):
    contents = read(text)
    assert [read_message(m.raw).message_id for m in contents.messages] == ["M1", "M2"]
    assert len(contents.errors) == 1


def test_a_json_record_without_its_objects_is_reported():
    contents = read(json.dumps([{k: v for k, v in SUMMARY.items() if "SAT" not in k}, SUMMARY]))
    assert (len(contents.messages), contents.errors[0].cause[-7:]) == (1, "OBJECT1")


def test_xml_namespaces_are_ignored():
    text = re.sub(r"<(/?)", r"<\1n:", cdm_xml())
    assert only(f'<n:ndm xmlns:n="urn:ccsds">{text}</n:ndm>').digest == only(KVN).digest


def test_space_tracks_older_times_keep_their_milliseconds():
    record = cdm_record() | {"TCA": "2026-03-01 12:00:00", "TCA_FRACTION": "23"}
    assert only(json.dumps(record)).tca == pytest.approx(TCA - 0.250 + 0.023, abs=1e-6)


def test_a_spreadsheets_csv_is_read():
    record = {k: re.sub(r"^(-?\d+)\.(?=[\de-]+$)", r"\1,", v) for k, v in cdm_record().items()}
    text = "My conjunctions;;\n\n" + samples.as_csv([record], ";") + ";;;\n"
    assert only(text).conjunction.secondary.state[1] == pytest.approx(7.0001e6)


@pytest.mark.parametrize(
    "cells", [{"MIN_RNG": "4.572", "PC": "0,00015"}, {"MIN_RNG": "4,572"}], ids=["points", "commas"]
)
def test_what_may_be_thousands_is_not_guessed(cells):
    (error,) = read(samples.as_csv([SUMMARY | cells], ";")).errors
    assert "no separators" in error.cause


@pytest.mark.parametrize("syntax", ["xml", "json"])
def test_a_message_below_a_line_of_text_is_still_found(syntax):
    assert len(read("Here is the latest\n" + FORMATS[syntax]).messages) == 1


@pytest.mark.parametrize("write", [json.dumps, samples.as_csv])
def test_a_public_row_has_a_pc_and_no_states(write):
    message = only(write([SUMMARY]))
    for copy in (message, only(to_kvn(message))):
        assert (copy.conjunction, copy.pc_reported, copy.miss_reported_m) == (None, 1.5e-4, 100)
        assert (copy.tca, copy.message_id, copy.primary.radius.metres) == (TCA, "77", 5)
    assert only(write([SUMMARY | {"PC": None}])).pc_reported is None


def test_reading_a_cdm_loads_no_heavy_library():
    script = (
        "import sys; from pcdesk.formats.read import read_message; "
        "read_message(sys.stdin.buffer.read()); "
        "print({'numba', 'scipy', 'pandas'} & {*sys.modules})"
    )
    run = subprocess.run([sys.executable, "-c", script], input=KVN, text=True, capture_output=True)
    assert run.stdout == "set()\n"
