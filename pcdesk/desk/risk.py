"""What one message says about the risk, and the cautions that depend on the thresholds."""

from dataclasses import dataclass

from pcdesk.desk.levels import Level, Thresholds
from pcdesk.desk.words import pc_text
from pcdesk.engine.pc_result import Method
from pcdesk.formats.message import Radius

PROVIDER = "provider"
EPH_PC = "eph-pc"
_METHOD_LABELS = {method.value: method.label for method in Method} | {EPH_PC: "Eph-Pc"}


@dataclass(frozen=True, slots=True, kw_only=True)
class Risk:
    tca: float
    pc: float | None  # the one to act on; None if not computed, and a warning says why
    method: str | None  # "2d", "2d-nc", "3d", EPH_PC, or PROVIDER for a value we only pass on
    radius: Radius | None  # None for a provider's value
    miss_distance_m: float | None
    relative_speed_mps: float | None
    miss_rtn_m: tuple[float, float, float] | None = None
    originator: str = ""
    pc_reported: float | None = None
    pc_2d: float | None = None
    pc_2d_lower: float | None = None
    pc_2d_upper: float | None = None
    pc_2d_valid: bool | None = None  # None if it could not be checked
    nc_2d: float | None = None
    nc_2d_valid: bool | None = None
    nc_3d: float | None = None
    pc_shared_drag: float | None = None
    pc_max: float | None = None  # over the scale of the covariance
    diluted: bool = False
    worst_case: bool = False  # one covariance is missing, and pc is the greatest it allows
    doubtful: bool = False
    reasons: tuple[str, ...] = ()  # which assumptions of the cheaper methods failed
    warnings: tuple[str, ...] = ()

    @property
    def method_label(self) -> str:
        if self.worst_case:
            return "worst case"
        return _METHOD_LABELS.get(self.method or "", self.method or "none")

    def level(self, thresholds: Thresholds) -> Level:
        return thresholds.level(self.pc, self.doubtful)

    def hides_risk(self, thresholds: Thresholds) -> bool:
        """Dilution that matters: with better knowledge the event could be at a worse level."""
        return (
            self.diluted
            and not self.worst_case
            and self.pc is not None
            and thresholds.level(self.pc_max).rank < thresholds.level(self.pc).rank
        )

    def provider_differs(self, thresholds: Thresholds) -> bool:
        return (
            self.pc is not None
            and self.pc_reported is not None
            and thresholds.level(self.pc_reported) != thresholds.level(self.pc)
        )

    def provider_note(self) -> str | None:
        """Why the message's own Pc is not ours, where that can be told."""
        theirs = self.pc_reported
        if not theirs or self.pc is None or _close(self.pc, theirs):
            return None
        on_square = _close(self.pc_2d_upper, theirs) and not _close(self.pc_2d, theirs)
        if self.method != "2d" and (on_square or _close(self.pc_2d, theirs)):
            return (
                f"The message's {pc_text(theirs)} assumes a short, straight pass, which fails here."
            )
        if on_square:
            return (
                f"The message's {pc_text(theirs)} is higher because {self.originator} integrates "
                "over the square around the hard-body disc, not over the disc."
            )
        return None

    def cautions(self, thresholds: Thresholds) -> tuple[str, ...]:
        """All warnings, with those that depend on the thresholds first."""
        found = []
        if self.provider_differs(thresholds):
            found.append(
                f"The provider's own Pc, {pc_text(self.pc_reported)}, is "
                f"{thresholds.level(self.pc_reported)}; ours, {pc_text(self.pc)}, is "
                f"{thresholds.level(self.pc)}."
            )
        if self.hides_risk(thresholds):
            found.append(
                "Dilution: Pc is low only because the orbits are poorly known. With a smaller "
                f"covariance it could reach {pc_text(self.pc_max)}."
            )
        return (*found, *self.warnings)


def _close(ours: float | None, theirs: float) -> bool:
    return ours is not None and abs(ours - theirs) <= 0.02 * theirs
