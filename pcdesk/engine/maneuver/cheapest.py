"""The burn to mark: the search's finalists, each confirmed by the single-burn call."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.maneuver.burn import burn_effect
from pcdesk.engine.maneuver.cells import combined_pc
from pcdesk.engine.maneuver.direction import ALONG_TRACK, cheapest_directions
from pcdesk.engine.maneuver.plan import Burn, ConjunctionToAvoid
from pcdesk.engine.maneuver.results import BurnEffect
from pcdesk.engine.maneuver.search import DIRECTION, TIME, Search
from pcdesk.engine.maneuver.windows import fits

_GRACE_SHARE = 0.12  # of the allowance, to confirm what a search found when its time ran out
_NUDGES = (1.0, 1.002, 1.01)
_LEAPS = tuple(1.1**power for power in (1, 2, 3, 5, 8, 12, 17))


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Choice:
    burn: Burn
    pc: float
    effects: tuple[BurnEffect, ...]
    passed_over: bool = False  # a cheaper burn reached the target but was doubtful


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Chooser:
    search: Search
    threats: Sequence[ConjunctionToAvoid]
    windows: Array

    def cheapest(self, tries: Array, direction: Array | None) -> Choice | None:
        """Over the times `tries` of windows.py, both ways along `direction` or in any."""
        axis = ALONG_TRACK if direction is None else direction
        choice = self.among(np.vstack([_aimed(tries, axis), _aimed(tries, -axis)]))
        if direction is not None:
            return choice
        search, duration_s = self.search, 0.0 if choice is None else choice.burn.duration_s
        guesses = cheapest_directions(search.hazards, tries[:, TIME], duration_s, search.target_pc)
        aims = [guesses]
        if search.slow:  # a plane is a poor guide
            aims += [sign * np.eye(3)[axis] for axis in (0, 2) for sign in (1.0, -1.0)]
        return cheaper(choice, self.among(np.vstack([_aimed(tries, aim) for aim in aims])))

    def among(self, rays: Array, cap_mps: float | None = None) -> Choice | None:
        finalists = self.search.finalists(rays, cap_mps)
        choice = self._first_confirmed(finalists, _NUDGES)
        if choice is not None or not finalists or cap_mps is not None:
            return choice
        # They only move the risk of a slow encounter. Try going further, and the other way.
        opposite = rays[rays[:, DIRECTION] @ finalists[0].dv_rtn_mps < 0.0]
        choice = self._first_confirmed(finalists[:1], _LEAPS)
        if len(opposite):
            others = self.search.finalists(opposite)
            choice = cheaper(choice, self._first_confirmed(others, _NUDGES))
        return None if choice is None else replace(choice, passed_over=True)

    def _first_confirmed(self, burns: Sequence[Burn], factors: Sequence[float]) -> Choice | None:
        model, allowance = self.search.model, self.search.evaluator.allowance
        trials = [
            model.burn(burn.time, (factor * r, factor * t, factor * n))
            for burn in burns
            for r, t, n in [burn.dv_rtn_mps]
            for factor in factors
        ]
        for burn in sorted(trials, key=lambda burn: burn.dv_mps):
            if allowance.is_over(_GRACE_SHARE):
                break
            allowed = fits(self.windows, np.array(burn.time), np.array(burn.duration_s))
            if allowed and burn.dv_mps <= self.search.limit_mps:
                effects = tuple(
                    burn_effect(threat, burn, model, allowance.progress) for threat in self.threats
                )
                pcs = [each.pc_after for each in effects if not each.doubtful]
                pc = combined_pc([pc for pc in pcs if pc is not None])
                if len(pcs) == len(effects) and pc <= self.search.target_pc:
                    return Choice(burn=burn, pc=pc, effects=effects)
        return None


def cheaper(first: Choice | None, second: Choice | None) -> Choice | None:
    choices = [choice for choice in (first, second) if choice is not None]
    return min(choices, key=lambda choice: choice.burn.dv_mps, default=None)


def _aimed(tries: Array, directions: Array) -> Array:
    return np.hstack([tries, np.broadcast_to(directions, (len(tries), 3))])
