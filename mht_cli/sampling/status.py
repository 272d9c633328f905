"""How a case ended."""

from enum import IntEnum


class Status(IntEnum):
    """Users write a status as its name in lower case."""

    INTERVIEW = 0
    PARTIAL = 1
    REFUSAL = 2
    NONCONTACT = 3
    OTHER = 4
    INELIGIBLE = 5
    UNKNOWN = 6

    @property
    def word(self) -> str:
        return self.name.lower()
