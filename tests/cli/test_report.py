import hashlib
import subprocess
import sys
from pathlib import Path

import matplotlib
import pytest

import mht_cli
from mht_cli.api.report import report
from mht_cli.cli.main import run

SURVEY = "class,attempts\n" + "失業者,1\n" * 9 + "失業者,2\n" * 4


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "survey.html"
    path.write_text(SURVEY, encoding="utf-8")
    return path


def test_cron_and_a_users_matplotlib_settings_change_nothing(file, tmp_path):
    (tmp_path / "matplotlibrc").write_bytes(b"text.usetex: True\n\xff broken")
    cron = {"LANG": "C", "HOME": str(file / "home"), "MPLBACKEND": "none such"}
    cron["PYTHONPATH"] = str(Path(mht_cli.__file__).parents[1])
    arguments = [sys.executable, "-m", "mht_cli", "report", "--max-attempts", "2", "--quiet", "--strict"]
    done = subprocess.run(arguments, input=SURVEY.encode(), capture_output=True, env=cron, cwd=tmp_path)
    assert done.returncode == 5
    (warning,) = done.stderr.decode().splitlines()
    assert warning.endswith("[small_class]")

    with matplotlib.rc_context({"lines.linewidth": 9, "svg.fonttype": "path", "xtick.top": True}):
        page = report(file, max_attempts=2).html
        assert matplotlib.rcParams["lines.linewidth"] == 9
    assert hashlib.sha256(SURVEY.encode()).hexdigest() in page
    assert done.stdout.decode() == page.replace(str(file), "standard input").replace(file.name, "standard input")


def test_the_page_replaces_the_file_named(file, tmp_path):
    target = tmp_path / "report.html"
    target.write_text("old")
    assert run(["report", str(file), "--max-attempts", "2", "--title", "June", "-o", str(target)]) == 0
    assert "<title>June</title>" in target.read_text(encoding="utf-8")


@pytest.mark.parametrize(("name", "cause"), [("survey.html", "is an input"), ("report.pdf", "not a .pdf file")])
def test_a_wrong_target_is_refused(file, capsys, name, cause):
    assert run(["report", str(file), "--max-attempts", "2", "-o", str(file.with_name(name))]) == 2
    assert cause in capsys.readouterr().err
    assert file.read_text(encoding="utf-8") == SURVEY


def test_a_terminal_is_refused(file, capsys, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert run(["report", str(file), "--max-attempts", "2"]) == 2
    assert "pass -o report.html" in capsys.readouterr().err


def test_help_loads_nothing_heavy():
    code = "import sys; from mht_cli.cli.main import run; run(['report', '--help']); print(*sys.modules)"
    words = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "--title" in words
    assert not {"numpy", "matplotlib", "jinja2"} & set(words)
