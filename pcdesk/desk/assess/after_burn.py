"""Tests an event's latest messages against the adopted burn, without ever applying it twice."""

from collections.abc import Iterable, Sequence

import numpy as np

from pcdesk.desk.assess.results import AfterBurn, SeriesResults
from pcdesk.desk.events.adopted_burn import AdoptedBurn
from pcdesk.desk.events.burn_roles import REAL, RoleKind, is_from_before
from pcdesk.desk.events.event import Event
from pcdesk.desk.events.stored_messages import StoredMessages, conjunction_of, objects_of
from pcdesk.desk.pc.data_quality import last_observation
from pcdesk.engine.conjunction import Conjunction
from pcdesk.engine.maneuver.burn import apply_burn, burn_effect
from pcdesk.engine.maneuver.plan import ConjunctionToAvoid
from pcdesk.engine.maneuver.results import BurnEffect
from pcdesk.engine.orbit.forces.model import AreaToMass
from pcdesk.engine.orbit.frames import rtn_axes
from pcdesk.engine.orbit.twobody import propagate
from pcdesk.formats.message import Message
from pcdesk.store.messages import IndexEntry

# An orbit is taken for the burned or the unburned one if it lies within this share of their gap.
_NEAR_SHARE = 1 / 3


def after_burn(
    event: Event, all_series: Sequence[SeriesResults], messages: StoredMessages
) -> AfterBurn | None:
    """The worst over the series that are up to date. A screening result needs no such test."""
    if event.burn is None or event.is_hypothetical:
        return None
    counted = [each for each in all_series if each.chosen] or [
        each for each in all_series if each.current
    ]
    newest = max(series.created for series in counted)
    # A retired series can still have the latest news of the other object.
    counted += [s for s in all_series if s.role.kind is RoleKind.RETIRED and s.created > newest]
    with_orbits = [series for series in counted if series.pc_result.radius]
    by_id = event.series()
    tests = [_test(event, event.burn, by_id[s.id].entries[-1], s, messages) for s in with_orbits]
    known = [test for test in tests if test.pc is not None]
    if not known:
        return tests[0] if tests else AfterBurn(None, held=None)
    worst = max(known, key=lambda test: test.pc or 0.0)
    holds = {test.held for test in tests}
    held = holds.pop() if len(holds) == 1 else None
    doubtful = len(known) < len(tests) or any(test.doubtful for test in known)
    return AfterBurn(worst.pc, doubtful, held, worst.lacks if held is False else ())


def _test(
    event: Event,
    burn: AdoptedBurn,
    entry: IndexEntry,
    series: SeriesResults,
    messages: StoredMessages,
) -> AfterBurn:
    result = series.pc_result
    assert result.radius is not None
    held = series.role.kind is RoleKind.FLOWN or _holds(event, burn, entry, messages)
    if held is not False:
        return AfterBurn(result.pc if held else None, result.doubtful, held)
    earlier = [(each, _holds(event, each, entry, messages)) for each in event.earlier_burns]
    lacked = [each for each, is_held in earlier if is_held is False]
    effect = _effect(messages[entry.id], burn, result.radius.metres, lacked)
    is_unsure = any(is_held is None for _, is_held in earlier)
    lacks = tuple(each.id for each in (*lacked, burn) if not each.state.is_pending)
    return AfterBurn(effect.pc_after, effect.doubtful or is_unsure, False, lacks)


def with_burns(
    conjunction: Conjunction, burns: Iterable[AdoptedBurn], area: AreaToMass
) -> Conjunction:
    for each in burns:
        conjunction = apply_burn(conjunction, each.burn, each.model, area)
    return conjunction


def _effect(
    message: Message, burn: AdoptedBurn, hbr_m: float, earlier: Sequence[AdoptedBurn] = ()
) -> BurnEffect:
    conjunction = conjunction_of(message, burn.satellite)
    assert conjunction is not None
    area = objects_of(message, burn.satellite)[0].area_to_mass
    conjunction = with_burns(conjunction, earlier, area)
    return burn_effect(ConjunctionToAvoid("", conjunction, hbr_m, area), burn.burn, burn.model)


def _holds(
    event: Event, burn: AdoptedBurn, entry: IndexEntry, messages: StoredMessages
) -> bool | None:
    """By its dates, or else by where it puts the satellite beside a message from before."""
    message = messages[entry.id]
    if is_from_before(entry, burn) or message.tca <= burn.burn.start:
        return False
    tracked = last_observation(objects_of(message, burn.satellite)[0])
    if not entry.ephemeris_of(burn.satellite) and tracked and tracked < burn.burn.start:
        return False
    earlier = [
        each
        for each in event.entries
        if each.has_states
        and is_from_before(each, burn)
        and event.roles.get(each.digest, REAL).kind in (RoleKind.REAL, RoleKind.RETIRED)
    ]
    return _lies_on_burned_path(message, messages[earlier[-1].id], burn) if earlier else None


def _lies_on_burned_path(message: Message, earlier: Message, burn: AdoptedBurn) -> bool | None:
    now, then = (conjunction_of(each, burn.satellite) for each in (message, earlier))
    assert now is not None
    assert then is not None
    moved_m = np.array(_effect(earlier, burn, 1.0).displacement_rtn_m)
    state = np.ravel(propagate(now.primary.state, then.tca - now.tca)[0])
    off_m = rtn_axes(then.primary.state) @ (state - then.primary.state)[:3]
    near_m = _NEAR_SHARE * np.linalg.norm(moved_m)
    if np.linalg.norm(off_m - moved_m) < near_m:
        return True
    return False if np.linalg.norm(off_m) < near_m else None
