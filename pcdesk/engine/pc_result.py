"""The Pc of one conjunction, and the methods that give one. Importing this compiles nothing."""

from dataclasses import dataclass, field
from enum import StrEnum

from pcdesk.engine.caveat import Caveat, HasCaveats
from pcdesk.engine.errors import require
from pcdesk.engine.impact_plane import ImpactPlane


class Method(StrEnum):
    PC_2D = "2d"
    NC_2D = "2d-nc"
    NC_3D = "3d"
    EPH_PC = "eph-pc"
    PROVIDER = "provider"  # the message has no states, so its own Pc is passed on

    @property
    def label(self) -> str:
        labels = {"2d": "2D Pc", "2d-nc": "2D-Nc", "3d": "3D-Nc", "eph-pc": "Eph-Pc"}
        return labels.get(self.value, self.value)


# These work on a conjunction, from the cheapest up. Kernels name one by its index here.
CONJUNCTION_METHODS = (Method.PC_2D, Method.NC_2D, Method.NC_3D)
METHOD_CHOICES = ("auto", *(method.value for method in CONJUNCTION_METHODS), "all")


def check_method(name: str) -> None:
    require(name in METHOD_CHOICES, f"method is one of {', '.join(METHOD_CHOICES)}, not {name!r}")


@dataclass(frozen=True, slots=True, kw_only=True)
class PcResult(HasCaveats):
    pc: float | None  # the value to act on; None if not computed, and a caveat says why
    method: Method | None = None
    relative_error: float | None = None  # of the method, given the states and covariances
    doubtful: bool = False  # `pc` cannot be trusted, so a low value is not green
    caveats: tuple[Caveat, ...] = ()
    reasons: tuple[str, ...] = ()  # the words of the caveats that rule out a cheaper method
    # The next three are None only for a provider's bare Pc, which comes without states.
    miss_distance_m: float | None = None
    relative_speed_mps: float | None = None
    # The plane has the covariances that were used: repaired, or with the worst case added.
    plane: ImpactPlane | None = field(default=None, compare=False, repr=False)
    pc_2d: float | None = None
    pc_2d_lower: float | None = None  # over the square inside the disc
    pc_2d_upper: float | None = None  # over the square around it, which is the Pc that CSpOC prints
    pc_2d_valid: bool | None = None  # None if the assumptions were not tested
    nc_2d: float | None = None  # expected numbers of collisions, which may exceed 1
    nc_2d_valid: bool | None = None
    nc_3d: float | None = None
    nc_3d_valid: bool | None = None
    pc_shared_drag: float | None = None  # `pc` corrected for shared drag error, if asked for
    pc_max: float | None = None  # the greatest 2D Pc over a factor on σ
    max_scale: float | None = None  # that factor; 0 when the miss lies inside the disc
    valid_pc_max: float | None = None  # the same on the valid plane; None where no plane is valid
    diluted: bool = False  # σ is past that peak, so better knowledge could raise the Pc
    worst_case: bool = False  # one covariance is unknown, and `pc` is the most it could give
    repaired: bool = False  # a position covariance was not positive semi-definite
