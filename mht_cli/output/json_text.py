"""Results as strict JSON."""

import json
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any

import msgspec
import numpy as np

from mht_cli.version import SCHEMA_VERSION, __version__


def plain(value: Any) -> Any:
    """Dataclasses as dicts, and tuples as lists. Python reserves the word class, so its field is named `label`."""
    if isinstance(value, float | int | str | None):
        return value
    if isinstance(value, np.generic):
        return value.item()
    if is_dataclass(value):
        return {"class" if f.name == "label" else f.name: plain(getattr(value, f.name)) for f in fields(value)}
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    return [plain(item) for item in value]


def envelope(command: str, body: Mapping[str, Any]) -> dict[str, Any]:
    return {"schema_version": SCHEMA_VERSION, "command": command, **body, "version": __version__}


def json_bytes(document: Mapping[str, Any]) -> bytes:
    """In ASCII, so that it reads the same under any locale and holds no terminal escape."""
    try:
        # Asked to indent, json itself is several times slower.
        return msgspec.json.format(json.dumps(document, allow_nan=False).encode(), indent=2) + b"\n"
    except msgspec.DecodeError:
        # A file name that is not Unicode holds lone surrogates, which msgspec refuses.
        return (json.dumps(document, indent=2) + "\n").encode()
