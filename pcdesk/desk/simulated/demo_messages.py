"""Writes simulated CDMs, which are labelled as such."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from pcdesk.engine.orbit.constants import HOUR_S
from pcdesk.engine.orbit.time import format_time
from pcdesk.engine.plane.probability import plane_pc
from pcdesk.engine.synthetic.demo_scenarios import demo_scenarios
from pcdesk.engine.synthetic.scenarios import Scenario, SimulatedMessage, SimulatedObject, play
from pcdesk.formats.cdm.write import compose_kvn, to_kvn
from pcdesk.formats.read import read_message

SEED = 1
ORIGINATOR = "SIMULATED"
_NOTICE = "Simulated by pcdesk. These objects do not exist. Not for operations."


def write_fleet(folder: Path, now: float, *, seed: int = SEED) -> list[Path]:
    """Write the demo's CDMs, created before `now` for TCAs in the six days after it.

    The names do not depend on `now`, so a second run replaces the files of the first.
    """
    folder.mkdir(parents=True, exist_ok=True)
    paths = []
    for number, scenario in enumerate(demo_scenarios().values()):
        for name, text in scenario_messages(scenario, now, np.random.default_rng([seed, number])):
            paths.append(folder / f"{name}.cdm")
            paths[-1].write_bytes(to_kvn(read_message(text.encode())).encode("ascii"))
    return paths


def scenario_messages(
    scenario: Scenario, now: float, random: np.random.Generator
) -> Iterator[tuple[str, str]]:
    series = "_ephemeris" if scenario.primary.ephemeris_name else ""
    for number, update in enumerate(play(scenario, now, random), 1):
        pair = f"{scenario.primary.designator}_{scenario.secondary.designator}"
        name = f"SIM_{pair}{series}_{number:02d}"
        text = compose_kvn(
            update.conjunction,
            header=_header(scenario, update, name),
            primary=_object(scenario.primary, update.last_observed[0], random),
            secondary=_object(scenario.secondary, update.last_observed[1], random),
            hbr_m=scenario.hbr_m,
            comments=(_NOTICE,),
        )
        yield name, text


def _header(scenario: Scenario, update: SimulatedMessage, message_id: str) -> dict[str, str]:
    header = {
        "CREATION_DATE": format_time(update.created),
        "ORIGINATOR": ORIGINATOR,
        "MESSAGE_FOR": scenario.primary.name,
        "MESSAGE_ID": message_id,
    }
    if scenario.secondary.has_covariance:  # as providers do: the 2D Pc, valid or not
        header["COLLISION_PROBABILITY"] = f"{plane_pc(update.conjunction, scenario.hbr_m).pc:.3e}"
        header["COLLISION_PROBABILITY_METHOD"] = "FOSTER-1992"
    return header


def _object(
    craft: SimulatedObject, last_observed: float, random: np.random.Generator
) -> dict[str, str]:
    fields = {
        "OBJECT_DESIGNATOR": str(craft.designator),
        "CATALOG_NAME": "SIMULATED",
        "OBJECT_NAME": craft.name,
        "OBJECT_TYPE": craft.object_type,
        "EPHEMERIS_NAME": craft.ephemeris_name or "NONE",
        "MANEUVERABLE": "YES" if craft.maneuverable else "NO",
    }
    if craft.has_covariance:  # of a lost object, nothing more is known
        fields |= _physical(craft)
    if craft.ephemeris_name or not craft.has_covariance:
        return fields
    return fields | _fit_statistics(craft.poorly_tracked, last_observed, random)


def _physical(craft: SimulatedObject) -> dict[str, str]:
    """A satellite's operator states its mass. Of anything else, there is only what radar tells."""
    if craft.object_type == "PAYLOAD":
        return {"MASS": f"{20 * craft.radius_m**2:.0f}"}
    if craft.object_type == "ROCKET BODY":
        return {"AREA_PC": "8.5", "CD_AREA_OVER_MASS": "0.016"}
    return {"AREA_PC": f"{0.003 * (1 + craft.designator % 7):.3f}", "CD_AREA_OVER_MASS": "0.12"}


def _fit_statistics(
    poor: bool, last_observed: float, random: np.random.Generator
) -> dict[str, str]:
    """Typical of a radar catalogue. They are drawn to suit the covariance, not computed with it."""
    span, supply, accepted, rms = random.random(4).tolist()
    recommended_d = 14.0 if poor else 4.0 + span
    available = round(18 + 6 * supply if poor else 110 + 90 * supply)
    used = round(available * (0.62 + 0.1 * accepted if poor else 0.98 + 0.02 * accepted))
    return {
        "TIME_LASTOB_START": format_time(last_observed - 0.5 * HOUR_S),
        "TIME_LASTOB_END": format_time(last_observed + 0.5 * HOUR_S),
        "RECOMMENDED_OD_SPAN": f"{recommended_d:.2f}",
        "ACTUAL_OD_SPAN": f"{21.0 + span if poor else recommended_d - 0.05:.2f}",
        "OBS_AVAILABLE": str(available),
        "OBS_USED": str(used),
        "TRACKS_AVAILABLE": str(available // 4),
        "TRACKS_USED": str(used // 4),
        "RESIDUALS_ACCEPTED": f"{100.0 * used / available:.1f}",
        "WEIGHTED_RMS": f"{5.2 + rms if poor else 0.85 + 0.35 * rms:.3f}",
    }
