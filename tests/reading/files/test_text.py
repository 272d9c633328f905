import bz2
import gzip
import lzma

import pytest

from mht_cli.errors import UsageError
from mht_cli.reading.files.text import blocks
from tests.reading.helpers import codes, counts, read, refusal

CLEAN = "class,attempts\na,1\nb,2\nb,2\n"
EXPECTED = {("a", 1): 1, ("b", 2): 2}


@pytest.mark.parametrize(
    "text",
    [
        pytest.param("sep=;\r\nclass;attempts\r\na;1\r\nb;2\r\nb;2\r\n", id="Excel sep line"),
        pytest.param('"","class","attempts"\n"1","a",1\n"2","b",2\n"3","b",2\n', id="R write.csv"),
        pytest.param('"class" "attempts"\n"1" "a" 1\n"2" "b" 2\n"7" "b" 2\n', id="R write.table"),
        pytest.param("class\tattempts\n1\ta\t1\n2\tb\t2\n3\tb\t2\n", id="R unquoted row names"),
        pytest.param(",class,attempts\n0,a,1.0\n1,b,2.0\n2,b,2.0\n", id="pandas"),
        pytest.param("class;attempts\na;1,0\nb;2,00\nb;2\n", id="decimal commas"),
        pytest.param("class,attempts\na,1,\nb,2,\nb,2,\n", id="separator after rows"),
        pytest.param("class,attempts,\na,1\nb,2\nb,2\n", id="separator after header"),
        pytest.param("Survey of 2024; wave 3,\n,\nclass,attempts\na,1\n,\n \nb,2\nb,2\n,,,\n", id="titles, gaps"),
        pytest.param("Class and attempts by unit\nclass|attempts\na|1\nb|2\nb|2", id="title with the names"),
        pytest.param(" CLASS , Attempts\na , 1\nb , 2\nb , 2\n", id="padding"),
        pytest.param('"id", "class", "attempts"\n"x, y", "a", 1\n2, "b", 2\n3, "b", 2\n', id="padded quotes"),
        pytest.param('class,attempts,note\na,1,5" nail\nb,2,"x,\n""y"""\nb,2,\n', id="quotes in a note"),
        pytest.param("class,attempts\ra,1\rb,2\rb,2\r\x1a", id="CR and an end-of-file mark"),
        pytest.param("class,attempts,x,x\na,1,,\nb,2,,\nb,2,,\n", id="an unused column twice"),
    ],
)
def test_an_ordinary_file_reads_as_the_clean_one(text):
    reading = read(text)
    assert (counts(reading), reading.warnings) == (EXPECTED, ())


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("class,attempts\na,1\nb,2,3\n", ["line 3", "3 fields", "header has 2"]),
        ("class,attempts,x\na,1,\nb,2\n", ["line 3", "2 fields", "header has 3"]),
        pytest.param("class,attempts\n" + "a,1,\n" * 300 + "b,2,x\n", ["line 302", "3 fields"], id="late extra field"),
        ("id,class,attempts,w\n1,a,1,1,5\n2,b,2,2,5\n", ["line 2", "5 fields"]),
        ('"class","attempts","x"\n"1","2",3,\n"2","1",1,\n', ["line 2", "row names"]),
        ('class,attempts,x\na,1,y\nb,2,"cut of', ["line 3", "quote"]),
        ('class,attempts,x\na,1,"open\nb,2,y\nb,2,"z"\n', ["line 2", "quote"]),
        ('class,attempts,x\na,1,"two\nlines"\nb,7,y\n', ["line 4", "attempts is 7"]),
        ("a,1\nb,1\nclass,attempts\nd,1\n", ["line 2", "looks like data"]),
        ("a,1\nclass,attempts\nd,2\n", ["line 1", "looks like data"]),
        ("class,attempts\na,1\n\0\0\0", ["line 3", "zero byte"]),
        ("id,clas,attempts\n1,a,1\n", ["no column 'class'", "'id', 'clas', 'attempts'", "did you mean 'clas'"]),
        ("Title\nx;y\n1;2\n3;4\n", ["The columns are 'x', 'y'"]),
        ("class:attempts\na:1\n", ["--delimiter"]),
        ("class,attempts,class\na,1,b\n", ["more than one column 'class'", "1 and 3"]),
        ('[{"class": "a"}]', ["JSON"]),
    ],
)
def test_a_doubtful_file_is_refused_with_the_cause(text, parts):
    message = refusal(text)
    assert [part for part in parts if part not in message] == []


@pytest.mark.parametrize("block_bytes", [8, 4096])
@pytest.mark.parametrize("rows", ['a,1,"\nb,2,"\n', 'a,1,"call back\nb,2,x\nb,2,nail of 5"\n'])
def test_two_stray_quotes_that_join_rows_get_a_warning(monkeypatch, rows, block_bytes):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", block_bytes)
    reading = read("class,attempts,note\nb,2,x\n" + rows)
    assert codes(reading) == ["quote_joins_rows"]
    assert "line 3" in reading.warnings[0].message


def test_a_missing_value_is_not_taken_for_an_empty_row():
    assert "line 3" in refusal("id,class,attempts\n1,a,1\n2,,\n")
    assert "line 3: class is blank" in refusal('class\na\n""\n', kind=None)


def test_control_characters_are_spelled_out_in_messages():
    assert "\x1b" not in refusal("class,attempts\na,\x1b[31m\n")


def test_input_past_the_limits_is_refused():
    assert "line 3: the line is longer than 1,048,576" in refusal("class,attempts\na,1\n" + "x" * 2**20 + ",1\n")
    assert "more than 50,000 columns" in refusal("class,attempts" + "," * 50_000 + "\n")


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_a_compressed_file_is_read_unless_it_is_cut_off(compress):
    packed = compress(CLEAN.encode())
    assert counts(read(packed)) == EXPECTED
    assert "cut off" in refusal(packed[:-6])


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1252", ["employé", "chômeur"]),
        ("cp1252", ["Español", "Größe", "don\u2019t know", "€50\u2013€99", "não"]),
        ("cp1250", ["pracujący", "bezrobotny mężczyzna", "Łódź", "uczeń"]),
        ("cp1251", ["работает", "безработный", "пенсионер"]),
        ("cp1253", ["Συμφωνώ", "Όχι", "Δεν γνωρίζω"]),
        ("cp932", ["就業者", "完全失業者", "わからない"]),
    ],
)
def test_a_code_page_is_guessed_with_a_warning(encoding, words):
    data = ("class,attempts\n" + "".join(f"{word},1\n" for word in words)).encode(encoding)
    guessed, told = read(data), read(data, encoding=encoding)
    assert guessed.tally.classes.levels == told.tally.classes.levels == tuple(sorted(words))
    assert (codes(guessed), codes(told)) == (["encoding_guessed"], [])


def test_a_code_page_that_few_words_cannot_show_still_gives_the_right_counts_and_a_warning():
    text = "class,attempts\n{0},1\n{1},2\n{1},2\n".format("εργαζόμενος", "άνεργος")
    reading = read(text.encode("cp1253"))
    assert (sorted(counts(reading).values()), codes(reading)) == ([1, 2], ["encoding_guessed"])


def test_the_first_odd_byte_may_come_late():
    reading = read(b"class,attempts\n" + b"a,1\n" * 600_000 + b"\xe9,2\n")
    assert (counts(reading), codes(reading)) == ({("a", 1): 600_000, ("é", 2): 1}, ["encoding_guessed"])


@pytest.mark.parametrize("block_bytes", [8, 4096])
@pytest.mark.parametrize("encodings", [("utf-8", "cp1252"), ("cp1252", "utf-8")])
def test_two_encodings_in_one_file_are_refused(monkeypatch, encodings, block_bytes):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", block_bytes)
    rows = b"a,1\na,1\na,1\n".join("employé,1\n".encode(encoding) for encoding in encodings)
    assert "--encoding" in refusal(b"class,attempts\n" + rows)


def test_one_stray_byte_does_not_turn_utf8_into_a_code_page():
    assert "line 2: the byte 0xEB" in refusal(b"class,attempts\n\xeb " + "Mämä-Vuçdüsü,1\n".encode())


def test_an_encoding_that_the_file_contradicts_is_refused():
    assert "line 2: the byte 0xE9" in refusal(b"class,attempts\n\xe9,1\n", encoding="utf-8")
    assert "byte-order mark" in refusal(CLEAN.encode("utf-16"), encoding="cp1252")
    assert "cut off" in refusal(CLEAN.encode("utf-16")[:-1])


@pytest.mark.parametrize(
    "option", [{"encoding": "klingon"}, {"encoding": "base64"}, {"delimiter": ";;"}, {"delimiter": '"'}, {"sheet": "1"}]
)
def test_an_option_that_cannot_apply_is_wrong_usage(option):
    with pytest.raises(UsageError, match=f"--{next(iter(option))}"):
        read(CLEAN, **option)


@pytest.mark.parametrize(("given", "delimiter"), [(":", ":"), ("tab", "\t"), ("\\t", "\t")])
def test_a_delimiter_can_be_given(given, delimiter):
    assert counts(read(CLEAN.replace(",", delimiter), delimiter=given)) == EXPECTED
