"""What an event's messages say of its two objects: who can move, whom to call, and their mass."""

from collections.abc import Sequence
from operator import attrgetter

from pcdesk.desk.assess.results import ObjectFacts
from pcdesk.desk.events.stored_messages import objects_of
from pcdesk.desk.pc.data_quality import last_observation
from pcdesk.desk.pc.object_mass import MassFacts, mass_facts
from pcdesk.formats.message import Message, SpaceObject

_CONTACT = ("ORGANIZATION", "CONTACT_POSITION", "PHONE", "EMAIL")
_TYPES_IN_NAMES = {"DEB": "DEBRIS", "R/B": "ROCKET BODY"}
_BLANK = ("", "NONE", "N/A", "UNKNOWN")


def object_facts(messages: Sequence[Message], primary: str) -> tuple[ObjectFacts, ObjectFacts]:
    """`messages` are the last of each series. Where they differ, the newest counts."""
    newest_first = sorted(messages, key=attrgetter("created"), reverse=True)
    firsts, seconds = zip(*(objects_of(message, primary) for message in newest_first), strict=True)
    ours, theirs = (mass_facts(newest_first, each) for each in (firsts, seconds))
    # An operator's own upper stage may well have an engine left.
    return _facts(firsts, ours, ("DEBRIS",)), _facts(seconds, theirs, ("DEBRIS", "ROCKET BODY"))


def _facts(accounts: Sequence[SpaceObject], mass: MassFacts, inert: tuple[str, ...]) -> ObjectFacts:
    stated = [each.maneuverable for each in accounts if each.maneuverable is not None]
    by_type = [False for each in accounts if _type_of(each) in inert]
    return ObjectFacts(
        can_manoeuvre=next(iter(stated + by_type), None),
        contact=next(filter(None, map(_contact, accounts)), ""),
        last_tracked=max(filter(None, map(last_observation, accounts)), default=None),
        mass=mass,
    )


def _type_of(space_object: SpaceObject) -> str | None:
    """Where a message gives no type, the catalogue's name tells it."""
    words = space_object.name.replace("(", " ").split()
    by_name = next((_TYPES_IN_NAMES[word] for word in words if word in _TYPES_IN_NAMES), None)
    return space_object.object_type or by_name


def _contact(space_object: SpaceObject) -> str:
    parts = (space_object.section.values.get(f"OPERATOR_{name}", "") for name in _CONTACT)
    return ", ".join(part for part in parts if part.upper() not in _BLANK)
