import pytest

from mht_cli.api.cases import cases


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run `cases` on texts whose rows are separated by |. Joined texts become join1.csv, join2.csv and so on."""
    monkeypatch.chdir(tmp_path)

    def written(name, text):
        (tmp_path / name).write_text(text.replace("|", "\n") + "\n", encoding="utf-8")
        return name

    def run(log, *joined, **options):
        files = [written(f"join{number}.csv", text) for number, text in enumerate(joined, 1)]
        return cases(written("log.csv", log), **{"join": files, **options})

    return run


@pytest.fixture
def rows():
    """A result's CSV, with | between its rows and without its header."""

    def rows(result):
        with result.content("csv") as file:
            return "|".join(b"".join(file.chunks).decode().splitlines()[1:])

    return rows
