"""What a burn clears and what it makes worse, the same for a trial and for the adopted one."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

from pcdesk.desk.events.adopted_burn import EventOutcome
from pcdesk.desk.policy.levels import Level
from pcdesk.desk.policy.texts import brief_pc, counted, pc_text

_NOTABLY = 1.01  # a smaller rise is within the error of the methods


@dataclass(frozen=True, slots=True)
class Judgement:
    outcomes: tuple[EventOutcome, ...]  # the first is of the event that the burn is for
    target_pc: float
    slack: float = _NOTABLY  # the factor by which a Pc may lie above the target

    @property
    def clears(self) -> list[EventOutcome]:
        safe = (Level.YELLOW, Level.GREEN)
        return [o for o in self.outcomes if o.level_before is Level.RED and o.level_after in safe]

    @property
    def worsens(self) -> list[EventOutcome]:
        return list(filter(_is_worse, self.outcomes))

    @property
    def leaves(self) -> str:
        """Like "clears 1 of 2 reds"."""
        reds = sum(outcome.level_before is Level.RED for outcome in self.outcomes)
        return (
            f"clears {len(self.clears)} of {counted(reds, 'red')}"
            if reds
            else "has no red to clear"
        )

    @property
    def on_target(self) -> set[str]:
        """The ids of the events that it leaves at the target, or under it."""
        limit = self.slack * self.target_pc
        return {each.event for each in self.outcomes if (each.pc_after or 0.0) <= limit}

    @property
    def clears_all(self) -> bool:
        return len(self.on_target) == len(self.outcomes)

    @property
    def misses_target(self) -> bool:
        own = self.outcomes[0]
        return own.level_after is Level.UNKNOWN or own.event not in self.on_target

    @property
    def flags(self) -> tuple[str, ...]:
        """Each is shown wherever the burn is. To adopt it all the same takes a reason."""
        own, flags = self.outcomes[0], []
        if own.level_after is Level.UNKNOWN:
            flags.append(
                f"It is not known to reach the target: the Pc of {own.title} after it is in doubt."
            )
        elif self.misses_target:
            flags.append(
                f"It misses the target of {pc_text(self.target_pc)}: {own.title} is left at "
                f"{brief_pc(own.pc_after)}."
            )
        elif own.level_after is Level.RED:
            flags.append(f"It leaves {own.title} red, at {brief_pc(own.pc_after)}.")
        return *flags, *(
            f"It makes {each.title} worse: from {brief_pc(each.pc_before)} to "
            f"{brief_pc(each.pc_after)}, which is {each.level_after}."
            for each in self.worsens
        )

    @property
    def brief(self) -> str:
        """What it leaves, and its flags in a few words."""
        parts = [self.leaves, "⚠ misses the target" * self.misses_target]
        stays_red = self.outcomes[0].level_after is Level.RED and not self.misses_target
        parts.append("⚠ stays red" * stays_red)
        parts.append(f"⚠ worsens {len(self.worsens)}" * bool(self.worsens))
        return ", ".join(filter(None, parts))


def worst_outcomes_first(outcomes: Iterable[EventOutcome]) -> list[EventOutcome]:
    return sorted(outcomes, key=lambda each: (each.level_after.rank, -(each.pc_after or 0.0)))


def _is_worse(outcome: EventOutcome) -> bool:
    before, after = outcome.level_before, outcome.level_after
    if before is after is Level.RED:
        return (outcome.pc_after or 0.0) > _NOTABLY * (outcome.pc_before or 0.0)
    return after is not Level.UNKNOWN and after.is_worse_than(before)


@dataclass(frozen=True, slots=True, kw_only=True)
class BurnStanding:
    """The adopted burn against the latest data on all of the satellite's events."""

    judgement: Judgement
    screened: tuple[EventOutcome, ...]  # its screening results, with their Pc as `pc_after`
    nothing_found: bool
    unneeded: bool
    alarms: tuple[tuple[str, str], ...]  # an event's id, and what has gone wrong since the adoption

    @property
    def is_screened(self) -> bool:
        return bool(self.screened) or self.nothing_found

    @property
    def warnings(self) -> list[str]:
        """Its alarms, and then its flags. In each, the worst event leads."""
        own, *others = self.judgement.outcomes
        worst = [each.event for each in worst_outcomes_first((own, *others, *self.screened))]
        alarms = sorted(self.alarms, key=lambda alarm: [*worst, alarm[0]].index(alarm[0]))
        judgement = replace(self.judgement, outcomes=(own, *worst_outcomes_first(others)))
        return [*(text for _, text in alarms), *judgement.flags]

    @property
    def screening(self) -> str:
        if not self.screened:
            return (
                "Screened clear: nothing was found." if self.nothing_found else "Not screened yet."
            )
        counts = Counter(outcome.level_after for outcome in self.screened)
        listed = ", ".join(
            f"{counts[level]} {level}"
            for level in Level
            if counts[level] or level is not Level.UNKNOWN
        )
        clear = not (counts[Level.RED] or counts[Level.UNKNOWN])
        return f"Screened clear: {listed}." if clear else f"Its screening found {listed}."

    @property
    def word(self) -> str:
        """For scripts."""
        if any(each.level_after is Level.RED for each in self.screened):
            return "screened-red"
        if self.alarms:
            return "no-longer-clears"
        if self.unneeded:
            return "no-longer-needed"
        after = self.judgement.outcomes[0].level_after
        return {Level.RED: "does-not-clear", Level.UNKNOWN: "unknown"}.get(after, "clears")
