"""pcdesk: collision risk for satellite operators.

The names in `__all__` are the public API; everything else is private. Each is loaded when it is
first used, so that the window need not wait for the compiler.
"""

import importlib
from typing import TYPE_CHECKING, Any

from pcdesk.engine.orbit import iers as _iers
from pcdesk.engine.version import VERSION

if TYPE_CHECKING:
    from pcdesk.desk.api.assess import assess
    from pcdesk.desk.api.eph import ephemeris_pc
    from pcdesk.desk.api.instant import instant
    from pcdesk.desk.api.maneuver import maneuver
    from pcdesk.desk.api.sample import sample
    from pcdesk.desk.api.screen import screen
    from pcdesk.desk.pc.message_pc import message_risk
    from pcdesk.engine.instant.ball import instantaneous_pc
    from pcdesk.engine.instant.expansions import convergent_series, saddle_point_expansion
    from pcdesk.engine.orbit.time import format_time
    from pcdesk.engine.plane.disc import pc2d
    from pcdesk.formats.cdm.write import to_kvn
    from pcdesk.formats.errors import InputError
    from pcdesk.formats.oem.write import write_oem as to_oem
    from pcdesk.formats.read import read_cdm, read_oem

_iers.set_source(lambda: importlib.import_module("pcdesk.store.iers_files").read_tables())

__version__ = VERSION
__all__ = [
    "InputError",
    "assess",
    "convergent_series",
    "ephemeris_pc",
    "format_time",
    "instant",
    "instantaneous_pc",
    "maneuver",
    "message_risk",
    "pc2d",
    "read_cdm",
    "read_oem",
    "saddle_point_expansion",
    "sample",
    "screen",
    "to_kvn",
    "to_oem",
]

_HOMES = {
    "InputError": "formats.errors:InputError",
    "assess": "desk.api.assess:assess",
    "convergent_series": "engine.instant.expansions:convergent_series",
    "ephemeris_pc": "desk.api.eph:ephemeris_pc",
    "format_time": "engine.orbit.time:format_time",
    "instant": "desk.api.instant:instant",
    "instantaneous_pc": "engine.instant.ball:instantaneous_pc",
    "maneuver": "desk.api.maneuver:maneuver",
    "message_risk": "desk.pc.message_pc:message_risk",
    "pc2d": "engine.plane.disc:pc2d",
    "read_cdm": "formats.read:read_cdm",
    "read_oem": "formats.read:read_oem",
    "saddle_point_expansion": "engine.instant.expansions:saddle_point_expansion",
    "sample": "desk.api.sample:sample",
    "screen": "desk.api.screen:screen",
    "to_kvn": "formats.cdm.write:to_kvn",
    "to_oem": "formats.oem.write:write_oem",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'pcdesk' has no attribute {name!r}")
    module, attribute = _HOMES[name].split(":")
    globals()[name] = getattr(importlib.import_module(f"pcdesk.{module}"), attribute)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
