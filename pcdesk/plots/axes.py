"""Axes that label themselves in the operator's terms.

Logarithmic data is plotted as its log10 on a plain view, since pyqtgraph's log mode converts
some kinds of item and not others.
"""

import math
from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike

from pcdesk.desk.policy.texts import LEAST_SHOWN_PC, brief_pc, day_and_time, number_text, pc_text
from pcdesk.engine.arrays import Array
from pcdesk.engine.orbit.constants import DAY_S, HOUR_S
from pcdesk.engine.orbit.time import format_time, parse_time
from pcdesk.plots.guarded import guarded

Ticks = list[tuple[float, list[float]]]
PC_FLOOR = 1e-30
_FARTHEST_S = 3650 * DAY_S  # a view zoomed out beyond this gets no dates


def decades(values: ArrayLike, floor: float = PC_FLOOR) -> Array:
    """log10, with what lies under `floor` drawn on it."""
    return np.log10(np.maximum(np.asarray(values, dtype=float), floor))


def length_unit(greatest_m: float) -> tuple[float, str]:
    """The metres in the unit of an axis that reaches so far, and its name."""
    return (1e3, "km") if greatest_m >= 5e3 else (1.0, "m")


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor >= least)


def _multiples(step: float, low: float, high: float) -> list[float]:
    return [count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _digits(relative_step: float) -> int:
    return 1 if relative_step >= 0.3 else min(math.ceil(-math.log10(relative_step)) + 1, 6)


class PlainAxis(pg.AxisItem):
    """One level of ticks, as many as have room for their labels."""

    label_px = 56
    most_upright = 10  # labels on an axis at the left, however tall it is

    def __init__(self, orientation: str) -> None:
        super().__init__(orientation, maxTickLength=4)
        self.enableAutoSIPrefix(False)

    @guarded
    def paint(self, *arguments: object) -> None:
        super().paint(*arguments)

    def tickValues(self, low: float, high: float, size: float) -> Ticks:
        low, high = sorted((low, high))
        room = size / (self.label_px if self.orientation == "bottom" else 19)
        if self.orientation == "left":
            room = min(room, self.most_upright)
        if not 0 < high - low < math.inf:
            return []
        least, edge = (high - low) / max(room, 3.0), min(20 / max(size, 1), 0.2) * (high - low)
        step = self.step(least)
        # A label at the very edge is not drawn, and one label alone gives no scale.
        if self.orientation == "bottom" and len(_multiples(step, low + edge, high - edge)) < 2:
            step = self.step(0.6 * least)
        return [(step, _multiples(step, low, high))]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return [self.text(value, spacing) for value in values]

    def step(self, least: float) -> float:
        return _round_step(least)

    def text(self, value: float, step: float) -> str:
        return f"{value:,.{max(-math.floor(math.log10(step) + 1e-9), 0)}f}"


class DecadeAxis(PlainAxis):
    """For the log10 of a probability or a rate."""

    label_px = 46
    most_upright = 16

    def tickValues(self, low: float, high: float, size: float) -> Ticks:
        if not 0 < abs(high - low) < 2.5 or max(abs(low), abs(high)) > 300:
            return super().tickValues(low, high, size)
        low, high = sorted((low, high))
        if high - low > 0.7:
            factors = (1, 3) if high - low > 1.4 or size < 120 else (1, 2, 5)
            powers = range(math.floor(low), math.ceil(high))
            ticks = [power + math.log10(factor) for power in powers for factor in factors]
            return [(0.3, [tick for tick in ticks if low <= tick <= high])]
        # Within one decade, the ticks stand at round values rather than at round logarithms.
        step = _round_step((10.0**high - 10.0**low) / 4)
        values = _multiples(step, 10.0**low, 10.0**high)
        return [(step / 10.0**high, [math.log10(value) for value in values])]

    def step(self, least: float) -> float:
        return float(math.ceil(least)) if least <= 4 else super().step(least)

    def text(self, value: float, step: float) -> str:
        if abs(value) > 300:
            return ""
        if step < 1:
            return pc_text(10.0**value, _digits(step))
        return f"1e{round(value)}" if round(value) else "1"


class FlooredPcAxis(DecadeAxis):
    """For a Pc that is drawn on the floor when it is too small to mean anything."""

    def step(self, least: float) -> float:
        return 1.0 if least <= 0.8 else 2.0

    def text(self, value: float, step: float) -> str:
        return brief_pc(0.0) if value <= math.log10(LEAST_SHOWN_PC) else super().text(value, step)


class ScaleAxis(DecadeAxis):
    """For the log10 of an everyday quantity."""

    def text(self, value: float, step: float) -> str:
        return number_text(10.0**value, _digits(step)) if abs(value) < 300 else ""


class OffsetAxis(PlainAxis):
    """Seconds from some moment, written in the unit that suits the zoom."""

    label_px = 58

    def step(self, least: float) -> float:
        if not 10 < least <= DAY_S:
            return super().step(least) if least <= 10 else DAY_S * super().step(least / DAY_S)
        minutes = (0.5, 1, 2, 5, 10, 20, 30, 60, 120, 180, 360, 720, 1440)
        return next(60.0 * count for count in minutes if 60 * count >= least)

    def tickValues(self, low: float, high: float, size: float) -> Ticks:
        # Far from zero, a fine step needs long labels.
        digits = math.log10(max(abs(low), abs(high), 1e-9) / max(abs(high - low), 1e-9))
        self.label_px = 58 + 9 * max(round(digits), 0)
        return super().tickValues(low, high, size)

    def text(self, value: float, step: float) -> str:
        if not value:
            return "0"
        for unit_s, unit in ((DAY_S, "d"), (HOUR_S, "h"), (60.0, "min"), (1.0, "s")):
            if step >= unit_s or (unit == "s" and (step >= 0.1 or abs(value) >= 1)):
                return f"{super().text(value / unit_s, step / unit_s)} {unit}"
        return f"{super().text(value * 1e3, step * 1e3)} ms"


class UtcAxis(OffsetAxis):
    """Seconds from `origin`, written as the UTC hour, and as the day at midnight."""

    def __init__(self, orientation: str, origin: float) -> None:
        super().__init__(orientation)
        self._origin = origin
        self._midnight_s = parse_time(f"{format_time(origin)[:10]}T00:00:00") - origin

    def step(self, least: float) -> float:
        return super().step(max(least, 60.0))

    def tickValues(self, low: float, high: float, size: float) -> Ticks:
        if max(abs(low), abs(high)) > _FARTHEST_S:
            return []
        self.label_px, shift = 48, self._midnight_s
        ticks = PlainAxis.tickValues(self, low - shift, high - shift, size)
        return [(step, [value + shift for value in values]) for step, values in ticks]

    def text(self, value: float, step: float) -> str:
        # Half a minute keeps a leap second from turning midnight into the day before.
        day, clock = day_and_time(self._origin + value + 30).rsplit(" ", 1)
        return day if clock == "00:00" else clock
