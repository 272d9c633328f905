import pytest

from mht_cli.reading.margins import read_margins
from tests.reading.helpers import opened, refusal


def margins(content):
    with opened(content) as source:
        return [str(margin) for margin in read_margins(source).margins]


def test_margins_are_read_in_any_dialect_with_levels_as_text():
    text = "Census\r\nShare;Variable;Level\r\n0,51;sex; Female\r\n12,5 %;region;01\r\n0,51;Sex;female\r\n"
    assert margins(text.encode("utf-16")) == ["sex=Female:0.51", "region=01:0.125"]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("sex,m,49", "share is 49, outside 0 to 1"),
        ("sex,m,-0.1", "share is -0.1, outside 0 to 1"),
        ("sex,m,nan", "share is 'nan', not a number"),
        ("sex,,0.4", "level is blank"),
        ("sex,F,0.4", "'F' of 'sex' has the share 0.4 here, and 0.5"),
    ],
)
def test_a_bad_margin_is_refused_with_its_line(row, cause):
    assert f"line 3: {cause}" in refusal(f"variable,level,share\nsex,f,0.5\n{row}\n", margins)
