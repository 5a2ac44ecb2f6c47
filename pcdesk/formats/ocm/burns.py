"""Lists the burns of the MAN blocks. The trajectory already holds them, so none is applied."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.ephemeris.table import PlannedBurn
from pcdesk.engine.orbit.time import format_time
from pcdesk.formats.errors import Refusal
from pcdesk.formats.ocm.draft import Draft, Section, checked_time
from pcdesk.formats.syntax.fields import Block

_VECTOR_UNITS = {"DV": "km/s", "ACC": "km/s**2", "THR": "N"}
_UNITS = {"MAN_DURA": "s"} | {
    f"{vector}_{axis}": unit for vector, unit in _VECTOR_UNITS.items() for axis in "XYZ"
}
_MOST_NAMED = 5


def read_burns(ocm: Draft, mass_kg: float | None, caveats: list[Caveat]) -> tuple[PlannedBurn, ...]:
    burns: list[PlannedBurn] = []
    for section in ocm.every("MAN"):
        try:
            burns += list(_burns(section, mass_kg))
        except Refusal as refusal:
            text = f"The burns of the MAN block at line {section.line} are not listed: "
            caveats.append(Caveat("field-unusable", f"{text}{refusal.cause}."))
    burns.sort(key=lambda burn: burn.start)
    if burns:
        caveats.append(_listing(burns))
    return tuple(burns)


def _burns(section: Section, mass_kg: float | None) -> Iterator[PlannedBurn]:
    columns = re.findall(r"\w+", section.text("MAN_COMPOSITION").upper())
    if not columns or columns[0] not in ("TIME_ABSOLUTE", "TIME_RELATIVE"):
        raise Refusal(section.line, "MAN_COMPOSITION does not start with a time")
    section.check_units([_UNITS.get(column, "n/a") for column in columns[1:]])
    if "DEPLOY_ID" in columns:
        raise Refusal(section.line, "it describes objects that are released")
    frame = section.choice("MAN_REF_FRAME", "TNW_INERTIAL")
    steady = section.choice("DC_TYPE", "CONTINUOUS") == "CONTINUOUS"
    for line, words in section.unread:
        if len(words) != len(columns):
            raise Refusal(line, f"line {line} has {len(words)} columns, not {len(columns)}")
        row = Block.of_row(f"line {line}", line, dict(zip(columns, words, strict=True)))
        duration_s = row.optional("MAN_DURA", "s") or 0.0
        dv_mps = _dv_mps(row, duration_s if steady else 0.0, mass_kg)
        if dv_mps is None or dv_mps.any():
            yield PlannedBurn(
                start=checked_time(section.time_of(words[0], line, "the time"), line),
                duration_s=duration_s,
                frame=frame,
                dv_mps=dv_mps,
                trial=section.is_trial,
            )


def _dv_mps(row: Block, firing_s: float, mass_kg: float | None) -> Array | None:
    """DV, ACC and THR on one line describe the same burn, so only one of them counts."""
    dv, acceleration, thrust = (
        np.array([row.optional(f"{vector}_{axis}", unit) or 0.0 for axis in "XYZ"])
        for vector, unit in _VECTOR_UNITS.items()
    )
    if dv.any() or not (acceleration.any() or thrust.any()):
        return 1e3 * dv
    if firing_s > 0 and acceleration.any():
        return 1e3 * acceleration * firing_s
    if firing_s > 0 and mass_kg:
        return thrust * ((row.optional("THR_EFFIC", "n/a") or 1.0) * firing_s / mass_kg)
    return None


def _listing(burns: Sequence[PlannedBurn]) -> Caveat:
    named = "; ".join(map(_words, burns[:_MOST_NAMED]))
    if len(burns) > _MOST_NAMED:
        named += f"; and {len(burns) - _MOST_NAMED:,} more"
    what, them = ("a burn", "it") if len(burns) == 1 else (f"{len(burns):,} burns", "them")
    text = f"The file lists {what}: {named}. Its trajectory is taken to hold {them} already."
    return Caveat("burns-listed", text)


def _words(burn: PlannedBurn) -> str:
    size = "unknown size" if burn.dv_mps is None else f"{np.hypot.reduce(burn.dv_mps):.3g} m/s"
    lasting = f" over {burn.duration_s:g} s" if burn.duration_s else ""
    trial = " (a trial)" if burn.trial else ""
    return f"{size}{lasting} at {format_time(burn.start, 0)} UTC{trial}"
