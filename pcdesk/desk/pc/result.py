"""A Pc result with what is known of its source, and the caveats that depend on the thresholds."""

from collections.abc import Iterator
from dataclasses import dataclass

from pcdesk.desk.policy.doubts import settled
from pcdesk.desk.policy.levels import Level, Thresholds
from pcdesk.desk.policy.texts import brief_pc, pc_text
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.pc_result import Method, PcResult
from pcdesk.formats.message import Radius

_BY_THRESHOLD = ("provider-differs", "dilution", "scaled-pc-worse")


@dataclass(frozen=True, slots=True, kw_only=True)
class SourcedPc(PcResult):
    """The Pc result of one message, or of an ephemeris pair."""

    tca: float
    radius: Radius | None = None  # None if nothing was computed from states
    miss_rtn_m: tuple[float, float, float] | None = None
    originator: str = ""
    pc_reported: float | None = None  # the provider's own
    pc_scaled: float | None = None  # the greatest with each object's σ times 0.25 to 4

    @property
    def method_label(self) -> str:
        if self.worst_case:
            return "worst case"
        return "none" if self.method is None else self.method.label

    def level(self, thresholds: Thresholds) -> Level:
        return thresholds.level(self.pc, self.doubtful)

    def hides_risk(self, thresholds: Thresholds) -> bool:
        """Whether dilution matters: with better knowledge the event could be at a worse level."""
        diluted = self.diluted and not self.worst_case and self.pc is not None
        return diluted and thresholds.is_worse(self.valid_pc_max, thresholds.level(self.pc))

    def provider_differs(self, thresholds: Thresholds) -> bool:
        both = self.pc is not None and self.pc_reported is not None
        return both and thresholds.level(self.pc_reported) != thresholds.level(self.pc)

    def provider_note(self) -> str | None:
        """Why the message's own Pc is not ours, where that can be told."""
        theirs = self.pc_reported
        if not theirs or self.pc is None or _close(self.pc, theirs):
            return None
        on_square = _close(self.pc_2d_upper, theirs) and not _close(self.pc_2d, theirs)
        if self.method is not Method.PC_2D and (on_square or _close(self.pc_2d, theirs)):
            return (
                f"The message's {pc_text(theirs)} assumes a short, straight pass, which fails here."
            )
        if on_square:
            return (
                f"The message's {pc_text(theirs)} is higher because {self.originator} integrates "
                "over the square around the hard-body disc, not over the disc."
            )
        return None

    def caveats_at(self, thresholds: Thresholds) -> tuple[Caveat, ...]:
        """The caveats at these thresholds, which decide what is said and what is a doubt."""
        lasting = (caveat for caveat in self.caveats if caveat.code not in _BY_THRESHOLD)
        return settled(
            (*self._other_levels(thresholds), *lasting), self.level(thresholds), thresholds
        )

    def _other_levels(self, thresholds: Thresholds) -> Iterator[Caveat]:
        if self.pc is None:
            if self.pc_reported is not None:
                text = f"The provider's own Pc is {pc_text(self.pc_reported)}."
                yield Caveat("provider-differs", text, pc_bound=self.pc_reported)
            return
        ours, theirs = thresholds.level(self.pc), thresholds.level(self.pc_reported)
        if self.provider_differs(thresholds):
            text = (
                f"The provider's own Pc, {brief_pc(self.pc_reported)}, is {theirs}; "
                f"ours, {brief_pc(self.pc)}, is {ours}."
            )
            yield Caveat("provider-differs", text, pc_bound=self.pc_reported)
        reached = ours
        if self.hides_risk(thresholds):
            text = (
                "Dilution: Pc is low only because the orbits are poorly known. With a smaller "
                f"covariance it could reach {pc_text(self.valid_pc_max)}."
            )
            yield Caveat("dilution", text, pc_bound=self.valid_pc_max)
            reached = thresholds.level(self.valid_pc_max)
        if thresholds.is_worse(self.pc_scaled, reached):
            text = (
                "The level rests on the size of the covariances. With each σ times 0.25 to 4, "
                f"the scaled Pc reaches {pc_text(self.pc_scaled)}."
            )
            yield Caveat("scaled-pc-worse", text, pc_bound=self.pc_scaled)

    def cautions(self, thresholds: Thresholds) -> tuple[str, ...]:
        """The words of `caveats_at`, for scripts written against pcdesk 1.0."""
        return tuple(caveat.text for caveat in self.caveats_at(thresholds))


def _close(ours: float | None, theirs: float) -> bool:
    return ours is not None and abs(ours - theirs) <= 0.02 * theirs
