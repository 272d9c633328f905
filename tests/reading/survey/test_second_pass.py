import numpy as np
import pandas as pd
import pyreadstat
import pytest

from mht_cli.errors import InputError
from mht_cli.reading.files.text import blocks
from mht_cli.reading.survey.columns import Columns
from mht_cli.reading.survey.second_pass import stream_rows
from mht_cli.reading.survey.tally import read_survey
from tests.reading.helpers import ATTEMPTS, labels, opened


def streamed(content, **settings):
    columns = Columns(**ATTEMPTS | settings)
    with opened(content) as source:
        reading = read_survey(source, columns)
        stream = stream_rows(source, columns, reading)
        return reading.tally, stream, list(stream)


def cells(batches):
    return [row for batch in batches for row in zip(*(column.to_pylist() for column in batch.columns), strict=True)]


@pytest.mark.parametrize("block_bytes", [10, 4096])
@pytest.mark.parametrize("rows_as_psus", [False, True])
def test_every_row_comes_back_intact_with_its_entry(monkeypatch, block_bytes, rows_as_psus):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", block_bytes)
    text = 'id;class;attempts;n;w\n007; B;2;1;1,5\n"x;\ny";a;1;2;2\n3;;1;1;1\n4;a;1;0;1\n5;b;2;3;0,5\n'
    tally, stream, batches = streamed(text, count="n", weight="w", missing="drop", rows_as_psus=rows_as_psus)
    assert (stream.header, stream.delimiter, stream.decimal) == (("id", "class", "attempts", "n", "w"), ";", ",")
    assert cells(batches) == [
        ("007", " B", "2", "1", "1,5"),
        ("x;\ny", "a", "1", "2", "2"),
        ("3", "", "1", "1", "1"),
        ("4", "a", "1", "0", "1"),
        ("5", "b", "2", "3", "0,5"),
    ]
    entry, weight, count = (
        np.concatenate([getattr(b, name) for b in batches]) for name in ("entry", "weight", "count")
    )
    assert [labels(tally.classes)[at] if at >= 0 else None for at in entry] == ["b", "a", None, None, "b"]
    kept = entry >= 0
    assert (weight[kept].tolist(), count.tolist()) == ([1.5, 2, 0.5], [1, 2, 1, 0, 3])
    assert np.bincount(entry[kept], count[kept]).tolist() == tally.units.tolist()


def test_only_columns_read_as_categories_take_their_value_labels(tmp_path):
    path = tmp_path / "survey.sav"
    frame = pd.DataFrame({"id": [12345678901.0], "class": [1], "attempts": [2], "sex": [1]})
    pyreadstat.write_sav(frame, path, variable_value_labels={"class": {1: "Owns"}, "sex": {1: "Male"}})
    assert cells(streamed(path)[2]) == [("12345678901", "Owns", "2", "1")]


def test_a_file_that_changes_between_the_passes_is_refused(tmp_path):
    path, columns = tmp_path / "survey.csv", Columns(**ATTEMPTS)
    path.write_text("class,attempts\na,1\n")
    with opened(path) as source:
        reading = read_survey(source, columns)
        path.write_text("class,attempts\na,1\na,1\n")
        with pytest.raises(InputError, match="changed while"):
            list(stream_rows(source, columns, reading))
