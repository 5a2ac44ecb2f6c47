"""The conditions under which events are assessed."""

from dataclasses import dataclass, field
from typing import NamedTuple

from pcdesk.desk.policy.settings import Settings
from pcdesk.engine.orbit.time import now


class GivenMasses(NamedTuple):
    """The masses for every event of one call. They overrule the settings and the files."""

    primary_kg: float | None = None
    secondary_kg: float | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Conditions:
    settings: Settings = field(default_factory=Settings)
    as_of: float | None = None  # replay the desk as it stood then
    hbr_m: float | None = None  # one combined radius for every event
    given_masses: GivenMasses = field(default_factory=GivenMasses)
    archived: bool = False  # include archived events
    history_cut: float | None = None  # leave out the events with an earlier TCA

    def clock(self) -> float:
        return now() if self.as_of is None else self.as_of

    def result_inputs(self) -> object:
        """When this changes, the events must be grouped and computed again."""
        settings = self.settings
        radii = {key: own.radius_m for key, own in settings.objects.items() if own.radius_m}
        computing = (settings.default_hbr_m, settings.shared_drag, settings.evidence, radii)
        return (
            self.as_of,
            self.hbr_m,
            self.archived,
            self.history_cut,
            settings.window_min,
            computing,
        )

    def assessment_inputs(self) -> object:
        """When only this changes, the results stand, and are assessed again."""
        general = self.settings
        limits = general.red, general.yellow, general.deadline_h, general.criteria
        return limits, general.class_orders_burn, general.planning_lead_h, general.objects
