"""Writing a small file and reading it back, with the tally in a form that tests can spell out."""

import tempfile
from collections import Counter
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path

import pytest

from mht_cli.errors import InputError
from mht_cli.reading.files.options import FileOptions
from mht_cli.reading.files.source import open_source
from mht_cli.reading.survey.columns import Columns
from mht_cli.reading.survey.tally import read_survey

ATTEMPTS = {"kind": "attempts", "effort": "attempts", "max_effort": 4}


@contextmanager
def opened(content, **options):
    """`content` is a file's text or bytes, or else anything that `open_source` takes."""
    with tempfile.TemporaryDirectory() as folder:
        if isinstance(content, str | bytes):
            path = Path(folder) / "survey.csv"
            path.write_bytes(content.encode() if isinstance(content, str) else content)
            content = path
        with open_source(content, FileOptions(**options)) as source:
            yield source


def read(content, **settings):
    options = {field.name: settings.pop(field.name) for field in fields(FileOptions) if field.name in settings}
    with opened(content, **options) as source:
        return read_survey(source, Columns(**ATTEMPTS | settings))


def labels(factor):
    return [factor.levels[code] if code >= 0 else None for code in factor.codes]


def counts(reading, amount="units"):
    """By class and effort; nonrespondents are under (None, 0)."""
    tally, totals = reading.tally, Counter()
    for label, effort, value in zip(labels(tally.classes), tally.effort, getattr(tally, amount), strict=True):
        totals[label, int(effort)] += float(value)
    return dict(totals)


def codes(reading):
    return [warning.code for warning in reading.warnings]


def refusal(content, reader=read, **settings):
    """The message and the hint, a line each."""
    with pytest.raises(InputError) as caught:
        reader(content, **settings)
    assert caught.value.hint
    return f"{caught.value.message}\n{caught.value.hint}"
