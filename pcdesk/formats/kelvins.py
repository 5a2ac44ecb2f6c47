"""The CSV of ESA's Kelvins collision avoidance challenge: one row for each CDM.

The rows have no dates or state vectors. The target is put on a circular orbit of its stated
semi-major axis, with its RTN axes along X, Y and Z, and the chaser at the stated offset from it.
That keeps the relative state and both covariances, and so the 2D Pc; the chaser's own RTN axes are
off by about the target's eccentricity. Every TCA is 0.
"""

import math
from dataclasses import dataclass

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat, HasCaveats
from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit.constants import DAY_S, EARTH_RADIUS_M, MU_M3_S2
from pcdesk.formats import conventions
from pcdesk.formats.cdm.keywords import COV_KEYS, RELATIVE_KEYS
from pcdesk.formats.errors import InputError, Refusal
from pcdesk.formats.files import PathLike, walk
from pcdesk.formats.syntax import csv_rows
from pcdesk.formats.syntax.fields import Block
from pcdesk.formats.syntax.signs import is_kelvins_header
from pcdesk.formats.text import check_line_lengths, decode

_AXES = ("R", "T", "N", "RDOT", "TDOT", "NDOT")
_USUAL_ALTITUDE_M = 700e3


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class KelvinsRow(HasCaveats):
    time_to_tca_s: float
    log10_risk: float | None  # as reported; ESA's floor is -30
    hbr_m: float | None  # half the sum of the two spans
    conjunction: Conjunction  # the target is the primary
    caveats: tuple[Caveat, ...] = ()


def read_kelvins(path: PathLike) -> dict[str, list[KelvinsRow]]:
    """Each event's rows by its event_id, oldest first. Raises InputError."""
    sources = walk(path)
    source = next(sources, None)
    if isinstance(source, InputError):
        raise source
    if source is None or next(sources, None) is not None:
        raise InputError(str(path), None, "name one Kelvins table, or an archive of one")
    try:
        return parse_kelvins(decode(source.data)[0])
    except Refusal as refusal:
        raise refusal.in_file(source.name) from None


def parse_kelvins(text: str) -> dict[str, list[KelvinsRow]]:
    check_line_lengths(text)
    header = csv_rows.find_header(text, is_kelvins_header)
    if header is None:
        raise Refusal(1, "this is not a Kelvins table: it has no event_id and time_to_tca columns")
    events: dict[str, list[KelvinsRow]] = {}
    for record in csv_rows.rows(text, header):
        if isinstance(record, Refusal):
            raise record
        line, cells = record
        block = Block.of_row("the row", line, dict(zip(header.names, cells, strict=True)))
        block.number("EVENT_ID", "")  # refuses a row of totals, whose id is a word
        event = conventions.plain_designator(block.text("EVENT_ID"))
        events.setdefault(event, []).append(_row(block))
    if not events:
        raise Refusal(header.line, "the table has no rows")
    for rows in events.values():
        rows.sort(key=lambda row: -row.time_to_tca_s)
    return events


def _row(block: Block) -> KelvinsRow:
    caveats: list[Caveat] = []
    radius_m = 1e3 * (block.optional("T_J2K_SMA", "") or 0.0)
    if radius_m < EARTH_RADIUS_M:
        radius_m = EARTH_RADIUS_M + _USUAL_ALTITUDE_M
        text = "The row gives no orbit for the target; an altitude of 700 km is assumed."
        caveats.append(Caveat("altitude-assumed", text))
    target = np.array([radius_m, 0, 0, 0, math.sqrt(MU_M3_S2 / radius_m), 0])
    chaser = target + block.numbers(RELATIVE_KEYS, ("",) * 6)
    spans_m = block.optional("T_SPAN", ""), block.optional("C_SPAN", "")
    if any(spans_m) and not all(spans_m):
        text = "The row gives the span of one object only; the other counts as a point."
        caveats.append(Caveat("span-missing", text, doubt=True))
    primary = _body(block, "T", "target", target, caveats)
    secondary = _body(block, "C", "chaser", chaser, caveats)
    return KelvinsRow(
        time_to_tca_s=block.number("TIME_TO_TCA", "") * DAY_S,
        log10_risk=block.optional("RISK", ""),
        hbr_m=sum(span for span in spans_m if span and span > 0) / 2 or None,
        conjunction=Conjunction(tca=0.0, primary=primary, secondary=secondary),
        caveats=tuple(caveats),
    )


def _body(block: Block, prefix: str, name: str, state: Array, caveats: list[Caveat]) -> Body:
    if f"{prefix}_SIGMA_R" not in block.values:
        raise Refusal(block.line, f"the table has no column {prefix.lower()}_sigma_r")
    sigmas = [block.optional(f"{prefix}_SIGMA_{axis}", "") for axis in _AXES]
    terms = [
        1.0 if row == column else block.optional(f"{prefix}_{key}", "")
        for key, (row, column) in zip(COV_KEYS, conventions.TRIANGLE, strict=True)
    ]
    scales = np.array([sigma or 0.0 for sigma in sigmas])
    known = None not in sigmas[:3] + terms[:6] and scales[:3].any()
    if not known or scales[:3].max() ** 2 >= conventions.PLACEHOLDER_M2:
        text = f"The {name}'s covariance is empty, zero or a placeholder."
        caveats.append(Caveat("covariance-missing", text, doubt=True))
        return Body(state=state, cov=None)
    if None in sigmas + terms:
        scales[3:] = 0.0
        text = f"The {name}'s velocity covariance is incomplete, and is not used."
        caveats.append(Caveat("velocity-covariance-missing", text))
    correlations = conventions.square(np.array([term or 0.0 for term in terms]))
    cov = correlations * np.outer(scales, scales)
    try:
        return Body(state=state, cov=conventions.covariance_to_inertial("RTN", 0.0, state, cov))
    except UnusableValue:
        raise Refusal(block.line, conventions.NO_ORBIT) from None
