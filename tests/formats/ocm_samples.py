"""Made-up OCMs, written without the product's writer."""

import numpy as np

from pcdesk.engine.orbit.time import format_time

from .samples import TCA, ephemeris


def block(kind, lines=(), **keywords):
    return kind, keywords, list(lines)


def data_lines(times, rows, *, relative=False):
    tags = [f"{t - TCA:.6f}" if relative else format_time(float(t), 6) for t in times]
    rows = np.asarray(rows).tolist()
    return [" ".join([tag, *map(repr, row)]) for tag, row in zip(tags, rows, strict=True)]


def traj(segment, *, relative=False, **keywords):
    lines = data_lines(segment.times, segment.states / 1e3, relative=relative)
    return block("TRAJ", lines, **{"TRAJ_REF_FRAME": "EME2000", **keywords})


def cov(segment, *, relative=False, **keywords):
    triangles = segment.covs[:, *np.tril_indices(6)] / 1e6
    lines = data_lines(segment.cov_times, triangles, relative=relative)
    return block("COV", lines, **{"COV_REF_FRAME": "EME2000", **keywords})


def _metadata(keywords):
    named = {"OBJECT_NAME": "ALPHA", "OBJECT_DESIGNATOR": "00123"}
    return {**named, "EPOCH_TZERO": format_time(TCA, 6), **keywords}


def as_kvn(*blocks, **meta):
    text = ["CCSDS_OCM_VERS = 3.0", "ORIGINATOR = TEST"]
    for kind, keywords, lines in (block("META", **_metadata(meta)), *blocks):
        pairs = (f"{key} = {value}" for key, value in keywords.items())
        text += [f"{kind}_START", *pairs, *lines, f"{kind}_STOP"]
    return "\n".join(text) + "\n"


def as_xml(*blocks, **meta):
    def element(name, keywords, lines):
        inner = [
            f'<USER_DEFINED parameter="{key[13:]}">{value}</USER_DEFINED>'
            if key.startswith("USER_DEFINED_")
            else f"<{key}>{value}</{key}>"
            for key, value in keywords.items()
        ]
        inner += [f"<{name}Line>{line}</{name}Line>" for line in lines]
        return "\n".join([f"<{name}>", *inner, f"</{name}>\n"])

    data = "".join(element(kind.lower(), keywords, lines) for kind, keywords, lines in blocks)
    segment = f"{element('metadata', _metadata(meta), [])}<data>\n{data}</data>"
    root = '<ocm id="CCSDS_OCM_VERS" version="3.0">'
    return f"{root}\n<body><segment>\n{segment}</segment></body></ocm>\n"


BURN = block(
    "MAN",
    ["30 10 0.0003 0.0004 0"],
    MAN_COMPOSITION="TIME_RELATIVE, MAN_DURA, DV_X, DV_Y, DV_Z",
    MAN_UNITS="[s, km/s, km/s, km/s]",
)


def ordinary_blocks():
    [segment] = ephemeris().segments
    return [
        traj(segment, TRAJ_UNITS="[km, km, km, km/s, km/s, km/s]"),
        block("PHYS", WET_MASS=250.0),
        cov(segment, relative=True, COV_REF_FRAME="RSW_ROTATING"),
        BURN,
        block("USER", USER_DEFINED_HBR=2.5),
    ]


def ocm_kvn(count, step_s):
    [segment] = ephemeris(count, step_s=step_s).segments
    return as_kvn(traj(segment), cov(segment))


def samples() -> list[bytes]:
    [segment] = ephemeris(6).segments
    rare = as_kvn(
        block("TRAJ", ["0 7000 .1 50 1 2 3", "9 7000 .1 50 1 2 3.5"], TRAJ_TYPE="KEPLERIANMEAN"),
        block("TRAJ", data_lines(segment.times, segment.states[:, :3] / 1e3), TRAJ_TYPE="CARTP"),
        block("PHYS", OEB_MAX=3, OEB_INT=2, OEB_MIN=1),
        block("COV", ["5 .3 .2 .1 0 1 0 1 0 0 0 0 1"], COV_TYPE="SIG3EIGVEC3", COV_REF_FRAME="EFG"),
    )
    return [
        text.encode() for text in (as_kvn(*ordinary_blocks()), as_xml(*ordinary_blocks()), rare)
    ]
