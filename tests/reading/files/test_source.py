import gzip
import hashlib
import io
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd

from mht_cli.reading.files.options import FileOptions
from mht_cli.reading.files.source import open_source
from mht_cli.reading.survey.columns import Columns
from mht_cli.reading.survey.tally import read_survey
from tests.reading.helpers import ATTEMPTS, counts, opened, read, refusal

DATA = b"class;attempts\na;1\nb;2\n"
EXPECTED = {("a", 1): 1, ("b", 2): 1}


def test_standard_input_can_be_read_twice_and_is_recorded_as_it_came(monkeypatch):
    packed = gzip.compress(DATA)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(packed)))
    with open_source("-", FileOptions()) as source:
        assert [counts(read_survey(source, Columns(**ATTEMPTS))) for _ in range(2)] == [EXPECTED] * 2
    assert source.provenance() == {
        "name": "standard input",
        "sha256": hashlib.sha256(packed).hexdigest(),
        "format": "text",
        "encoding": "utf-8",
        "delimiter": ";",
        "compression": "gzip",
    }


def test_a_pipe_can_be_named_by_its_path():
    reader, writer = os.pipe()
    os.write(writer, DATA)
    os.close(writer)
    with os.fdopen(reader):
        assert counts(read(Path(f"/dev/fd/{reader}"))) == EXPECTED


def test_a_path_that_is_no_file_is_refused(tmp_path):
    assert "No such file" in refusal(tmp_path / "absent.csv")
    assert "directory" in refusal(tmp_path)


def test_a_data_frames_digest_follows_its_values():
    def digest(values):
        with opened(pd.DataFrame({"class": values, "lists": [[1], [2]]})) as source:
            return source.provenance()["sha256"]

    assert digest(["a", "b"]) == digest(["a", "b"]) != digest(["a", "c"])


def test_reading_text_does_not_load_pandas():
    script = (
        "import sys; from tests.reading.helpers import read;"
        """read('class;attempts;w\\n"a\\nb";1;1,5\\n;;\\nb;2;\\n', weight='w', missing='drop');"""
        "sys.exit('pandas' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, cwd=Path(__file__).parents[3])
