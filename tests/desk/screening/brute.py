"""A search with no filter and none of the product's code: every object at every step."""

import math

import numpy as np
from sgp4.api import WGS72, Satrec, SatrecArray

from pcdesk.engine.orbit.time import J2000_JD, utc_clock

_SGP4_DAY_ZERO_JD = 2433281.5


def satrec(elements):
    record, angle = Satrec(), math.radians
    epoch_days = float(utc_clock(elements.epoch)) / 86400 + (J2000_JD - _SGP4_DAY_ZERO_JD)
    record.sgp4init(
        *(WGS72, "i", 0, epoch_days, elements.bstar, 0.0, 0.0, elements.eccentricity),
        *map(angle, (elements.perigee_deg, elements.inclination_deg, elements.mean_anomaly_deg)),
        *(elements.mean_motion_rev_day * math.tau / 1440, angle(elements.node_deg)),
    )
    return record


def fly(records, times):
    """Codes of error, positions (km) and velocities (km/s)."""
    days, seconds = divmod(utc_clock(times), 86400.0)
    return SatrecArray(records).sgp4(J2000_JD + days, seconds / 86400)


def approaches(primaries, sets, start, days, distance_m, step_s=60.0):
    """For each primary, the (number, TCA, miss) of every minimum of the distance within reach."""
    times = np.arange(start, start + days * 86400 + 1, step_s)
    own = [satrec(each) for each in primaries]
    _, own_km, own_kmps = fly(own, times)
    found = [[] for _ in primaries]
    for elements in sets:
        record = satrec(elements)
        (codes,), (km,), (kmps,) = fly([record], times)
        if (
            elements.epoch < start
            and fly([record], np.linspace(elements.epoch, start, 200))[0].any()
        ):
            continue
        alive = np.cumsum((codes != 0) & (times >= elements.epoch)) == 0
        alive &= np.cumsum(((codes != 0) & (times < elements.epoch))[::-1])[::-1] == 0
        for n, primary in enumerate(primaries):
            if primary.designator == elements.designator:
                continue
            apart = km - own_km[n]
            squares = np.where(alive, np.einsum("ij,ij->i", apart, apart), np.inf)
            if squares.max() < 1e-10:  # docked
                found[n].append((elements.designator, start, 0.0))
                continue
            padded = np.r_[np.inf, squares, np.inf]
            for k in np.flatnonzero((squares < padded[:-2]) & (squares <= padded[2:])):
                if squares[k] > (distance_m / 1e3 + 17 * step_s) ** 2:
                    continue
                speed = kmps[k] - own_kmps[n, k]
                lead_s = np.clip(-apart[k] @ speed / (speed @ speed + 1e-30), -step_s, step_s)
                if np.linalg.norm(apart[k] + lead_s * speed) < distance_m / 1e3 + 20:
                    tca, miss_m = _narrowed([own[n], record], times[k], step_s, times[[0, -1]])
                    found[n] += [(elements.designator, tca, miss_m)] * (miss_m <= distance_m)
    return [sorted(each) for each in found]


def _narrowed(pair, tca, half_s, span):
    while half_s > 1e-4:
        times = np.linspace(tca - half_s, tca + half_s, 21).clip(*span)
        km = fly(pair, times)[1]
        distances_m = 1e3 * np.linalg.norm(km[1] - km[0], axis=1)
        tca, half_s = float(times[np.nanargmin(distances_m)]), half_s / 10
    return tca, float(np.nanmin(distances_m))


def differences(screening, expected):
    """The approaches that only one of the two has, and the greatest difference in a miss (m)."""
    left, extra, worst_m = list(expected), [], 0.0
    for each in screening.approaches:
        slack_s = max(0.01, 20.0 / max(each.relative_speed_mps, 0.1))
        same = [e for e in left if e[0] == each.secondary[0] and abs(e[1] - each.tca) < slack_s]
        if same:
            left.remove(same[0])
            worst_m = max(worst_m, abs(same[0][2] - each.miss_distance_m))
        else:
            extra.append((each.secondary[0], each.tca, each.miss_distance_m))
    return left + extra, worst_m
