"""Which forces act, and how they act on one object. Importing this does not load numba."""

import math
from dataclasses import dataclass

from pcdesk.engine.caveat import Caveat
from pcdesk.engine.errors import UnusableValue

MAX_DEGREE = 70


@dataclass(frozen=True, slots=True, kw_only=True)
class ForceModel:
    degree: int = 20
    order: int = 20
    sun: bool = True
    moon: bool = True
    drag: bool = True
    radiation_pressure: bool = True
    f107_sfu: float = 150.0
    f107_mean_sfu: float = 150.0
    ap: float = 15.0

    def __post_init__(self) -> None:
        if not (isinstance(self.degree, int) and isinstance(self.order, int)):
            raise UnusableValue("the gravity degree and order must be whole numbers")
        for name, value, low, high in (
            ("the gravity degree", self.degree, 0, MAX_DEGREE),
            ("the gravity order", self.order, 0, self.degree),
            ("F10.7", self.f107_sfu, 60, 400),
            ("the mean F10.7", self.f107_mean_sfu, 60, 300),
            ("Ap", self.ap, 0, 300),  # above this, NRLMSISE-00 gives negative densities
        ):
            if not low <= value <= high:
                raise UnusableValue(f"{name} must be from {low} to {high}, not {value}")


@dataclass(frozen=True, slots=True, kw_only=True)
class AreaToMass:
    """The ratios of one object, which is taken as a sphere. A ratio that is unknown is None."""

    drag_m2_kg: float | None = None  # Cd·A/m
    radiation_m2_kg: float | None = None  # Cr·A/m

    def __post_init__(self) -> None:
        # Negative values pass: orbit determination fits them to objects under thrust.
        for value in (self.drag_m2_kg, self.radiation_m2_kg):
            if value is not None and not math.isfinite(value):
                raise UnusableValue(f"an area-to-mass ratio must be a finite number, not {value}")

    def filled(self, model: ForceModel, name: str) -> tuple[float, float, tuple[Caveat, ...]]:
        """Cd·A/m, Cr·A/m, and a caveat for each default that the model will use."""
        drag, radiation, caveats = self.drag_m2_kg, self.radiation_m2_kg, []
        if drag is None:
            drag = 0.022
            if model.drag:
                text = f"The {name} has no Cd·A/m: drag assumes {drag} m²/kg."
                caveats.append(Caveat("area-to-mass-assumed", text))
        if radiation is None:
            radiation = 0.013
            if model.radiation_pressure:
                text = f"The {name} has no Cr·A/m: radiation pressure assumes {radiation} m²/kg."
                caveats.append(Caveat("area-to-mass-assumed", text))
        return float(drag), float(radiation), tuple(caveats)


UNKNOWN_AREA = AreaToMass()
