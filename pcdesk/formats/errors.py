"""What is wrong with an input, and where."""

from dataclasses import dataclass

from pcdesk.engine.caveat import Caveat
from pcdesk.engine.errors import UserFacingError


class InputError(UserFacingError):
    """A file, or one message in it, that cannot be used."""

    def __init__(self, file: str, line: int | None, cause: str) -> None:
        super().__init__(file, line, cause)
        self.file = file
        self.line = line
        self.cause = cause

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        return f"{place}: {self.cause}"


class Unreadable(InputError):
    """The system did not hand over the file's bytes. Another try may succeed."""


@dataclass(eq=False)
class Refusal(Exception):
    """A reader raises this in place of InputError, since it sees text but not the file's name."""

    line: int | None
    cause: str

    def in_file(self, file: str) -> InputError:
        return InputError(file, self.line, self.cause)

    def as_caveat(self) -> Caveat:
        """A fault in a field that the message can do without is only a caveat."""
        return Caveat("field-unusable", f"{self.cause}; it is not used.")


def quoted(text: str) -> str:
    """Quotes a piece of the input, shortened to fit in an error message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
