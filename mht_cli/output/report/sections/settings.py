"""What is needed to repeat the analysis."""

from collections.abc import Iterator
from typing import Any

from mht_cli.output.report.content import Content
from mht_cli.output.report.text import whole
from mht_cli.version import __version__
from mht_cli.wording import quoted

_FILES = {"input": "Input", "model": "Model", "margins_input": "Margins"}
_FILE_OPTIONS = ("model", "margins")
_COUNTS = {"rows": "Rows read", "dropped": "Dropped as incomplete", "over_max": "Over the most attempts"}


def options(content: Content) -> list[tuple[str, str]]:
    """Sorted, so that the order of the flags does not change the page."""
    given = content.record["settings"] | {"solver": sorted({group.solver for group in content.groups})}
    model = content.details[0].model
    # With a model file these are no options, but they still shape the result.
    given = {"method": model.method, "kernel": model.kernel.kind, "grid": str(model.kernel.grid)} | given
    texts = {
        name.replace("_", " ").capitalize(): _text(value) for name, value in given.items() if name not in _FILE_OPTIONS
    }
    return sorted((name, text) for name, text in texts.items() if text)


def provenance(content: Content) -> Iterator[tuple[str, str]]:
    record = content.record
    yield "Program", f"mht {__version__}"
    for key, role in _FILES.items():
        for name, value in record.get(key, {}).items():
            term = {"name": role, "sha256": f"{role} SHA-256"}.get(name, f"{role} {name.replace('_', ' ')}")
            yield term, quoted(value) if name == "delimiter" else value
    yield from ((name, whole(record[key])) for key, name in _COUNTS.items() if record[key])


def _text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(_text, value))
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None else "yes" if value is True else str(value)
