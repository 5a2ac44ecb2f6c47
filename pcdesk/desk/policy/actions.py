"""What an operator may be told to do about an event, and the remedies that go with it."""

from enum import StrEnum


class Action(StrEnum):
    COORDINATE = "coordinate"
    MANOEUVRE = "manoeuvre"
    PREPARE = "prepare"
    REVIEW = "review"
    MONITOR = "monitor"
    NONE = "none"

    @property
    def tier(self) -> int:
        """0 is the most urgent. Within a tier, events rank by their deadlines."""
        return _TIERS.get(self, 0)

    def is_graver_than(self, other: "Action") -> bool:
        return _GRAVITY.get(self, 4) > _GRAVITY.get(other, 4)

    @property
    def is_red(self) -> bool:
        return self in (Action.COORDINATE, Action.MANOEUVRE, Action.PREPARE)

    @property
    def needs_decision(self) -> bool:
        return self not in (Action.MONITOR, Action.NONE)

    @property
    def label(self) -> str:
        return "No action" if self is Action.NONE else self.value.capitalize()

    @property
    def symbol(self) -> str:
        """The shapes tell the actions apart where colour cannot, as on paper."""
        return _SYMBOLS[self]


_TIERS = {Action.PREPARE: 1, Action.MONITOR: 2, Action.NONE: 3}
_GRAVITY = {Action.NONE: 0, Action.MONITOR: 1, Action.REVIEW: 2, Action.PREPARE: 3}
_SYMBOLS = dict(zip(Action, "▼▲△◆■●", strict=True))


class Remedy(StrEnum):
    """Something that the window can do about an action or a doubt. The value labels its button."""

    PLAN_BURN = "Plan a burn"
    CLEAR_EVERY_MESSAGE = "Plan a burn that clears every message"
    ASK_OTHER_OPERATOR = "Copy a note to its operator"
    AGREE = "Log who moves"
    SEND_BURN = "Export for screening"
    MARK_SENT = "Mark the burn as sent"
    NOTHING_FOUND = "The screening found nothing"
    APPROVE_BURN = "Approve the burn"
    CONFIRM_BURN = "Mark the burn as executed"
    CANCEL_BURN = "Cancel the burn"
    ENTER_RADIUS = "Enter the radius"
    SAMPLE = "Verify by sampling"
    LEAVE_OUT = "Leave out the messages before the jump"
    CHOOSE_SERIES = "Choose a series"
    REQUEST_MESSAGE = "Copy a request for the full message"
    REQUEST_TRACKING = "Copy a request for more tracking"
    REQUEST_EPHEMERIS = "Copy a request for an ephemeris"
    COMPARE = "Compare ephemerides"
    OPEN_FILES = "Open the files again"
    LOG = "Log a decision"
