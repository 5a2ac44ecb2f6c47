"""What a collision would do. It is shown beside the Pc, and no level or action depends on it."""

from collections.abc import Sequence
from dataclasses import dataclass

from pcdesk.desk.pc.object_mass import (
    Mass,
    MassFacts,
    estimated_mass,
    known_mass,
    mass_facts,
    rough_text,
)
from pcdesk.desk.policy.conditions import GivenMasses
from pcdesk.desk.policy.settings import Settings
from pcdesk.desk.policy.texts import number_text
from pcdesk.engine.caveat import Caveat, HasCaveats
from pcdesk.engine.consequence.breakup import LEAST_FRAGMENT_M, breakup
from pcdesk.formats.message import Message

_RANGE = 0.05, 0.95
_ORIGINS = {"given": "as given", "setting": "as set", "file": "as its file states"}


@dataclass(frozen=True, slots=True, kw_only=True)
class Consequence(HasCaveats):
    mass_kg: float
    mass_source: str
    secondary_mass_kg: float  # the median
    secondary_mass_range_kg: tuple[float, float] | None  # 5% to 95%, if it is estimated
    secondary_mass_source: str
    catastrophic_share: float
    fragments: float  # the mean number, given a collision
    caveats: tuple[Caveat, ...]

    @property
    def brief(self) -> str:
        share, count = self.catastrophic_share, round(self.fragments)
        if self.secondary_mass_range_kg is None:
            kind = "catastrophic" if share else "not catastrophic"
        else:
            percent = "under 1%" if share < 0.01 else "over 99%" if share > 0.99 else f"{share:.0%}"
            kind = f"{percent} likely to be catastrophic"
        if count < 2:
            return f"{kind}, with {'about one fragment' if count else 'no fragment'}"
        return f"{kind}, with about {rough_text(count)} fragments"

    @property
    def text(self) -> str:
        source, likely = self.secondary_mass_source, self.secondary_mass_range_kg
        if likely is None:
            other = f"{number_text(self.secondary_mass_kg)} kg {_ORIGINS[source]}"
        else:
            low, median, high = map(rough_text, (likely[0], self.secondary_mass_kg, likely[1]))
            other = f"an estimated {median} kg ({low} to {high} kg)"
        caution = " It could still end the mission." * (self.catastrophic_share < 0.5)
        return (
            f"A collision would be {self.brief} over {LEAST_FRAGMENT_M * 100:g} cm.{caution} "
            f"The satellite has {number_text(self.mass_kg)} kg {_ORIGINS[self.mass_source]}, "
            f"and the other object {other}."
        )

    @property
    def basis(self) -> str:
        """The caveats in one sentence, for a page that has no room for them."""
        if self.secondary_mass_range_kg is None:
            return ""
        model = self.secondary_mass_source
        return f"That estimate rests on one radar cross-section ({model}), and is unconfirmed."


@dataclass(frozen=True, slots=True)
class Collision:
    """The two objects, with the satellite first, and the speed at which they would meet."""

    designators: Sequence[str]
    facts: Sequence[MassFacts]
    speed_mps: float | None
    settings: Settings
    given: GivenMasses

    def known(self, side: int) -> Mass | None:
        set_kg = self.settings.of(self.designators[side]).mass_kg
        return known_mass(self.given[side], set_kg, self.facts[side])

    def consequence(self) -> Consequence | None:
        """The satellite's mass is never estimated: it is the operator's to give."""
        if self.speed_mps is None or (own := self.known(0)) is None:
            return None
        if (other := self.known(1) or estimated_mass(self.facts[1].radar)) is None:
            return None
        mass_kg, (low, high) = own.quantile_kg(0.5), map(other.quantile_kg, _RANGE)
        catastrophic, fragments = breakup(mass_kg, other.values_kg, self.speed_mps)
        return Consequence(
            mass_kg=mass_kg,
            mass_source=own.source,
            secondary_mass_kg=other.quantile_kg(0.5),
            secondary_mass_range_kg=(low, high) if len(other.values_kg) > 1 else None,
            secondary_mass_source=other.source,
            catastrophic_share=float(catastrophic.mean()),
            fragments=float(fragments.mean()),
            caveats=other.caveats,
        )

    def why_unknown(self) -> str:
        """For a collision that has no consequence."""
        if self.speed_mps is None:
            return "there is no relative speed"
        if self.known(0) is None:
            return "the satellite's mass is not known"
        return "the other object's mass is not known, and its files do not allow an estimate"

    def unanswered(self) -> tuple[Caveat, ...]:
        """What to tell a caller who gave a mass, and gets no consequence."""
        text = f"No consequence is given, because {self.why_unknown()}."
        return (Caveat("consequence-unknown", text),) if any(self.given) else ()


def message_collision(
    message: Message, speed_mps: float | None, settings: Settings, given: GivenMasses
) -> Collision:
    designators = message.primary.designator, message.secondary.designator
    facts = [mass_facts([message], [each]) for each in (message.primary, message.secondary)]
    return Collision(designators, facts, speed_mps, settings, given)
