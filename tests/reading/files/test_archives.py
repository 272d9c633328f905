import bz2
import gzip
import io
import lzma
import tarfile

import pytest

from mht_cli.reading.files import limits
from tests.reading.files.samples import FIXTURES, WORKED, statistical, zipped
from tests.reading.helpers import counts, read, refusal

TEXT = "class,attempts\na,1\nb,2\n"
EXPECTED = {("a", 1): 1, ("b", 2): 1}
PACKERS = [gzip.compress, bz2.compress, lzma.compress, lambda data: zipped({"data": data})]


@pytest.mark.parametrize(
    "others",
    [{}, {"__MACOSX/._survey.csv": "x", ".DS_Store": "x", "folder/": ""}, {"README.txt": "x", "codebook.pdf": "x"}],
)
def test_the_one_table_in_a_zip_archive_is_read(others):
    assert counts(read(zipped({"folder/survey.csv": TEXT} | others))) == EXPECTED


def test_any_format_may_be_in_an_archive(tmp_path):
    sav = statistical(tmp_path, "sav", {"class": ["a", "b"], "attempts": [1, 2]}).read_bytes()
    assert counts(read(zipped({"survey.sav": sav}))) == EXPECTED
    assert counts(read(zipped({"book.xlsx": (FIXTURES / "merged_class.xlsx").read_bytes()}), count="n")) == WORKED
    assert counts(read(zipped({"survey.csv.gz": gzip.compress(TEXT.encode())}))) == EXPECTED
    assert counts(read(gzip.compress(gzip.compress(TEXT.encode())))) == EXPECTED


def test_an_archive_that_cannot_be_used_is_refused_with_the_cause():
    assert "'a.csv', 'b.csv'" in refusal(zipped({"a.csv": TEXT, "b.csv": TEXT}))
    assert "no file" in refusal(zipped({}))
    assert "cut off" in refusal(zipped({"a.csv": TEXT})[:-30])
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.csv"))
    assert "a tar archive" in refusal(data.getvalue())


@pytest.mark.parametrize("pack", PACKERS)
@pytest.mark.parametrize("start", [b"$FL2", b"class,attempts\n", b"<html>", b"PAR1\x15"])
def test_unpacking_has_a_limit(monkeypatch, pack, start):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10**6)
    assert "unpacks to more than 1 MB" in refusal(pack(start + b"\n" * 1_500_000))


def test_the_limit_holds_for_the_parts_of_a_workbook(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10**6)
    assert "unpacks to more than 1 MB" in refusal(zipped({"xl/workbook.xml": " " * 1_500_000}))
