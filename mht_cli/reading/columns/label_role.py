"""What a column of categories is for."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class LabelRole:
    name: str
    flag: str
    limit: int
    of_respondents: bool
    """Whether only respondents need a value."""
    known: Sequence[str] | None = None
    may_be_blank: bool = False
    """Whether a row stays when it has no value."""
