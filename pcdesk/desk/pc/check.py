"""The outcome of one check of a message's data. Importing this compiles nothing."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Check:
    name: str
    value: str
    limit: str
    passed: bool | None  # None if the message does not say

    @property
    def words(self) -> str:
        """Its name as it reads inside a sentence."""
        return self.name[0].lower() + self.name[1:]
