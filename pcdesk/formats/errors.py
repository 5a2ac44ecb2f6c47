"""What is wrong with an input, and where."""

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


class Refusal(Exception):
    """An InputError as raised by a reader, which sees text and does not know the file."""

    def __init__(self, line: int | None, cause: str) -> None:
        super().__init__(line, cause)
        self.line = line
        self.cause = cause

    def in_file(self, file: str) -> InputError:
        return InputError(file, self.line, self.cause)


def quoted(text: str) -> str:
    """A piece of the input, short enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
