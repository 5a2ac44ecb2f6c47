"""Made-up IERS files."""

from datetime import timedelta
from pathlib import Path

import astropy_iers_data

from pcdesk.engine.orbit.time import MJD_ZERO

FAR_DAY = 80_000  # in 2077, which no packaged table will reach


def finals(first, measured, predicted=0, ut1_s=lambda _: 0.25):
    lines = []
    for mjd in range(first, first + measured + predicted):
        day, flag = MJD_ZERO + timedelta(mjd), "I" if mjd < first + measured else "P"
        lines.append(
            f"{day.year % 100:2}{day.month:2}{day.day:2} {mjd:8.2f} {flag} {0.1:9.6f} 0.000040 "
            f"{0.3:9.6f} 0.000040  {flag}{ut1_s(mjd):10.7f} 0.0000200"
        )
    return "\n".join(lines) + "\n"


def c04(first, count, hour="   0"):
    days = [(MJD_ZERO + timedelta(mjd), mjd) for mjd in range(first, first + count)]
    return "# EOP (IERS) C04\n" + "".join(
        f"{day.year}{day.month:4}{day.day:4}{hour} {mjd}  0.100000  0.300000  0.2500000  0.0001\n"
        for day, mjd in days
    )


def leap_seconds_with_one_on(mjd):
    text = Path(astropy_iers_data.IERS_LEAP_SECOND_FILE).read_text()
    rows, day = [x for x in text.splitlines() if x.strip() and "#" not in x], MJD_ZERO
    day += timedelta(mjd)
    new = f"    {mjd}.0 {day.day} {day.month} {day.year} {int(rows[-1].split()[-1]) + 1}"
    return "\n".join([f"#  File expires on 28 June {day.year + 1}", *rows, new, ""])
