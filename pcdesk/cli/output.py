"""Results to standard output; progress, warnings and errors to standard error."""

import errno
import io
import os
import re
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from pcdesk.desk.pc.consequence import Collision
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.progress import Progress
from pcdesk.store.problems import FileProblem

# A name in a file must not be able to steer the terminal.
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_NUMBER = re.compile(r"\d[\d,.]*(?:e-?\d+)?")
NOTHING_FOUND = "warning: there are no messages under these paths"


class WrongCall(Exception):
    """The arguments do not go together."""


def set_encodings() -> None:
    """A file or a pipe gets UTF-8, since Windows' code page lacks most of the table's marks.

    A character that cannot be shown is written as its code, because "?" means unknown.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            chosen = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=None if chosen else "utf-8", errors="backslashreplace")


def say(text: str = "") -> None:
    with _noticing_a_closed_pipe():
        print(_CONTROL.sub(" ", text))


def flush() -> None:
    with _noticing_a_closed_pipe():
        print(end="", flush=True)


@contextmanager
def _noticing_a_closed_pipe() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno == errno.EINVAL:  # as Windows reports it
            raise BrokenPipeError from error
        raise


def tell(text: str) -> None:
    if sys.stderr is not None:
        print(_wipe() + _CONTROL.sub(" ", text), file=sys.stderr)


def warn(subject: str, caveats: Iterable[Caveat]) -> None:
    for caveat in caveats:
        tell(f"warning: {subject}: {caveat.text}")


def warn_once(subjects: Iterable[tuple[str, Iterable[Caveat]]]) -> None:
    """A warning that many subjects share is printed for the first, with the count of the rest.

    Doubts are the same only in the same words. Notes may also differ in their numbers.
    """
    alike: dict[tuple[str, str], tuple[str, dict[str, None]]] = {}
    for subject, caveats in subjects:
        for caveat in caveats:
            words = caveat.text if caveat.doubt else _NUMBER.sub("", caveat.text)
            alike.setdefault((caveat.code, words), (caveat.text, {}))[1][subject] = None
    for text, (first, *others) in alike.values():
        more = f" (and {len(others):,} more like it)" if others else ""
        tell(f"warning: {first}{more}: {text}")


class Weighed(NamedTuple):
    """The consequence of one subject's collision in words, which are empty if it is unknown."""

    subject: str
    text: str
    caveats: tuple[Caveat, ...]  # where a mass was given in vain, these say why


def weighed(subject: str, collision: Collision) -> Weighed:
    if (known := collision.consequence()) is None:
        return Weighed(subject, "", tuple(collision.unanswered()))
    return Weighed(subject, known.text, known.caveats)


def print_consequences(consequences: Sequence[Weighed], as_json: bool) -> None:
    warn_once((each.subject, each.caveats) for each in consequences)
    rows = [(each.subject, each.text) for each in consequences if each.text]
    if rows and not as_json:
        say()
        print_table(("", "Consequence"), rows)


def warn_of_damaged_decisions(pairs: Iterable[str]) -> None:
    for pair in pairs:
        tell(f"warning: a log entry on {pair.replace('|', ' × ')} is damaged, and cannot be shown")


def failure_record(problem: FileProblem) -> dict[str, object]:
    """The JSON object of a file that could not be read."""
    return {"file": problem.file, "line": problem.line, "error": str(problem)}


def tell_problems(problems: Iterable[FileProblem]) -> int:
    """Prints the problems, and returns the exit status that they call for."""
    status = 0
    for problem in problems:
        tell(f"{'skipped' if problem.skipped else 'error'}: {problem}")
        status = status or int(not problem.skipped)
    return status


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    lines = [[str(cell).replace("\n", "; ") for cell in row] for row in (header, *rows) if row]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        say("  ".join(map(str.ljust, line, widths)).rstrip().replace("\u00a0", " "))


@contextmanager
def checking_arguments() -> Iterator[None]:
    """A value that is refused inside this block came from the command line."""
    try:
        yield
    except UnusableValue as error:
        raise WrongCall(str(error)) from None


@contextmanager
def progress_line() -> Iterator[Progress]:
    """One line that rewrites itself on a terminal. The first compilation is told anywhere."""
    from pcdesk.engine.kernel import on_compile  # the window's start goes without numba

    shown_at, compiling = 0.0, False

    def show(text: str, count_done: int, total: int) -> None:
        nonlocal shown_at
        if _wipe() and time.monotonic() - shown_at > 0.1:
            shown_at = time.monotonic()
            count = f" {count_done:,} / {total:,}" if total else ""
            print(f"{_wipe()}{text}{count}", end="", file=sys.stderr, flush=True)

    def announce() -> None:
        nonlocal compiling
        if not compiling:
            compiling = True
            tell("Compiling the engine for this computer; this happens once.")

    stop_listening = on_compile(announce)
    try:
        yield Progress(show)
    finally:
        stop_listening()
        if _wipe():
            print(_wipe(), end="", file=sys.stderr, flush=True)


def _wipe() -> str:
    return f"\r{' ' * 60}\r" if sys.stderr is not None and sys.stderr.isatty() else ""
