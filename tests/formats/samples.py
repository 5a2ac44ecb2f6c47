"""One made-up sample of each format, for the tests and as the fuzzer's seeds."""

import csv
import io
import json
import math

import numpy as np

from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.ephemeris.table import Ephemeris, Segment
from pcdesk.engine.orbit.constants import MU_M3_S2
from pcdesk.engine.orbit.time import parse_time
from pcdesk.formats.cdm.write import compose_kvn
from pcdesk.formats.conventions import ORBIT_COV_KEYS, STATE_KEYS
from pcdesk.formats.files import Source
from pcdesk.formats.message import Maneuver, OrbitMessage
from pcdesk.formats.oem.write import write_oem
from pcdesk.formats.read import read_message, read_source
from pcdesk.formats.writing.opm import write_opm

TCA = parse_time("2026-03-01T12:00:00.250")
# The primary's R, T and N are Y, Z and X; the secondary's are close to Y, X and -Z.
PRIMARY = np.array([0.0, 7.0e6, 0.0, 0.0, 0.0, 7500.0])
SECONDARY = np.array([0.0, 7.0001e6, 0.0, 7500.0, 0.0, 0.0])


def read(text, name="sample"):
    return read_source(Source.of(name, text.encode() if isinstance(text, str) else text))


def codes(result):
    return [caveat.code for caveat in result.caveats]


def covariance(seed):
    root = np.random.default_rng(seed).normal(size=(6, 6)) * np.repeat([50, 0.05], 3)[:, None]
    return root @ root.T


CONJUNCTION = Conjunction(
    tca=TCA,
    primary=Body(state=PRIMARY, cov=covariance(1)),
    secondary=Body(state=SECONDARY, cov=covariance(2)),
)


def cdm_kvn(conjunction=CONJUNCTION, *, header=(), primary=(), secondary=(), hbr_m=12.0):
    return compose_kvn(
        conjunction,
        header={
            "CREATION_DATE": "2026-02-27T06:00:00.000",
            "ORIGINATOR": "TEST",
            "MESSAGE_ID": "M1",
            "COLLISION_PROBABILITY": "1.5e-4",
            **dict(header),
        },
        primary={"OBJECT_DESIGNATOR": "00123", "OBJECT_NAME": "ALPHA", **dict(primary)},
        secondary={"OBJECT_DESIGNATOR": "45678", "OBJECT_NAME": "BETA DEB", **dict(secondary)},
        hbr_m=hbr_m,
    )


def _sections(kvn):
    message = read_message((kvn or cdm_kvn()).encode())
    return message.section, message.primary.section, message.secondary.section


def cdm_xml(kvn=None):
    def elements(section):
        lines = [f"<COMMENT>{text}</COMMENT>" for text in section.comments]
        for key, value in section.values.items():
            units = f' units="{section.units[key]}"' if key in section.units else ""
            lines += [] if key == "CCSDS_CDM_VERS" else [f"<{key}{units}>{value}</{key}>"]
        return "\n".join(lines)

    header, *objects = map(elements, _sections(kvn))
    body = "\n".join(f"<segment>\n{part}\n</segment>" for part in objects)
    start = '<cdm id="CCSDS_CDM_VERS" version="1.0">'
    return f"{start}\n<header>\n{header}\n</header>\n<body>\n{body}\n</body>\n</cdm>\n"


def cdm_record(kvn=None):
    record = {}
    for prefix, section in zip(("", "SAT1_", "SAT2_"), _sections(kvn), strict=True):
        record |= {prefix + key: value for key, value in section.values.items()}
        record |= {f"{prefix}{key}_UNIT": unit for key, unit in section.units.items()}
        record |= {f"{prefix}COMMENT_{i}": text for i, text in enumerate(section.comments)}
    return record


def cdm_json(kvn=None):
    return json.dumps([cdm_record(kvn)], indent=1)


def as_csv(records, delimiter=","):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(records[0]), delimiter=delimiter, lineterminator="\n")
    writer.writeheader()
    writer.writerows(records)
    return text.getvalue()


def cdm_csv(kvn=None):
    return as_csv([cdm_record(kvn)])


SUMMARY = {
    "CDM_ID": "77",
    "CREATED": "2026-02-27 06:00:00.000000",
    "TCA": "2026-03-01T12:00:00.250000",
    "MIN_RNG": "100",
    "PC": "0.00015",
    "SAT_1_ID": "123",
    "SAT_1_NAME": "ALPHA",
    "SAT1_OBJECT_TYPE": "PAYLOAD",
    "SAT_1_EXCL_VOL": "5.00",
    "SAT_2_ID": "45678",
    "SAT_2_NAME": "BETA DEB",
    "SAT2_OBJECT_TYPE": "DEBRIS",
    "SAT_2_EXCL_VOL": "1.00",
}


def circular_states(elapsed_s):
    """On a circle of 7,000 km in the XY plane, starting on X."""
    rate = math.sqrt(MU_M3_S2 / 7e6**3)
    cos, sin = np.cos(rate * elapsed_s), np.sin(rate * elapsed_s)
    return 7e6 * np.column_stack([cos, sin, 0 * cos, -rate * sin, rate * cos, 0 * cos])


def ephemeris(count=4, start=TCA, step_s=60.0):
    times = start + step_s * np.arange(count)
    segment = Segment(
        times=times,
        states=circular_states(times - start),
        cov_times=times,
        covs=covariance(3) * (1 + np.arange(count) / 7)[:, None, None],
        usable_start=times[0],
        usable_stop=times[-1],
    )
    return Ephemeris(name="ALPHA", designator="2026-001A", segments=(segment,), created=TCA)


def oem_kvn(count=4, start=TCA, step_s=60.0):
    return write_oem(ephemeris(count, start, step_s))


def _oem_parts():
    head, _, rest = oem_kvn().partition("META_STOP")
    states, _, covs = rest.removesuffix("COVARIANCE_STOP\n").partition("COVARIANCE_START")
    matrices = [block.split() for block in covs.split("EPOCH =")[1:]]
    keywords = [map(str.strip, line.split("=")) for line in head.splitlines()[3:] if "=" in line]
    return keywords, [line.split() for line in states.strip().splitlines()], matrices


def _element(name, pairs):
    inner = "\n".join(f"<{key}>{value}</{key}>" for key, value in pairs)
    return f"<{name}>\n{inner}\n</{name}>\n"


def oem_xml():
    keywords, states, matrices = _oem_parts()
    state_keys, cov_keys = ("EPOCH", *STATE_KEYS), ("EPOCH", *ORBIT_COV_KEYS)
    data = [_element("stateVector", zip(state_keys, state, strict=True)) for state in states]
    for epoch, _, _, _, *terms in matrices:
        data.append(_element("covarianceMatrix", zip(cov_keys, [epoch, *terms], strict=True)))
    segment = f"{_element('metadata', keywords)}<data>\n{''.join(data)}</data>"
    return f'<oem version="3.0">\n<body><segment>\n{segment}</segment></body>\n</oem>\n'


def itc():
    lines = ["created:2026-03-01 11:00:00 UTC"]
    lines += ["ephemeris_start:2026-03-01 12:00:00 UTC ephemeris_stop:2026-03-01 12:02:00 UTC"]
    lines += ["ephemeris_source:blend", "UVW"]
    triangle = np.diag([1e-6, 4e-4, 9e-6, 1e-12, 1e-12, 1e-12])[np.tril_indices(6)]
    for minute, state in enumerate(circular_states(60.0 * np.arange(3)) / 1e3):
        lines.append(f"202606012{minute:02}00.000 " + " ".join(f"{x:.10f}" for x in state))
        lines += [" ".join(f"{x:.10e}" for x in row) for row in triangle.reshape(3, 7)]
    return "\n".join(lines) + "\n"


ORBIT = OrbitMessage(
    name="ALPHA",
    designator="2026-001A",
    epoch=TCA,
    body=CONJUNCTION.primary,
    mass_kg=250.0,
    drag_area_m2=2.0,
    drag_coefficient=2.2,
    created=TCA,
    maneuvers=(
        Maneuver(ignition=TCA + 60, duration_s=0.0, frame="RTN", dv_mps=np.array([0, 0.02, 0])),
        Maneuver(
            ignition=TCA + 900,
            duration_s=30.0,
            frame="EME2000",
            dv_mps=np.array([0.1, 0.2, -0.3]),
            delta_mass_kg=-0.05,
        ),
    ),
)


def opm_kvn():
    return write_opm(ORBIT)


def aem_kvn(row="0 0 0.70710678 0.70710678", **keywords):
    """By default the body is turned 90 degrees about Z."""
    meta = {"REF_FRAME_A": "EME2000", "REF_FRAME_B": "SC_BODY_1", "TIME_SYSTEM": "UTC"}
    meta |= {"ATTITUDE_TYPE": "QUATERNION", **keywords}
    lines = ["CCSDS_AEM_VERS = 1.0", "META_START", *(f"{k} = {v}" for k, v in meta.items())]
    lines += ["META_STOP", "DATA_START", *(f"2026-03-01T12:0{i}:00 {row}" for i in range(2))]
    return "\n".join([*lines, "DATA_STOP\n"])


def aem_xml():
    meta = {"REF_FRAME_A": "EME2000", "REF_FRAME_B": "SC_BODY_1", "TIME_SYSTEM": "UTC"}
    metadata = _element("metadata", [*meta.items(), ("ATTITUDE_TYPE", "QUATERNION")])
    terms = [("QC", 0.70710678), ("Q1", 0), ("Q2", 0), ("Q3", 0.70710678)]
    epochs = [("EPOCH", f"2026-03-01T12:0{i}:00") for i in range(2)]
    data = "".join(_element("attitudeState", [epoch, *terms]) for epoch in epochs)
    return f'<aem version="2.0"><body><segment>{metadata}<data>{data}</data></segment></body></aem>'


def kelvins_row(**changes):
    row = {"event_id": 7, "time_to_tca": 2.5, "risk": -4.25, "t_j2k_sma": 7000.0}
    speed_mps = math.sqrt(MU_M3_S2 / 7e6)
    row |= {"relative_position_r": 100.0, "relative_position_t": 0, "relative_position_n": 0}
    row |= {"relative_velocity_r": 0, "relative_velocity_t": -speed_mps}
    row |= {"relative_velocity_n": speed_mps, "t_span": 8.0, "c_span": 2.0}
    axes = ("r", "t", "n", "rdot", "tdot", "ndot")
    for who in "tc":
        sigmas = (10.0, 200.0, 30.0, 0.1, 0.01, 0.02)
        row |= {f"{who}_sigma_{axis}": sigma for axis, sigma in zip(axes, sigmas, strict=True)}
        row |= {f"{who}_c{a}_{b}": 0 for i, a in enumerate(axes) for b in axes[:i]}
    return row | {"t_ct_r": 0.5} | changes


CORNERS = [(0.0, 0.0, 0.0), (0.0, 0.0, 3.5), (0.0, 2.5, 0.0), (1.5, 0.0, 0.0)]
_FACES = [[corner for corner in CORNERS if corner != left_out] for left_out in CORNERS]


def obj():
    vertices = "".join(f"v {x} {y} {z}\n" for x, y, z in CORNERS)
    return f"# a tetrahedron\n{vertices}vn 9 9 9\nvt 8 8\nf 1 2 3\n"


def ascii_stl():
    loops = ["".join(f"  vertex {x} {y} {z}\n" for x, y, z in face) for face in _FACES]
    facets = "".join(f"facet normal 0 0 1\n outer loop\n{v} endloop\nendfacet\n" for v in loops)
    return f"solid shape\n{facets}endsolid shape\n"


def binary_stl():
    facets = [np.array([(0, 0, 1), *face], "<f4").tobytes() + b"\0\0" for face in _FACES]
    return b"solid shape".ljust(80) + len(facets).to_bytes(4, "little") + b"".join(facets)


def every_format():
    """By file name."""
    texts = {
        "cdm.kvn": cdm_kvn(),
        "cdm.xml": cdm_xml(),
        "cdm.json": cdm_json(),
        "cdm.csv": cdm_csv(),
        "summary.json": json.dumps([SUMMARY]),
        "embedded.json": json.dumps({"cdmAsXml": cdm_xml()}),
        "oem.kvn": oem_kvn(),
        "oem.xml": oem_xml(),
        "itc.txt": itc(),
        "opm.kvn": opm_kvn(),
        "aem.kvn": aem_kvn(),
        "aem.xml": aem_xml(),
        "kelvins.csv": as_csv([kelvins_row(), kelvins_row(time_to_tca=1.5)]),
        "shape.obj": obj(),
        "ascii.stl": ascii_stl(),
    }
    return {name: text.encode() for name, text in texts.items()} | {"binary.stl": binary_stl()}
