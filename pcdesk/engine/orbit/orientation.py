"""UT1 and the pole at a time, from the IERS table, and how wrong they may be."""

import math

import erfa
import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.orbit import iers
from pcdesk.engine.orbit.constants import DAY_S, EARTH_RATE_RAD_S
from pcdesk.engine.orbit.time import J2000_MJD, TT_MINUS_TAI_S, utc_clock

# Bulletin A gives its predictions a σ of 0.25 ms × days^0.75 in UT1, and of 0.68 mas × days^0.8
# in the pole. The bound on UT1 is 3σ after 12 days, and 7σ after a year.
_PREDICTED_S_A_DAY = 0.0004
_PREDICTED_POLE_RAD = 3 * 0.68 * erfa.DMAS2R
# Since 1972 the length of day has stayed within 4 ms of 86,400 s, and the pole has moved by
# less than 7 mas a day.
_DRIFT_S_A_DAY = 0.004
_POLE_DRIFT_RAD_A_DAY = 7 * erfa.DMAS2R
_MOST_UT1_MINUS_UTC_S = 0.9
_MOST_POLE_RAD = 0.7 * erfa.DAS2R


def ut1_and_pole(t: Array | float) -> tuple[Array | float, Array | float, Array | float]:
    """UT1 in seconds since J2000, and the pole's x and y. Beyond the table, its end is held."""
    table, day = iers.tables().orientation, t / DAY_S + J2000_MJD
    return (
        t + (np.interp(day, table.days, table.ut1_minus_tai_s) - TT_MINUS_TAI_S),
        np.interp(day, table.days, table.pole_x_rad),
        np.interp(day, table.days, table.pole_y_rad),
    )


def error_rad(t_first: float, t_last: float) -> float:
    """The most by which the Earth's axes may be turned wrongly between two times."""
    table = iers.tables().orientation
    t = np.linspace(t_first, t_last, min(int(abs(t_last - t_first) / DAY_S), 10_000) + 2)
    days = t / DAY_S + J2000_MJD
    ahead = np.interp(days, table.days, table.days_ahead)
    after = np.searchsorted(table.days, days).clip(1, len(table.days) - 1)
    earlier, later = table.days[after - 1], table.days[after]
    covered = (earlier <= days) & (days <= later) & (later - earlier <= 1)
    outside = np.where(covered, 0.0, np.minimum(np.abs(days - earlier), np.abs(days - later)))
    ut1_s = np.minimum(
        _PREDICTED_S_A_DAY * ahead + _DRIFT_S_A_DAY * outside,
        _MOST_UT1_MINUS_UTC_S + np.abs(ut1_and_pole(t)[0] - utc_clock(t)),
    )
    pole_rad = _PREDICTED_POLE_RAD * ahead**0.8 + _POLE_DRIFT_RAD_A_DAY * outside
    return math.hypot(EARTH_RATE_RAD_S * ut1_s.max(), min(pole_rad.max(), _MOST_POLE_RAD))
