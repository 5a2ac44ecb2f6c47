"""The errors that an operator is told about. Any other exception is a bug, and is logged."""


class UserFacingError(Exception):
    """Its text says what is wrong in an operator's words, and is shown as it is."""


class UnusableValue(UserFacingError, ValueError):
    """An argument, a setting or an orbit cannot be used for what was asked."""


def require(holds: bool, rule: str) -> None:
    if not holds:
        raise UnusableValue(rule)
