"""What is needed to repeat the analysis."""

from collections.abc import Iterator, Mapping
from typing import Any

from mht_cli.output.report.text import whole
from mht_cli.version import __version__
from mht_cli.wording import quoted

_FILES = {"input": "Input", "model": "Model", "margins_input": "Margins", "outcomes_input": "Outcome codes"}
_TERMS = {"psu": "PSU", "level": "Confidence level"}
_FILE_OPTIONS = ("model", "margins", "outcomes")


def options(given: Mapping[str, Any]) -> list[tuple[str, str]]:
    """Sorted, so that the order of the flags does not change the page."""
    texts = {
        _TERMS.get(name) or name.replace("_", " ").capitalize(): _text(value)
        for name, value in given.items()
        if name not in _FILE_OPTIONS
    }
    return sorted((name, text) for name, text in texts.items() if text)


def provenance(record: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    yield "Program", f"mht {__version__}"
    for key, role in _FILES.items():
        for name, value in record.get(key, {}).items():
            term = {"name": role, "sha256": f"{role} SHA-256"}.get(name, f"{role} {name.replace('_', ' ')}")
            yield term, quoted(value) if name == "delimiter" else value
    yield "Rows read", whole(record["rows"])


def _text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(_text, value))
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None or value is False else "yes" if value is True else str(value)
