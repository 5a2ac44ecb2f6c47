"""Writes OPMs in KVN."""

from collections.abc import Sequence

import numpy as np

from pcdesk.engine.orbit import frames
from pcdesk.engine.orbit.time import format_time
from pcdesk.formats import conventions
from pcdesk.formats.conventions import ORBIT_COV_KEYS, ORBIT_COV_UNITS, STATE_KEYS, STATE_UNITS
from pcdesk.formats.message import OrbitMessage
from pcdesk.formats.syntax.kvn_lines import keyword_line
from pcdesk.formats.writing.frame_choice import DEFAULT_FRAME, check_frame, orientation_caveats
from pcdesk.formats.writing.headers import caveat_comments, orbit_header, orbit_metadata
from pcdesk.formats.writing.strict_kvn import number_lines


def write_opm(orbit: OrbitMessage, comments: Sequence[str] = (), frame: str = DEFAULT_FRAME) -> str:
    """Writes version 2.0 in UTC. With burns, the standard wants a mass and a loss of mass."""
    check_frame("opm", frame)
    epoch, body = orbit.epoch, orbit.body
    converted = orientation_caveats(orbit.earth_fixed, frame, np.array([epoch]), body.state)
    comments = [*comments, *caveat_comments(converted)]
    lines = orbit_header("OPM", "2.0", comments, orbit.created, orbit.originator)
    lines += orbit_metadata(orbit.name, orbit.designator, frame)
    lines.append(keyword_line("EPOCH", format_time(epoch, 6)))
    state = frames.states_from_inertial(frame, epoch, body.state)
    lines += number_lines(STATE_KEYS, state / 1e3, STATE_UNITS)
    for key, value, unit in (
        ("MASS", orbit.mass_kg, "kg"),
        ("SOLAR_RAD_AREA", orbit.radiation_area_m2, "m**2"),
        ("SOLAR_RAD_COEFF", orbit.radiation_coefficient, ""),
        ("DRAG_AREA", orbit.drag_area_m2, "m**2"),
        ("DRAG_COEFF", orbit.drag_coefficient, ""),
    ):
        if value is not None:
            lines += number_lines([key], [value], [unit])
    if body.cov is not None:
        cov = frames.covariances_from_inertial(frame, epoch, body.cov)
        lines += number_lines(
            ORBIT_COV_KEYS, conventions.lower_triangle(cov) / 1e6, ORBIT_COV_UNITS
        )
    for burn in orbit.maneuvers:
        lines.append(keyword_line("MAN_EPOCH_IGNITION", format_time(burn.ignition, 6)))
        numbers = burn.duration_s, burn.delta_mass_kg
        lines += number_lines(("MAN_DURATION", "MAN_DELTA_MASS"), numbers, ("s", "kg"))
        lines.append(keyword_line("MAN_REF_FRAME", burn.frame))
        keys = ("MAN_DV_1", "MAN_DV_2", "MAN_DV_3")
        lines += number_lines(keys, np.asarray(burn.dv_mps) / 1e3, ("km/s",) * 3)
    return "\n".join(lines) + "\n"
