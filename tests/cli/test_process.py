"""What only a real process shows: pipes, signals, terminals and locales."""

import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

pty = pytest.importorskip("pty")

MHT = [sys.executable, "-m", "mht_cli"]
WORKED = ["worked.csv", "--count", "n", "--max-attempts", "4"]
pytestmark = pytest.mark.usefixtures("mht")


def on_a_terminal(*arguments):
    """Start the command with all three streams on a pseudo-terminal, and return it with that terminal."""
    terminal, device = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "LC_ALL": "C.UTF-8"}
    # A test run that was started in the background ignores Ctrl-C, and would pass that on.
    script = "import signal as s; s.signal(s.SIGINT, s.default_int_handler); from mht_cli.cli.main import main; main()"
    command = [sys.executable, "-c", script, *arguments]
    process = subprocess.Popen(command, stdin=device, stdout=device, stderr=device, env=environment)
    os.close(device)
    return process, terminal


def read_screen(terminal, until=None):
    shown = b""
    while until is None or until not in shown:
        try:
            shown += (chunk := os.read(terminal, 4096))
        except OSError:
            chunk = b""
        if not chunk:
            break
    return shown.decode(errors="replace")


def test_under_cron_a_pipe_gets_json_and_a_table_needs_no_unicode():
    bare = {"LANG": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    text = Path("worked.csv").read_text().replace("\nb,", "\nárvíztűrő,").encode()
    piped = subprocess.run([*MHT, "estimate", *WORKED[1:]], input=text, capture_output=True, env=bare, check=True)
    assert json.loads(piped.stdout)["classes"][1]["class"] == "árvíztűrő"
    assert piped.stderr == b""
    drawn = subprocess.run([*MHT, "fit", *WORKED[1:], "--format", "table"], input=text, capture_output=True, env=bare)
    assert "\\xe1rv" in drawn.stdout.decode("ascii")


def test_a_terminal_gets_a_table_with_bars():
    process, terminal = on_a_terminal("fit", *WORKED)
    assert re.search(r"1\.3316 +\|[ ▁-█]*█[ ▁-█]*\|", read_screen(terminal))
    assert process.wait() == 0


def test_a_terminal_is_not_read_as_the_file():
    process, terminal = on_a_terminal("estimate", "--max-attempts", "4")
    assert "no file is given" in read_screen(terminal)
    assert process.wait() == 2


def test_a_terminal_shows_progress_and_ctrl_c_ends_quietly():
    process, terminal = on_a_terminal("bootstrap-mse", *WORKED, "--replicates", "1000000", "-o", "out.json")
    assert "Replicates" in read_screen(terminal, until=b"Replicates")
    process.send_signal(signal.SIGINT)
    assert "Traceback" not in read_screen(terminal)
    assert process.wait() == 130
    assert not Path("out.json").exists()


def test_a_closed_pipe_ends_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*MHT, "weights", *WORKED], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_standard_output_is_reported():
    with Path("/dev/full").open("wb") as full:
        done = subprocess.run([*MHT, "estimate", *WORKED], stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1
    assert re.fullmatch("error: cannot write standard output: No space left.*\nhint: .*\n", done.stderr)


def test_a_file_on_standard_input_is_not_overwritten():
    with Path("worked.csv").open("rb") as survey:
        done = subprocess.run([*MHT, "weights", *WORKED[1:], "-o", "worked.csv"], stdin=survey, capture_output=True)
    assert b"is an input" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "unused"),
    [(["--help"], ["numpy", "rich"]), (["estimate", *WORKED, "--solver", "piqp"], ["pandas", "matplotlib"])],
)
def test_nothing_heavy_is_loaded_without_need(arguments, unused):
    blocked = dict.fromkeys([*unused, "quadprog"])
    script = f"import sys; sys.modules.update({blocked}); from mht_cli.cli.main import main; main()"
    assert subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True).stderr == b""
