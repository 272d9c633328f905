import re

import pandas as pd
import pyreadstat
import pytest

from tests.reading.helpers import codes, read, refusal


def coded(tmp_path, labels):
    path = tmp_path / "coded.dta"
    frame = pd.DataFrame({"q": list(labels), "attempts": 1})
    pyreadstat.write_dta(frame, path, variable_value_labels={"q": labels})
    return path


@pytest.mark.parametrize("labels", [{-9: "Keine Angabe"}, {-8: "-8. Don't know, or refused"}, {999: "NSP"}])
@pytest.mark.parametrize("as_text", [False, True])
def test_a_missing_code_is_suspected_whatever_its_label_and_the_remedy_removes_it(tmp_path, labels, as_text):
    [(code, label)] = labels.items()
    text = f'q,attempts\nyes,1\nno,1\n"{code}. {label.removeprefix("-8. ")}",1\n'
    content = text if as_text else coded(tmp_path, {1: "yes", 2: "no"} | labels)
    [warning] = read(content, class_column="q").warnings
    named = re.search('--na-values "(.*)" --missing drop', warning.message)[1]
    mended = read(content, class_column="q", na_values=tuple(named.split(",")), missing="drop")
    assert (warning.code, mended.tally.classes.levels, mended.warnings) == ("label_looks_missing", ("no", "yes"), ())


@pytest.mark.parametrize("labels", [dict(zip(range(-2, 3), "abcde", strict=True)), {1: "Catholic", 4: "None"}])
def test_the_low_end_of_a_scale_and_a_coded_none_are_answers(tmp_path, labels):
    assert codes(read(coded(tmp_path, labels), class_column="q")) == []


def test_a_misspelt_column_in_na_values_is_refused():
    message = refusal("class,attempts\na,1\nb,1\n", na_values=("clas=b",), missing="drop")
    assert "there is no column 'clas'" in message
    assert "did you mean 'class'" in message


def test_another_absent_column_gets_a_warning_and_a_label_with_an_equals_sign_none():
    text = "class,attempts\na,1\ncode=9,1\n"
    assert codes(read(text, na_values=("income=9",))) == ["na_column_absent"]
    found = read(text, na_values=("code=9", ">=5"), missing="drop")
    assert (found.dropped, codes(found)) == (1, [])
