"""One synthetic table, written in many dialects and then damaged. The counts expected are those of its rows."""

import csv
import gzip
import io
import random
import unicodedata
from collections import Counter

import pytest

from mht_cli.errors import InputError
from mht_cli.reading.files.text import blocks
from tests.reading.helpers import counts, read, refusal

CLASSES = ["employé", "01", "NA", "out, of; work", 'said "no"', "a|b\tc", "two\nlines"]
NOTES = ["", "", "plain", "a, b; c", 'a 5" nail', "call\nback", '"', "x,1,2\ny,3,4"]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]


@pytest.fixture
def chance(request, monkeypatch):
    """Blocks are small, so that their edges fall everywhere: within quotes, characters and line ends."""
    chance = random.Random(request.param)
    monkeypatch.setattr(blocks, "BLOCK_BYTES", chance.choice([61, 256, 1000, 2**20]))
    return chance


def synthetic_rows(chance):
    return [
        {
            "class": chance.choice(CLASSES),
            "attempts": chance.randint(1, 4),
            "w": chance.randint(1, 400) / 4,
            "note": chance.choice(NOTES),
        }
        for _ in range(chance.randint(1, 40))
    ]


def true_counts(rows, amount=lambda row: 1):
    totals = Counter()
    for row in rows:
        totals[row["class"], row["attempts"]] += amount(row)
    return dict(totals)


def in_some_dialect(rows, chance):
    """The bytes, and the line on which each row starts."""
    delimiter, line_end = chance.choice(",;\t|"), chance.choice(["\n", "\r\n", "\r"])
    quoting = chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    mark, effort_form = chance.choice(".,"), chance.choice(["{}", "{}.0", " {} "])
    names = chance.sample(["class", "attempts", "w", "note"], 4)
    row_names, trailing = chance.random() < 0.3, chance.choice(["", "", delimiter])

    def line(fields):
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter, quoting=quoting).writerow(fields)
        return text.getvalue().removesuffix("\r\n") + trailing + line_end

    text = chance.choice(["", "", f"sep={delimiter}{line_end}", f"Synthetic survey, 2024{line_end}{line_end}"])
    text += line([""] * row_names + [chance.choice([name, name.upper(), f" {name} "]) for name in names])
    starts = []
    for number, row in enumerate(rows, 1):
        if chance.random() < 0.1:
            text += chance.choice([line_end, " " + line_end, line([""] * (4 + row_names))])
        numbers = {"attempts": effort_form.format(row["attempts"]), "w": str(row["w"])}
        cells = row | {name: value.replace(".", mark) for name, value in numbers.items()}
        starts.append(len(text.splitlines()) + 1)
        text += line([number] * row_names + [cells[name] for name in names])
    encoding = chance.choice(ENCODINGS)
    if encoding != "cp1252":
        text = unicodedata.normalize(chance.choice(["NFC", "NFD"]), text)
    return text.removesuffix(chance.choice(["", line_end])).encode(encoding), starts


@pytest.mark.parametrize("chance", range(120), indirect=True)
def test_every_dialect_gives_the_same_counts_and_weights(chance):
    rows = synthetic_rows(chance)
    data, _ = in_some_dialect(rows, chance)
    reading = read(gzip.compress(data) if chance.random() < 0.2 else data, weight="w")
    assert counts(reading) == true_counts(rows)
    assert counts(reading, "weight") == true_counts(rows, lambda row: row["w"])


@pytest.mark.parametrize("chance", range(60), indirect=True)
def test_a_bad_value_is_reported_on_its_physical_line_in_every_dialect(chance):
    rows = synthetic_rows(chance)
    bad = chance.randrange(len(rows))
    rows[bad]["attempts"] = 9
    data, starts = in_some_dialect(rows, chance)
    assert f", line {starts[bad]}: attempts is " in refusal(data)


@pytest.mark.parametrize("chance", range(40), indirect=True)
def test_a_damaged_gzip_file_gives_the_right_counts_or_a_refusal(chance):
    rows = synthetic_rows(chance)
    data = bytearray(gzip.compress(in_some_dialect(rows, chance)[0], mtime=0))
    at = chance.randrange(len(data))
    if chance.random() < 0.5:
        del data[at:]
    else:
        data[at] ^= 1 << chance.randrange(8)
    try:
        reading = read(bytes(data))
    except InputError:
        return
    assert counts(reading) == true_counts(rows)


@pytest.mark.parametrize("chance", range(150), indirect=True)
def test_damage_to_a_few_bytes_of_text_is_refused_or_touches_only_their_row(chance):
    """Plain text has no checksum, so a changed label can pass; but no other row may be lost, shifted or invented."""
    rows = [{"class": chance.choice("abc"), "attempts": chance.randint(1, 4)} for _ in range(30)]
    form = chance.choice(["{},{},{},x\n", '{},"{}",{},"x y"\r\n'])
    lines = [form.format(number, *row.values()) for number, row in enumerate(rows)]
    data = bytearray("".join(["id,class,attempts,note\n", *lines]).encode())
    at = chance.randrange(len(data))
    data[at : at + chance.randint(0, 2)] = chance.choice([b"", b'"', b",", b"\n", b"\r", b"\0", chance.randbytes(2)])
    try:
        found = Counter(counts(read(bytes(data))))
    except InputError:
        return
    assert found.total() == len(rows)
    assert (Counter(true_counts(rows)) - found).total() <= 1


@pytest.mark.parametrize("chance", range(40), indirect=True)
def test_random_bytes_are_refused(chance):
    start = chance.choice([b"", b"\xff\xfe", b"\x1f\x8b", b"PK\x03\x04", b"PAR1\x15", b"$FL2", b"<stata_dta>", b"sep="])
    refusal(start + chance.randbytes(chance.choice([1, 20, 3000])))
