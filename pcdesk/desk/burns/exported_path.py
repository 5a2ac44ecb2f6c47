"""The orbit at ignition and the path after a burn, over the span that screening services want."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from pcdesk.desk.burns.own_ephemeris import OwnEphemeris, own_ephemeris
from pcdesk.desk.burns.study import BurnPlanner
from pcdesk.desk.policy.texts import duration_text, time_text
from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.engine.conjunction import Body
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.engine.maneuver.burned_ephemeris import burned_ephemeris
from pcdesk.engine.maneuver.export import body_before, burned_path
from pcdesk.engine.maneuver.extension import extended
from pcdesk.engine.maneuver.flight import ReEntry, forces_text
from pcdesk.engine.maneuver.lines import cut
from pcdesk.engine.maneuver.plan import Burn, BurnModel, ConjunctionToAvoid
from pcdesk.engine.maneuver.response_table import LONGEST_FLIGHT_DAYS
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.orbit.forces.model import ForceModel
from pcdesk.engine.orbit.shape import NEAR_EARTH_PERIOD_S, orbital_period_s
from pcdesk.engine.orbit.time import utc_clock
from pcdesk.store.database import Database

_NEAR_EARTH_SPAN_S, _DEEP_SPACE_SPAN_S = 7 * DAY_S, 14 * DAY_S
_MARGIN_S = 600.0  # the least coast before the burn and after it
_STATE_FROM_MESSAGE = Caveat(
    "path-from-message",
    "The state is the conjunction's, carried back to ignition. Use your own orbit to fly.",
)
_CUT_SHORT = Caveat(
    "path-cut-short",
    "On the force model the satellite re-enters within the usual span, so the path ends soon "
    "after TCA.",
    doubt=True,
)


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class ExportedPath:
    own: OwnEphemeris
    to_avoid: ConjunctionToAvoid
    burn: Burn  # as it is flown
    model: BurnModel
    forces: ForceModel
    as_of: float

    def at_ignition(self) -> tuple[Body, tuple[Caveat, ...]]:
        """The satellite before the burn. It has a covariance if its source's is 6×6."""
        burn, source, area = self.burn, self.own.ephemeris, self.to_avoid.area_to_mass
        if source is None:
            conjunction = self.to_avoid.conjunction
            body = body_before(conjunction, burn, forces=self.forces, area_to_mass=area)
            return body, (_STATE_FROM_MESSAGE, *self.own.caveats)
        unburned = self._covering(source, burn.start - _MARGIN_S, self._last_time + _MARGIN_S)
        coast = cut(unburned, (), span=(burn.start - _MARGIN_S, burn.start)).segments[-1]
        body = Body(state=coast.states[-1], cov=coast.covs[-1] if len(coast.covs) else None)
        caveats = (*self.own.caveats, *self._extension_caveats(source, burn.start, burn.start))
        return body if body.has_velocity_cov else replace(body, cov=None), caveats

    def after_burn(self) -> Ephemeris:
        """The path, without a name. Raises UnusableValue if the orbit cannot be followed."""
        start, period_s = self.start, orbital_period_s(self.to_avoid.conjunction.primary.state)
        span_s = _DEEP_SPACE_SPAN_S if period_s > NEAR_EARTH_PERIOD_S else _NEAR_EARTH_SPAN_S
        try:
            return self._flown(start, max(start + span_s, self._last_time + DAY_S))
        except ReEntry:
            path = self._flown(start, self._last_time + _MARGIN_S)
            return replace(path, caveats=(_CUT_SHORT, *path.caveats))

    @property
    def _last_time(self) -> float:
        return max(self.to_avoid.conjunction.tca, self.burn.stop)

    @property
    def start(self) -> float:
        """Now, on a whole minute, but before the burn and not needlessly before the source."""
        start, tca = self.as_of, self.to_avoid.conjunction.tca
        if self.own.ephemeris is not None:
            start = max(start, self.own.ephemeris.segments[0].usable_start + 59.999)
        start = min(start, min(self.burn.start, tca) - _MARGIN_S)
        start -= float(utc_clock(start)) % 60.0
        return max(start, min(tca - LONGEST_FLIGHT_DAYS * DAY_S + 1.0, self.burn.start))

    def _flown(self, start: float, stop: float) -> Ephemeris:
        burn, source, area = self.burn, self.own.ephemeris, self.to_avoid.area_to_mass
        if source is None:
            path = burned_path(
                self.to_avoid.conjunction,
                burn,
                self.model,
                name="",
                designator="",
                start=start,
                stop=stop,
                forces=self.forces,
                area_to_mass=area,
            )
            return replace(path, caveats=(*path.caveats, *self.own.caveats))
        unburned = self._covering(source, start, stop)
        burned = burned_ephemeris(unburned, burn, self.model, forces=self.forces, area_to_mass=area)
        path = extended(cut(burned, (), dense=True), start, stop, self.forces, area)
        caveats = distinct(
            self.own.caveats,
            self._extension_caveats(source, start, stop),
            burned.caveats,
            _covariance_caveats(path),
        )
        burns = [e for e in source.burns if start <= e.start + e.duration_s and e.start <= stop]
        return Ephemeris(
            name="", designator="", segments=path.segments, burns=tuple(burns), caveats=caveats
        )

    def _covering(self, source: Ephemeris, start: float, stop: float) -> Ephemeris:
        """What the source has from `start` to `stop`, carried on until it covers the burn."""
        within = cut(replace(source, caveats=()), (), span=(start, stop), dense=True)
        needed = self.burn.stop + _MARGIN_S
        return extended(within, start, needed, self.forces, self.to_avoid.area_to_mass)

    def _extension_caveats(self, source: Ephemeris, start: float, stop: float) -> list[Caveat]:
        first, last = source.segments[0].usable_start, source.segments[-1].usable_stop
        caveats = [
            Caveat(
                "path-extended",
                f"The stored ephemeris {verb} at {time_text(edge, seconds=False)} UTC. The "
                f"{duration_text(beyond_s)} {side} that were flown with "
                f"{forces_text(self.forces)}, so they lack its dynamics and any burn, and their "
                "covariance lacks the error of the forces.",
            )
            for verb, side, edge, beyond_s in (
                ("starts", "before", first, first - start),
                ("ends", "after", last, stop - last),
            )
            if beyond_s > 1.0
        ]
        assumed = self.to_avoid.area_to_mass.filled(self.forces, "satellite")[2]
        return [*caveats, *assumed] if caveats else []


def exported_path(
    database: Database, planner: BurnPlanner, burn: Burn, model: BurnModel
) -> ExportedPath:
    assessment, avoided, burn = planner.assessment, planner.affected.own[0], model.flown(burn)
    return ExportedPath(
        own=own_ephemeris(database, assessment, avoided.conjunction, burn),
        to_avoid=avoided,
        burn=burn,
        model=model,
        forces=planner.settings.forces,
        as_of=assessment.as_of,
    )


def _covariance_caveats(path: Ephemeris) -> Iterator[Caveat]:
    covs = [segment.covs for segment in path.segments]
    if not all(len(each) and each[:, 3:, 3:].any(axis=(1, 2)).all() for each in covs):
        text = "The path lacks a full 6×6 covariance wherever the stored ephemeris has none."
        yield Caveat("path-without-covariance", text)
