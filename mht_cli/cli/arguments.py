"""From parsed options to the arguments of the API."""

import sys
from typing import Any

from mht_cli.cli.messages import is_terminal
from mht_cli.errors import UsageError


def input_of(file: str | None) -> str:
    if file is None and is_terminal(sys.stdin):
        raise UsageError("no file is given.", "name a file, or pipe one in.")
    return "-" if file is None else file


def keywords(options: dict[str, Any]) -> dict[str, Any]:
    """The options that were given."""
    given = {name: value for name, value in options.items() if value is not None}
    if given.get("na_values"):
        given["na_values"] = ",".join(given["na_values"])
    return given


def take_level(options: dict[str, Any]) -> float | None:
    """Remove --level and --no-interval from the options, and say what they come to."""
    level, no_interval = options.pop("level"), options.pop("no_interval")
    if no_interval and level is not None:
        raise UsageError("--level cannot apply with --no-interval.", "drop one of them.")
    return None if no_interval else 0.95 if level is None else level
