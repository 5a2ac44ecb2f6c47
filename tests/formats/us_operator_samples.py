"""Made-up ephemerides in the US operator formats."""

import numpy as np

from .samples import circular_states


def _lines(time):
    states_km = circular_states(60.0 * np.arange(4)) / 1e3
    numbers = (" ".join(f"{x:.9f}" for x in state) for state in states_km)
    return "".join(f"{time.format(minute)} {state}\n" for minute, state in enumerate(numbers))


NASA = _lines("2606012{:02}00.250")
REPORT = (
    "JSpOC Format Ephemeris Report\nDate: 2026/02/28 06:00:00\nSpacecraft: ALPHA\n\n"
    f"Time (UTC) X (km) Y (km) Z (km) VX (km/s) VY (km/s) VZ (km/s)\n{NASA}"
)
UTC = (
    "Predicted orbit\n2026/02/28 06:00:00\ndate time pos.x pos.y pos.z vel.x vel.y vel.z\n"
    f"km km km km/s km/s km/s\n{_lines('2026/03/01 12:{:02}:00.250')}"
)


def samples() -> list[bytes]:
    return [text.encode() for text in (NASA, REPORT, UTC)]
