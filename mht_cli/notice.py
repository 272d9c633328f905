"""A warning that travels with a result."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Notice:
    """`code` is stable, for scripts; `message` says what it means for the estimate and what to do."""

    code: str
    message: str
