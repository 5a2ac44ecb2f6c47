"""Writes OCMs in KVN (CCSDS 502.0-B-3), plain or in TraCSS's profile (TraCSS-Spec-002, 2.1)."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from pcdesk.engine.caveat import Caveat
from pcdesk.engine.ephemeris.table import Ephemeris, PlannedBurn, Segment
from pcdesk.engine.errors import require
from pcdesk.engine.maneuver.extension import with_margins
from pcdesk.engine.maneuver.plan import Burn
from pcdesk.engine.orbit import frames
from pcdesk.engine.orbit.time import format_time, now
from pcdesk.formats.conventions import STATE_UNITS, lower_triangle
from pcdesk.formats.ocm.contact import Contact
from pcdesk.formats.oem.trial import is_trial, trial_comments
from pcdesk.formats.oem.write import state_lines, usable_lines, usable_span
from pcdesk.formats.syntax.kvn_lines import keyword_line
from pcdesk.formats.writing.frame_choice import DEFAULT_FRAME, check_frame, ephemeris_orientation
from pcdesk.formats.writing.headers import caveat_comments, orbit_header
from pcdesk.formats.writing.plain_text import ascii_name
from pcdesk.formats.writing.strict_kvn import number_lines, row_text, text_line

_STATES_BEYOND = 5  # TraCSS wants so many beyond each end of a useable span
_INTERNATIONAL = re.compile(r"\d{4}-\d{3}[A-Z]{1,3}")
_NO_COVARIANCE = Caveat(
    "ocm-without-covariance", "A part of this OCM has no covariance, and TraCSS gives no Pc there."
)


@dataclass(frozen=True, slots=True, kw_only=True)
class OcmDetails:
    """What an OCM says besides the ephemeris."""

    tracss: bool = False
    contact: Contact = field(default_factory=Contact)
    catalogue_number: str = ""  # each of these two replaces the ephemeris's designator
    international_designator: str = ""
    radius_m: float | None = None  # of this object alone
    burn: Burn | None = None  # a trial burn, which the ephemeris already holds
    burn_id: str = ""  # of that burn, once it is adopted

    def check(self, frame: str) -> None:
        """Raises UnusableValue for what can be refused before any long work."""
        check_frame("ocm", frame)
        if self.tracss:
            require(frame == DEFAULT_FRAME, f"TraCSS takes only {DEFAULT_FRAME}, not {frame}.")
            self.contact.require_whole()


_PLAIN = OcmDetails()


def ocm_caveats(ephemeris: Ephemeris, details: OcmDetails) -> tuple[Caveat, ...]:
    lacking = not all(len(segment.cov_times) for segment in ephemeris.segments)
    return (_NO_COVARIANCE,) if details.tracss and lacking else ()


def write_ocm(
    ephemeris: Ephemeris,
    comments: Sequence[str] = (),
    frame: str = DEFAULT_FRAME,
    details: OcmDetails = _PLAIN,
) -> str:
    """Writes version 3.0 in UTC, with a TRAJ block and a COV block for each segment."""
    details.check(frame)
    segments = list(_without_overlap(ephemeris.segments))
    if details.tracss:
        require(
            all(not len(each.cov_times) or _covariance_at_each_state(each) for each in segments),
            "TraCSS wants a covariance at the time of every state, and this ephemeris has them "
            "at other times. Write the OCM without TraCSS's profile, or make the ephemeris anew.",
        )
        segments = [with_margins(segment, _STATES_BEYOND) for segment in segments]
    added = () if details.burn is None else (_as_planned(details.burn),)
    burns = sorted((*ephemeris.burns, *added), key=lambda burn: burn.start)
    trial = details.burn is not None or is_trial(ephemeris)
    # TraCSS's two words are not among those that the standard lists, so a plain OCM avoids them.
    basis = ("CANDIDATE" if trial else "OPERATIONAL") if details.tracss else "PREDICTED"
    numbered = list(enumerate(segments, 1))
    blocks = {
        "ORB": [line for each in numbered for line in _trajectory(*each, frame, basis)],
        "PHYS": _physical(ephemeris.mass_kg),
        "COV": [line for each in numbered for line in _covariance(*each, details.tracss)],
        "MAN": [line for each in enumerate(burns, 1) for line in _maneuver(*each)],
        "USER": _user(details.radius_m),
    }
    caveats = (*ephemeris_orientation(ephemeris, frame), *ocm_caveats(ephemeris, details))
    created = now() if ephemeris.created is None else ephemeris.created
    originator = details.contact.originator or ephemeris.originator
    comments = [*trial_comments(ephemeris), *comments, *caveat_comments(caveats)]
    lines = orbit_header("OCM", "3.0", comments, created, originator)
    number = details.catalogue_number or ephemeris.designator
    message_id = "_".join(filter(None, (number, details.burn_id, format_time(created))))
    lines.append(text_line("MESSAGE_ID", message_id))
    elements = [name for name, block in blocks.items() if block]
    lines += _metadata(ephemeris, segments, details, elements)
    return "\n".join([*lines, *(line for block in blocks.values() for line in block)]) + "\n"


def _without_overlap(segments: Sequence[Segment]) -> Iterator[Segment]:
    """Where segments overlap, the later one holds. In an OCM the first would, so it is cut."""
    pieces: list[tuple[float, float, Segment]] = []
    for segment in segments:
        start, stop = usable_span(segment)
        before = [(a, min(b, start), each) for a, b, each in pieces if a < start]
        after = [(max(a, stop), b, each) for a, b, each in pieces if b > stop]
        pieces = [*before, (start, stop, segment), *after]
    return (replace(each, usable_start=a, usable_stop=b) for a, b, each in pieces)


def _covariance_at_each_state(segment: Segment) -> bool:
    times, cov_times = segment.times, segment.cov_times
    return len(times) == len(cov_times) and bool(np.abs(times - cov_times).max() < 1e-6)


def _block(name: str, lines: Sequence[str]) -> list[str]:
    return [f"{name}_START", *lines, f"{name}_STOP"]


def _units_line(key: str, units: Sequence[str]) -> str:
    return keyword_line(key, f"[{','.join(units)}]")


def _metadata(
    ephemeris: Ephemeris, segments: Sequence[Segment], details: OcmDetails, elements: list[str]
) -> list[str]:
    own, contact = ephemeris.designator, details.contact
    international, number = (own, "") if _INTERNATIONAL.fullmatch(own) else ("", own)
    number = details.catalogue_number or number
    require(
        not details.tracss or number.isdecimal(),
        f"TraCSS needs the object's catalogue number, and it is known only as {own}. "
        "Give --catalogue-number.",
    )
    fields = {
        "OBJECT_NAME": ascii_name(ephemeris.name, number or own),
        "INTERNATIONAL_DESIGNATOR": details.international_designator or international or "UNKNOWN",
        "OBJECT_DESIGNATOR": number,
        "ORIGINATOR_PHONE": contact.phone,
        "ORIGINATOR_EMAIL": contact.email,
        "ORIGINATOR_ADDRESS": contact.address,
        "OPERATOR": contact.operator,
        "OWNER": contact.owner,
        "COUNTRY": contact.country,
        "TIME_SYSTEM": "UTC",
        "EPOCH_TZERO": format_time(segments[0].times[0], 6),
        "OCM_DATA_ELEMENTS": ", ".join(elements),
        "START_TIME": format_time(segments[0].usable_start, 6),
        "STOP_TIME": format_time(segments[-1].usable_stop, 6),
    }
    return _block("META", [text_line(key, text) for key, text in fields.items() if text])


def _trajectory(number: int, segment: Segment, frame: str, basis: str) -> list[str]:
    lines = [
        keyword_line("TRAJ_ID", str(number)),
        keyword_line("TRAJ_BASIS", basis),
        keyword_line("CENTER_NAME", "EARTH"),
        keyword_line("TRAJ_REF_FRAME", frame),
        *usable_lines(segment),
        keyword_line("TRAJ_TYPE", "CARTPV"),
        _units_line("TRAJ_UNITS", STATE_UNITS),
        *state_lines(segment, frame),
    ]
    return _block("TRAJ", lines)


def _covariance(number: int, segment: Segment, in_orbit_axes: bool) -> list[str]:
    """Inertial axes are used whatever the states' frame, since readers differ on turning ones."""
    if not len(segment.cov_times):
        return []
    covs, frame = segment.covs, DEFAULT_FRAME
    if in_orbit_axes:
        covs = frames.rotate_covariance(frames.rtn_axes(segment.states), covs)
        frame = "RSW_INERTIAL"
    size, terms, kind = (6, 21, "CARTPV") if covs[:, 3:, 3:].any() else (3, 6, "CARTP")
    triangles = lower_triangle(covs)[:, :terms] / 1e6
    rows = zip(segment.cov_times.tolist(), triangles.tolist(), strict=True)
    lines = [
        keyword_line("COV_ID", str(number)),
        keyword_line("COV_REF_FRAME", frame),
        keyword_line("COV_TYPE", kind),
        keyword_line("COV_ORDERING", "LTM"),
        _units_line("COV_UNITS", STATE_UNITS[:size]),
        *(f"{format_time(time, 6)} {row_text(triangle)}" for time, triangle in rows),
    ]
    return _block("COV", lines)


def _physical(mass_kg: float | None) -> list[str]:
    return _block("PHYS", number_lines(["WET_MASS"], [mass_kg], ["kg"])) if mass_kg else []


def _as_planned(burn: Burn) -> PlannedBurn:
    return PlannedBurn(
        start=burn.start,
        duration_s=burn.duration_s,
        frame="RSW_ROTATING" if burn.duration_s else "RSW_INERTIAL",
        dv_mps=np.array(burn.dv_rtn_mps),
        trial=True,
    )


def _maneuver(number: int, burn: PlannedBurn) -> list[str]:
    if burn.dv_mps is None:
        return []
    numbers = (burn.duration_s, *(burn.dv_mps / 1e3).tolist())
    lines = [
        keyword_line("MAN_ID", str(number)),
        keyword_line("MAN_BASIS", "CANDIDATE" if burn.trial else "PLANNED"),
        keyword_line("MAN_DEVICE_ID", "ALL"),
        text_line("MAN_REF_FRAME", burn.frame),
        keyword_line("DC_TYPE", "CONTINUOUS"),
        keyword_line("MAN_COMPOSITION", "TIME_ABSOLUTE, MAN_DURA, DV_X, DV_Y, DV_Z"),
        _units_line("MAN_UNITS", ("s", "km/s", "km/s", "km/s")),
        f"{format_time(burn.start, 6)} {row_text(numbers)}",
    ]
    return _block("MAN", lines)


def _user(radius_m: float | None) -> list[str]:
    return _block("USER", number_lines(["USER_DEFINED_HBR"], [radius_m], [""])) if radius_m else []
