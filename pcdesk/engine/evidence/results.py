"""What goes into the evidence methods and what comes out. This loads without numba."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat, HasCaveats
from pcdesk.engine.conjunction import Conjunction


@dataclass(frozen=True, slots=True, eq=False)
class EventMessage:
    """One message of an event. All of an event's messages have their objects in one order."""

    time_to_tca_s: float  # from the creation of the message
    conjunction: Conjunction
    orbit_key: str  # equal in two messages whose fit statistics show no new orbit determination


class Basis(StrEnum):
    """What the focal elements are made of."""

    STRAIGHT_PLANE = "straight plane"
    EFFECTIVE_PLANE = "effective plane"  # for the messages whose uncertainty bends
    OWN_PCS = "own Pcs"  # a message has no valid plane


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Evidence(HasCaveats):
    """The focal elements that hold a message. Equal ones are listed once, their masses summed."""

    least: Array  # the least Pc in each element
    greatest: Array
    mass: Array
    element_count: int  # (cuts + 1)⁵, the empty ones included
    # Each message has a weight, in the order given. A repeat or an unusable message weighs 0.
    weights: Array
    message_greatest: Array  # the greatest Pc in the elements that hold the message
    sample_count: int  # without repeats
    provisional: bool  # there are too few messages for close curves to mean agreement
    own_pc_range: tuple[float, float] | None = None  # of the messages' own valid Pcs
    basis: Basis = Basis.STRAIGHT_PLANE
    caveats: tuple[Caveat, ...] = ()

    def belief(self, pc: Array | float) -> Array:
        """Bel(Pc ≥ pc), Eq. 2a: the mass of the elements that lie wholly at or above `pc`."""
        return self._mass_reaching(self.least, pc)

    def plausibility(self, pc: Array | float) -> Array:
        """Pl(Pc ≥ pc), Eq. 2b: the mass of the elements that reach `pc`."""
        return self._mass_reaching(self.greatest, pc)

    def area(self, pc_floor: float) -> float:
        """The area between the curves in decades of Pc, Eq. 3."""
        ratios = np.maximum(self.greatest, pc_floor) / np.maximum(self.least, pc_floor)
        return float(self.mass @ np.log10(ratios))

    def _mass_reaching(self, values: Array, pc: Array | float) -> Array:
        # Counting whole shares keeps Bel ≤ Pl ≤ 1 free of rounding.
        shares = np.rint(self.mass * (2.0**40))
        if np.ndim(pc) == 0:
            return shares @ (values >= pc) / shares.sum()
        order = np.argsort(values)
        above = np.append(np.cumsum(shares[order][::-1])[::-1], 0.0)
        return above[np.searchsorted(values[order], pc)] / above[0]


@dataclass(frozen=True, slots=True, kw_only=True)
class ScaledPc(HasCaveats):
    pc: float
    kp: float  # the factors on the primary's and the secondary's σ that give it
    ks: float
    caveats: tuple[Caveat, ...] = ()
