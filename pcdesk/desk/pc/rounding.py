"""How far a message's Pc could be from that of its numbers before they were rounded.

Each number may be wrong by half its last digit. Most messages are printed so finely that a glance
settles it. For the others each number is moved in turn, and the valid Pc is computed again.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pcdesk.desk.policy.levels import Thresholds
from pcdesk.desk.policy.texts import length_text, number_text, pc_text, speed_text
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit import frames
from pcdesk.engine.pc_result import Method, PcResult
from pcdesk.engine.rate.probability import collision_probability
from pcdesk.engine.rate.validity import NOTABLE
from pcdesk.formats.cdm.digits import Rounded, coarsest_steps, moved, rounded_numbers
from pcdesk.formats.errors import Refusal
from pcdesk.formats.message import Message

_DEPTH = 7.0  # in σ; a collision that lies further out has a Pc under NOTABLE
_NEGLIGIBLE = 0.02  # a change of log Pc below the methods' own error
_METHOD_ERROR = 0.03
_MOST_BEND = 1.0  # beyond this, log Pc is too far from a parabola for its range to be trusted
_NOISE = 1e-3  # a smaller bend may come from the quadrature
_SAFETY = 1.25  # covers what the numbers do together, beyond their sum
# Where the last digits of a covariance move the Pc by this factor, its thin direction rests on
# digits that are gone. A Pc that could be red is then not acted on.
_WIDEST = 2.0
_FAST_MPS, _SHORT_M = 1000.0, 3000.0  # so fast a pass with so short a σ is straight
_OUT_OF_REACH = 1e-22  # NOTABLE, less what a wider covariance can lower a Pc by


class _Leverage(NamedTuple):
    """Turns the error of a number into a generous estimate of the change of log Pc."""

    sigma_m: float  # the least σ of the relative position
    time_s: float  # how long an error of velocity acts

    def of_state(self, step_m: float) -> float:
        return (1 + _DEPTH) * 0.5 * step_m / self.sigma_m

    def of_covariance(self, step_m2: float) -> float:
        return (1 + _DEPTH**2) * 0.5 * step_m2 / self.sigma_m**2

    def of(self, number: Rounded) -> float:
        step = number.step * self.time_s ** ((number.axes[0] > 2) + (number.axes[1:] > (2,)))
        return self.of_state(step) if len(number.axes) == 1 else self.of_covariance(step)


def rounding_caveats(message: Message, radius_m: float, result: PcResult) -> tuple[Caveat, ...]:
    """Nothing where rounding cannot matter; else the range of the Pc, or a doubt if it has none."""
    both = message.conjunction
    if both is None or both.primary.cov is None or both.secondary.cov is None:
        return ()  # without a covariance the result is in doubt already
    spread = (both.primary.cov + both.secondary.cov).diagonal().tolist()
    size_m, speed_mps = math.sqrt(abs(sum(spread[:3]))), math.sqrt(abs(sum(spread[3:])))
    leverage = _leverage(both, radius_m, size_m, result)
    position_m, velocity_mps, share = coarsest_steps(message)
    reach_m = 1 + size_m + leverage.time_s * (1 + speed_mps)
    at_most = 6 * leverage.of_state(position_m + leverage.time_s * velocity_mps)
    if at_most + 3 * leverage.of_covariance(share * reach_m**2) < _NEGLIGIBLE:
        return ()
    numbers = sorted(rounded_numbers(message), key=leverage.of)
    slight = 0.0
    while numbers and slight + leverage.of(numbers[0]) < _NEGLIGIBLE:
        slight += leverage.of(numbers.pop(0))
    if not numbers or not radius_m:
        return ()
    straight = size_m < _SHORT_M and (result.relative_speed_mps or 0.0) > _FAST_MPS
    if (result.pc or 0.0) < _OUT_OF_REACH and _stays_clear(both, numbers, radius_m, straight):
        return ()
    return _by_moving(message, numbers, radius_m, result, leverage)


def _leverage(both: Conjunction, radius_m: float, size_m: float, result: PcResult) -> _Leverage:
    assert both.primary.cov is not None
    assert both.secondary.cov is not None
    if result.pc_2d_valid and result.plane is not None:
        (xx, xy), (_, yy) = result.plane.cov.tolist()
        least_m2 = 0.5 * (xx + yy) - math.hypot(0.5 * (xx - yy), xy)
    else:
        least_m2 = np.linalg.eigvalsh((both.primary.cov + both.secondary.cov)[:3, :3])[0]
    x, y, z, vx, vy, vz = both.primary.state.tolist()
    orbital_mps = math.hypot(vx, vy, vz)
    # Over the half orbit that a slow encounter covers, an error along the track triples.
    time_s = 3 * math.pi * math.hypot(x, y, z) / orbital_mps
    if result.method is not Method.NC_3D and result.relative_speed_mps:
        distance_m = math.dist((x, y, z), both.secondary.state[:3].tolist()) + _DEPTH * size_m
        time_s = min(time_s, distance_m / min(result.relative_speed_mps, orbital_mps))
    return _Leverage(math.sqrt(max(least_m2, 1e-12 * radius_m**2, 1e-12)), time_s)


def _stays_clear(
    both: Conjunction, numbers: Sequence[Rounded], radius_m: float, straight: bool
) -> bool:
    """Whether the objects miss even with covariances so wide that they hold all the rounding."""
    primary, secondary = (
        _widened(body, [number for number in numbers if number.owner == owner])
        for owner, body in enumerate((both.primary, both.secondary))
    )
    widened = replace(both, primary=primary, secondary=secondary)
    wide = collision_probability(widened, radius_m, "2d" if straight else "auto")
    # Where the velocity terms no longer fit a long σ, 2D-Nc can lose the peak that 2D Pc still has.
    return all(pc is not None and pc < _OUT_OF_REACH for pc in (wide.pc, wide.pc_2d))


def _widened(body: Body, numbers: Sequence[Rounded]) -> Body:
    assert body.cov is not None
    errors, steps = np.zeros((6, 6)), np.zeros((2, 3))
    for number in numbers:
        if len(number.axes) == 1:
            steps.flat[number.axes[0]] = number.step
        else:
            errors[number.axes] = errors[number.axes[::-1]] = number.step / 2
    # Whatever the scales, this diagonal exceeds every matrix of errors (Gershgorin).
    scales = np.sqrt(np.maximum(errors.diagonal(), np.repeat([1e-6, 1e-12], 3)))
    added = scales * (errors / scales).sum(axis=1) + np.repeat(steps.max(axis=1), 3) ** 2
    extra = frames.rotate_covariance(frames.rtn_axes(body.state).T, np.diag(added))
    if not body.has_velocity_cov:
        extra[3:] = extra[:, 3:] = 0.0
    return replace(body, cov=body.cov + extra)


def _by_moving(
    message: Message,
    numbers: Sequence[Rounded],
    radius_m: float,
    result: PcResult,
    leverage: _Leverage,
) -> tuple[Caveat, ...]:
    def log_pc(half_steps: Mapping[Rounded, float]) -> float:
        """By one method throughout, because a change of method would pass for a slope."""
        try:
            both = moved(message, half_steps)
            again = collision_probability(both, radius_m, "3d" if in_3d else "auto")
        except (Refusal, UnusableValue):
            return math.nan
        pc = again.nc_2d if again.method is Method.PC_2D and again.pc_2d_valid else again.pc
        return math.log(pc) if pc else math.nan

    in_3d = result.method is Method.NC_3D
    fall, rise, effects = _log_range(log_pc, numbers[::-1])
    if not result.pc or math.isnan(fall + rise):
        return (_too_few_digits(message, {number: leverage.of(number) for number in numbers}),)
    low = result.pc * math.exp(-fall - _METHOD_ERROR)
    high = math.exp(min(math.log(result.pc) + rise + _METHOD_ERROR, 0.0))
    if max(fall, rise) < _NEGLIGIBLE or high < NOTABLE:
        return ()
    extent = f"The Pc is between {pc_text(low, 3)} and {pc_text(high, 3)}."
    of_covariances = sum(effect for number, effect in effects.items() if len(number.axes) == 2)
    if 2 * _SAFETY * of_covariances > math.log(_WIDEST) and high >= Thresholds().red:
        lost = _too_few_digits(message, effects)
        return (replace(lost, text=f"{lost.text} {extent}"),)
    text = f"The numbers are rounded: {_lost_digits(message, effects)}. {extent}"
    return (Caveat("numbers-rounded", text, pc_bound=high),)


def _too_few_digits(message: Message, effects: Mapping[Rounded, float]) -> Caveat:
    lost = _lost_digits(message, effects)
    text = f"Too few digits are left to trust the Pc: {lost}. Get the message in full."
    return Caveat("digits-lost", text, doubt=True)


def _log_range(
    log_pc: Callable[[Mapping[Rounded, float]], float], numbers: Sequence[Rounded]
) -> tuple[float, float, dict[Rounded, float]]:
    """How far log Pc can fall and rise, or NaN; and how far each number alone moves it.

    A parabola is laid through three values for each number. The slopes add up. So do the square
    roots of the bends, since all numbers may push one way. Two corners then test that model.
    """
    centre, slopes, effects = log_pc({}), {}, {}
    roots, noise = {True: 0.0, False: 0.0}, 0.0  # by whether the bend is upwards
    for number in numbers:
        up, down = log_pc({number: 1}) - centre, log_pc({number: -1}) - centre
        slopes[number], bend = (up - down) / 2, (up + down) / 2
        effects[number] = max(abs(up), abs(down))
        if abs(bend) < _NOISE:
            noise += abs(bend)
        else:
            roots[bend > 0] += math.sqrt(abs(bend))
        if not roots[True] ** 2 + roots[False] ** 2 < _MOST_BEND:
            return math.nan, math.nan, effects
    slope = sum(map(abs, slopes.values())) + noise
    fall, rise = slope + roots[False] ** 2, slope + roots[True] ** 2
    for way in (1, -1):
        corner = {number: math.copysign(1, way * each) for number, each in slopes.items()}
        change = log_pc(corner) - centre
        if not abs(change - way * slope) < _MOST_BEND:
            return math.nan, math.nan, effects
        fall, rise = max(fall, -change), max(rise, change)
    return _SAFETY * fall, _SAFETY * rise, effects


def _lost_digits(message: Message, effects: Mapping[Rounded, float]) -> str:
    """Names the number that matters most, and how many others matter."""
    worst = max(effects, key=effects.__getitem__)
    owner = (message.primary, message.secondary)[worst.owner]
    if len(worst.axes) == 1:
        step = length_text(worst.step) if worst.axes[0] < 3 else speed_text(worst.step)
    else:
        per = ("", "/s", "/s²")[sum(axis > 2 for axis in worst.axes)]
        step = f"{number_text(worst.step)} m²{per}"
    printed = owner.section.values[worst.key][:30]
    text = f"{worst.key} of {owner.name} is printed as {printed}, to the nearest {step}"
    others = sum(effect > 0.1 * effects[worst] for effect in effects.values()) - 1
    return f"{text}, and the rounding of {others} more matters" if others > 0 else text
