"""What an operator should know about a result. The codes are listed in docs/caveats.md."""

from collections.abc import Iterable
from dataclasses import dataclass, replace


@dataclass(frozen=True, slots=True)
class Caveat:
    code: str  # scripts depend on it, so it never changes; the text may
    text: str
    doubt: bool = False  # the event could be at a worse level, or its Pc cannot be trusted at all
    # How high the Pc could be on this account, where that was computed; the text says so too.
    # The desk then settles `doubt` by the thresholds, in desk/policy/doubts.py.
    pc_bound: float | None = None

    def __str__(self) -> str:
        return self.text

    def about(self, subject: str) -> "Caveat":
        """The same caveat, with the name of the file or event that it concerns in front."""
        return replace(self, text=f"{subject}: {self.text}")


class HasCaveats:
    """Gives a result with `caveats` their words, and the flag that marks it as uncertain."""

    __slots__ = ()
    caveats: tuple[Caveat, ...]

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(map(str, self.caveats))

    @property
    def uncertain(self) -> bool:
        return any(caveat.doubt for caveat in self.caveats)


def distinct(*groups: Iterable[Caveat]) -> tuple[Caveat, ...]:
    """The caveats of all the groups in order, each once."""
    return tuple(dict.fromkeys(caveat for group in groups for caveat in group))
