"""CDMs made to order: a fast crossing in low orbit whose Pc follows from the radial miss."""

import json
import math
from dataclasses import replace

import numpy as np
from scipy.special import erf

from pcdesk.cli.main import main
from pcdesk.desk.assess.event_caveats import event_caveats
from pcdesk.desk.assess.triage import triage
from pcdesk.desk.ingest.importing import import_paths
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.orbit.constants import HOUR_S, MU_M3_S2
from pcdesk.engine.orbit.frames import rotate_covariance, rtn_axes
from pcdesk.engine.orbit.time import format_time, now, parse_time
from pcdesk.engine.synthetic.ephemerides import ephemeris_from
from pcdesk.formats.cdm.write import compose_kvn
from pcdesk.formats.oem.write import write_oem

PAST = parse_time("2024-03-10T12:00:00")
# Radial misses with a radius of 10 m. Each object's σ is 30 m radially and 100 m across.
RED, YELLOW, GREEN = 20.0, 160.0, 400.0
FAR = 1200.0  # green even with each σ four times as large
_RADIUS_M = 7.078e6
_SPEED = math.sqrt(MU_M3_S2 / _RADIUS_M)


def ahead(hours):
    return float(round(now() + hours * HOUR_S))


def small_disc_pc(radial_m, hbr_m=10.0):
    """Area times density: good to a few per cent here, and free of the product's code."""
    radial, across = math.sqrt(2) * 30, math.sqrt(2) * 100
    return hbr_m**2 / (2 * radial * across) * math.exp(-0.5 * (radial_m / radial) ** 2)


def disc_pc(radial_m, hbr_m=10.0, scale=1.0):
    """The Pc by quadrature across the disc, free of the product's code."""
    radial, across = math.sqrt(2) * 30 * scale, math.sqrt(2) * 100 * scale
    angles = (np.arange(2000) + 0.5) / 2000 * math.pi
    x, half_chord = hbr_m * np.cos(angles), hbr_m * np.sin(angles)
    density = np.exp(-0.5 * ((x - radial_m) / radial) ** 2) / (radial * math.sqrt(math.tau))
    return float(np.mean(density * erf(half_chord / across / math.sqrt(2)) * half_chord) * math.pi)


def conjunction(radial_m=RED, tca=PAST, scale=1.0):
    def body(height_m, heading):
        state = np.array([_RADIUS_M + height_m, 0, 0, 0, math.cos(heading), math.sin(heading)])
        state[3:] *= _SPEED
        cov = np.diag([30, 100, 100, 0.03, 0.03, 0.03]) ** 2 * scale**2
        return Body(state=state, cov=rotate_covariance(rtn_axes(state).T, cov))

    return Conjunction(tca=tca, primary=body(0, 0.9), secondary=body(radial_m, 2.4))


def cdm(
    radial_m=RED,
    *,
    tca=PAST,
    before_h=24.0,
    pair=("100", "200"),
    swapped=False,
    hbr_m=10.0,
    scale=1.0,
    both=None,
    header=(),
    first=(),
    second=(),
):
    both = both or conjunction(radial_m, tca, scale)
    objects = [
        {"OBJECT_DESIGNATOR": number, "OBJECT_NAME": f"SAT {number}", **dict(more)}
        for number, more in zip(pair, (first, second), strict=True)
    ]
    created = format_time(tca - before_h * HOUR_S)
    return compose_kvn(
        both.swapped() if swapped else both,
        header={"CREATION_DATE": created, "ORIGINATOR": "TEST", "MESSAGE_ID": "M", **dict(header)},
        primary=objects[swapped],
        secondary=objects[not swapped],
        hbr_m=hbr_m,
    )


def write(folder, *texts):
    folder.mkdir(parents=True, exist_ok=True)
    start = len(list(folder.iterdir()))
    for number, text in enumerate(texts, start):
        (folder / f"{number:03d}.cdm").write_bytes(text.encode())
    return folder


def assessed(database, *texts, **conditions):
    """Import the texts beside the database, and assess all that is in it."""
    import_paths(database, [write(database.path.parent / "in", *texts)])
    return triage(database, Conditions(**conditions))


def codes(assessment):
    """Whether each of an event's caveats is a doubt, by its code."""
    return {caveat.code: caveat.doubt for caveat in event_caveats(assessment)}


def without_covariance(radial_m, *roles):
    both = conjunction(radial_m)
    return replace(both, **{role: replace(getattr(both, role), cov=None) for role in roles})


def run(capsys, *arguments):
    """The exit status, standard output and standard error of a command."""
    status = main([str(argument) for argument in arguments])
    return status, *capsys.readouterr()


def run_json(capsys, *arguments, status=0):
    def refuse(constant):
        raise AssertionError(f"{constant} is not strict JSON")

    got, out, err = run(capsys, *arguments, "--json")
    assert got == status, err
    return json.loads(out, parse_constant=refuse)


def write_oems(folder, radial_m=RED, tca=PAST, names=("100", "200"), created=None):
    """The two objects of `conjunction` as ephemerides, from 2,000 s before TCA to as long after."""
    both, paths = conjunction(radial_m, tca), []
    folder.mkdir(parents=True, exist_ok=True)
    for name, body in zip(names, (both.primary, both.secondary), strict=True):
        path = ephemeris_from(body, tca, tca - 2000, tca + 2000, 60.0, f"SAT {name}", name)
        paths.append(folder / f"{name}-{radial_m:g}.oem")
        paths[-1].write_text(write_oem(replace(path, created=created or tca - 30 * HOUR_S)))
    return paths
