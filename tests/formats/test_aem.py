import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from pcdesk.desk.ingest.ephemeris_pairs import choose_shape
from pcdesk.formats.errors import InputError

from .samples import aem_kvn, aem_xml, ephemeris, read

HALF = "0.70710678"
X, Y, Z = np.eye(3)
SWAPPED = {"REF_FRAME_A": "SC_BODY_1", "REF_FRAME_B": "J2000"}


@pytest.mark.parametrize(
    ("text", "frame", "body_x", "body_z"),
    [
        (aem_kvn(), "EME2000", Y, Z),
        (aem_xml(), "EME2000", Y, Z),
        (aem_kvn(f"{HALF} 0 0 {HALF}", QUATERNION_TYPE="FIRST"), "EME2000", Y, Z),
        (aem_kvn(ATTITUDE_DIR="B2A"), "EME2000", -Y, Z),
        (aem_kvn(**SWAPPED), "EME2000", -Y, Z),
        (aem_kvn("0 0 0 1 1 2 3", ATTITUDE_TYPE="QUATERNION/RATE", REF_FRAME_A="RTN"), "RTN", X, Z),
        (aem_kvn("0 0 0 1", REF_FRAME_A="LVLH"), "RTN", Y, -X),
        (aem_kvn("90 90 0", ATTITUDE_TYPE="EULER_ANGLE", EULER_ROT_SEQ="312"), "EME2000", Y, X),
        (aem_kvn("0 0 90 0", ATTITUDE_TYPE="SPIN"), "EME2000", Z, X),
    ],
    ids=lambda value: "",
)
def test_the_bodys_axes_point_where_the_standard_says(text, frame, body_x, body_z):
    table = read(text).attitude
    assert (table.frame, np.diff(table.times)) == (frame, 60)
    axes = Rotation.from_quat(table.quaternions[0]).apply([X, Z])
    np.testing.assert_allclose(axes, [body_x, body_z], atol=1e-7)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (aem_kvn("0 0 0 0"), "norm"),
        (aem_kvn("0 0 1"), "4 numbers"),
        (aem_kvn(REF_FRAME_A="GYRO_1"), "one of the two frames"),
        (aem_kvn().removesuffix("DATA_STOP\n"), "cut short"),
    ],
    ids=lambda value: "",
)
def test_a_bad_file_is_refused(text, cause):
    assert cause in read(text).errors[0].cause


def attitude_of_alpha(folder, *texts):
    path = folder / "body.aem"
    path.write_text(texts[0] + "".join(text.partition("\n")[2] for text in texts[1:]))
    return choose_shape([4, 4, 1], str(path), 0.5, ephemeris()).table


@pytest.mark.parametrize(
    ("name", "designator"),
    [("BETA", "2026-009A"), ("ALPHA 2", "2026-001A"), ("ALPHA", "2026-001B")],
)
def test_the_attitude_of_another_object_is_never_used(tmp_path, name, designator):
    other = aem_kvn("0 0 0 1", OBJECT_NAME=name, OBJECT_ID=designator)
    with pytest.raises(InputError, match=rf"body.aem:7: .*another object, {name} .* ALPHA"):
        attitude_of_alpha(tmp_path, other)
    own = aem_kvn(OBJECT_NAME="Alpha", OBJECT_ID="70001")  # a number, where the OEM has none
    for texts in ((other, own), (own, other)):
        turned = Rotation.from_quat(attitude_of_alpha(tmp_path, *texts).quaternions).apply(X)
        np.testing.assert_allclose(turned, [Y, Y], atol=1e-7)


def test_without_a_primary_several_objects_are_refused():
    text = aem_kvn(OBJECT_NAME="A") + aem_kvn(OBJECT_NAME="B").partition("\n")[2]
    assert "several objects" in read(text).errors[0].cause


def test_an_attitude_that_names_no_object_says_so(tmp_path):
    [caveat] = attitude_of_alpha(tmp_path, aem_xml()).caveats
    assert caveat.code == "object-unnamed"
