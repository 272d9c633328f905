import os
import sys

import pytest

from mht_cli.output.files import write_file


@pytest.mark.skipif(sys.platform == "win32" or os.geteuid() != 0, reason="only root can give a file away")
def test_a_replaced_file_keeps_its_owner_group_and_mode(tmp_path):
    (path := tmp_path / "result.csv").write_text("old")
    os.chown(path, 1234, 5678)
    path.chmod(0o2640)
    write_file(path, [b"new"])
    status = path.stat()
    assert (path.read_text(), status.st_uid, status.st_gid, status.st_mode & 0o7777) == ("new", 1234, 5678, 0o2640)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no owners of this kind")
def test_a_file_is_replaced_even_where_its_owner_cannot_be_kept(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError

    (path := tmp_path / "result.csv").write_text("old")
    monkeypatch.setattr(os, "chown", refuse)
    write_file(path, [b"new"])
    assert path.read_text() == "new"
