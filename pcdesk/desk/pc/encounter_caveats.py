"""The caveats of one encounter of an ephemeris pair. Importing this compiles nothing."""

from pcdesk.desk.policy.doubts import settled
from pcdesk.desk.policy.levels import Thresholds
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.ephemeris.result import Encounter


def settled_alone(encounter: Encounter, thresholds: Thresholds) -> tuple[Caveat, ...]:
    """They concern its `pc_single`, so they are settled against the level of that."""
    return settled(encounter.single_caveats, thresholds.level(encounter.pc_single), thresholds)
