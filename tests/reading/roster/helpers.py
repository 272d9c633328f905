"""Reading a small questionnaire through the options that a user gives."""

import tempfile
from pathlib import Path

from mht_cli.api.roster import open_roster


def opened(content, **options):
    """`content` is a file's text, or else a path or a data frame. A text for margins or outcomes is a file's too."""
    with tempfile.TemporaryDirectory() as folder:
        files = {"survey": content} | {name: options.pop(name) for name in ("margins", "outcomes") if name in options}
        for name, text in files.items():
            if isinstance(text, str | bytes):
                files[name] = Path(folder) / f"{name}.csv"
                files[name].write_bytes(text.encode() if isinstance(text, str) else text)
        with open_roster(files.pop("survey"), options | files) as found:
            return found


def roster(content, **options):
    return opened(content, **options).roster


def names(variables):
    return [variable.name for variable in variables]
