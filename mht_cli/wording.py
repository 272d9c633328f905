"""Users' text and counts as they appear in messages."""

from collections.abc import Sequence

_LONGEST_SHOWN = 60


def quoted(text: str) -> str:
    """In quotes, cut short, and with control characters spelled out."""
    return repr(text if len(text) <= _LONGEST_SHOWN else text[:_LONGEST_SHOWN] + "...")


def listed(texts: Sequence[str], most: int = 10) -> str:
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(map(quoted, texts[:most])) + rest


def counted(number: float, noun: str) -> str:
    return f"{number:,.0f} {noun}{'' if number == 1 else 's'}"
