"""Numbers and times as the operator reads them, the same in the window, the PDF and the shell."""

import math

from pcdesk.engine.maneuver.plan import Burn
from pcdesk.engine.orbit.constants import DAY_S, HOUR_S
from pcdesk.engine.orbit.time import format_time

ABSENT = "–"
LEAST_SHOWN_PC = 1e-10
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def pc_text(pc: float | None, digits: int = 2) -> str:
    """Like 4.7e-5. A zero is a value too small for a float, or one that a provider rounded."""
    if pc is None:
        return ABSENT
    if pc == 0:
        return "≈ 0"
    mantissa, exponent = f"{pc:.{digits - 1}e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def brief_pc(pc: float | None) -> str:
    """As a list or a headline gives it. No covariance is known well enough to mean 1e-58."""
    return "< 1e-10" if pc is not None and pc < LEAST_SHOWN_PC else pc_text(pc)


def number_text(value: float | None, digits: int = 3) -> str:
    """At least `digits` significant digits, without an exponent in the everyday range."""
    if value is None or not math.isfinite(value):
        return ABSENT
    if value and not 1e-3 <= abs(value) < 1e9:
        return pc_text(value, digits)
    decimals = max(digits - 1 - math.floor(math.log10(abs(value))), 0) if value else 0
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def length_text(metres: float | None) -> str:
    if metres is None:
        return ABSENT
    if abs(metres) >= 1e4:
        return f"{number_text(metres / 1e3)} km"
    return f"{number_text(metres)} m"


def speed_text(mps: float | None) -> str:
    if mps is None:
        return ABSENT
    return f"{number_text(mps / 1e3)} km/s" if mps >= 1e3 else f"{number_text(mps)} m/s"


def duration_text(seconds: float, brief: bool = False) -> str:
    size = abs(seconds)
    if size >= 2 * DAY_S or brief:
        return f"{size / DAY_S:,.1f} d"
    if size >= HOUR_S:
        return f"{int(size // HOUR_S)} h {int(size % HOUR_S // 60):02d} min"
    if size >= 60:
        return f"{int(size // 60)} min {int(size % 60):02d} s"
    return f"{number_text(size, 2)} s"


def time_text(t: float | None, seconds: bool = True) -> str:
    """UTC, like 2023-06-13 00:19:23. The label around it names the zone."""
    if t is None:
        return ABSENT
    return format_time(t).replace("T", " ")[: 19 if seconds else 16]


def day_and_time(t: float, year: bool = False) -> str:
    """UTC, like 25 Dec 00:27. The minute is cut off, so that a deadline is never too late."""
    text = format_time(t)
    day = f"{int(text[8:10])} {_MONTHS[int(text[5:7]) - 1]}"
    return f"{day} {text[:4]} {text[11:16]}" if year else f"{day} {text[11:16]}"


def rough_duration(seconds: float) -> str:
    """In its largest unit alone, like 4 h."""
    size = abs(seconds)
    for least, unit_s, unit in ((2, 365.25 * DAY_S, "years"), (2, DAY_S, "d"), (1, HOUR_S, "h")):
        if size >= least * unit_s:
            return f"{int(size // unit_s)} {unit}"
    return f"{int(size // 60)} min"


def iso_time(t: float | None) -> str | None:
    """For JSON and CSV."""
    return None if t is None else f"{format_time(t)}Z"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def burn_text(burn: Burn, tca: float) -> str:
    parts = ", ".join(
        f"{axis} {part:+.4f}" for axis, part in zip("RTN", burn.dv_rtn_mps, strict=True)
    )
    lasting = f", lasting {duration_text(burn.duration_s)}" if burn.duration_s else ""
    return (
        f"Δv {number_text(burn.dv_mps)} m/s ({parts}) at {time_text(burn.time)} UTC, "
        f"{duration_text(tca - burn.time)} before TCA{lasting}"
    )
