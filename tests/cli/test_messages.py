import io
import threading

import pytest

from mht_cli.cli import messages
from mht_cli.parallel.progress import stage

LONG = "Only the last is used, so pass --over-max nonresponse to count them as nonrespondents, or raise the limit."


class Screen(io.StringIO):
    def __init__(self):
        super().__init__()
        self.half_done = threading.Event()

    def isatty(self):
        return True

    def write(self, text):
        if "50%" in text:
            self.half_done.set()
        return super().write(text)


@pytest.fixture
def watch(monkeypatch):
    def start():
        monkeypatch.setattr("sys.stderr", screen := Screen())
        return screen

    monkeypatch.setenv("COLUMNS", "41")
    monkeypatch.setenv("TERM", "xterm")
    return start


def test_a_message_wraps_between_words_on_a_terminal(watch):
    screen = watch()
    messages.say("hint", LONG)
    assert max(map(len, screen.getvalue().splitlines())) <= 41
    assert screen.getvalue().split() == ["hint:", *LONG.split()]


def test_a_message_is_one_line_in_a_log(capsys):
    messages.say("hint", LONG)
    assert capsys.readouterr().err == f"hint: {LONG}\n"


def test_a_short_run_shows_no_progress(watch, monkeypatch):
    screen = watch()
    monkeypatch.setattr(messages, "PATIENCE", 600)
    with messages.progress_bar("Replicates", quiet=False), stage("", 2) as shown:
        shown.done = 1
    assert screen.getvalue() == ""


def test_a_long_run_shows_its_progress(watch, monkeypatch):
    screen = watch()
    monkeypatch.setattr(messages, "PATIENCE", 0)
    with messages.progress_bar("Replicates", quiet=False), stage("", 2) as shown:
        shown.done = 1
        assert screen.half_done.wait(30)
    assert "Replicates" in screen.getvalue()
