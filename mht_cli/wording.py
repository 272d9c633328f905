"""Users' text and counts as they appear in messages."""

import re
from collections.abc import Mapping, Sequence

_LONGEST_SHOWN = 60
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def quoted(text: str) -> str:
    """In quotes, cut short, and with control characters spelled out."""
    return repr(text if len(text) <= _LONGEST_SHOWN else text[:_LONGEST_SHOWN] + "...")


def listed(texts: Sequence[str], most: int = 10) -> str:
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(map(quoted, texts[:most])) + rest


def counted(number: float, noun: str) -> str:
    return f"{number:,.0f} {noun}{'' if number == 1 else 's'}"


def group_name(by: Mapping[str, str]) -> str:
    return ", ".join(f"{column} {level}" for column, level in by.items())


def printable(text: str) -> str:
    """With control characters spelled out, so that a terminal shows them and does not obey them."""
    return _CONTROLS.sub(lambda match: ascii(match[0])[1:-1], text)


def p_text(p_value: float) -> str:
    """What follows the letter p."""
    return "< 0.0001" if p_value < 1e-4 else f"= {p_value:.2g}"
