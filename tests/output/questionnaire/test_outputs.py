"""Every output, from figures that are written by hand."""

import io
import json
import math
import re
from dataclasses import replace

import openpyxl
import pytest

from mht_cli.errors import OutputError
from mht_cli.notice import Notice
from mht_cli.output.json_text import json_bytes
from mht_cli.output.questionnaire.content import Content
from mht_cli.output.questionnaire.document import document_of
from mht_cli.output.questionnaire.rows import rows_of
from mht_cli.output.questionnaire.tables import blocks_of
from mht_cli.output.questionnaire.workbook import workbook_bytes
from mht_cli.output.terminal import as_text
from mht_cli.questionnaire.results import (
    ClassFigures,
    Difference,
    DomainFigures,
    Figure,
    NumberFigures,
    QuestionFigures,
    RatioFigures,
    Tabulation,
    Weighting,
)

DEGREE = "Four year college or university degree/Bachelor's degree (e.g., BS, BA, AB)"
UP, LEVEL = Difference(0.05, 0.01, (0.03, 0.07)), Difference(-0.01, 0.01, (-0.03, 0.01))


def figure(estimate, **more):
    return Figure(0.9 * estimate, 0.95 * estimate, estimate, estimate / 50, (0.96 * estimate, 1.04 * estimate), **more)


def figures(labels=(DEGREE, "none"), base=1000, **more):
    classes = tuple(ClassFigures(label, 10, figure(0.25, **more), figure(2_500_000)) for label in labels)
    quantiles = {"0.5": figure(41_000), "0.9": figure(98_000)}
    return {
        "questions": (QuestionFigures("degree", base, 22, classes),),
        "numbers": (NumberFigures("income", base, 0, figure(52_345.678), figure(5.2e11), quantiles),),
        "ratios": (RatioFigures("rent/income", base, 0, figure(0.05234)),),
    }


def group(by=None, domains=(), warnings=(), **more):
    weighting = Weighting(1e7, 800, 2400, 1.1, 2.4, 1.25, 817.6)
    sizes = (1022.0, 1511.0, 0.68, 1e7, "linearised", 72)
    return Tabulation(
        by or {}, "continuum", *sizes, weighting, **figures(**more), domains=domains, warnings=warnings, notes=()
    )


def content(*groups, changes=False):
    record = {"rows": 1511, "seed": None, "settings": {"changes": changes}, "input": {"name": "x.sav", "sha256": "0f"}}
    return Content("tabulate", groups, 0.95, {"degree": "What is your highest degree?"}, (), (), record)


SEXES = (
    DomainFigures("sex", "women", 980, **figures(difference=UP)),
    DomainFigures("sex", "men", 20, **figures(base=20, difference=LEVEL)),
)
MONTHS = content(group({"month": "May"}), group({"month": "June"}, change=UP), changes=True)


def sheets(made):
    return openpyxl.load_workbook(io.BytesIO(workbook_bytes(made)))


def row_of(sheet, label):
    return next(row for row in sheet.iter_rows() if row[0].value == label)


def test_json_has_a_change_and_a_difference_only_where_they_apply():
    plain = {"class", "respondents", "naive", "calibrated", "estimate", "standard_error", "interval", "total"}
    may, june = (each["questions"][0]["classes"][0] for each in document_of(MONTHS)["groups"])
    assert may.keys() == plain
    assert june["change"] == {"estimate": 0.05, "standard_error": 0.01, "interval": [0.03, 0.07]}
    whole = document_of(content(group(domains=SEXES)))
    assert whole["questions"][0]["classes"][0].keys() == plain
    assert whole["domains"][0]["questions"][0]["classes"][0].keys() == plain | {"difference"}
    assert json.dumps([whole["respondents"], whole["list_size"]]) == "[1022, 1511]"


def test_what_is_not_a_number_is_blank_in_every_output():
    lost = Figure(math.nan, math.inf, math.nan, math.nan, (0, math.inf), Difference(math.nan, None, None))
    made = content(replace(group(), ratios=(RatioFigures("a/b", 0, 1022, lost),)))
    ratio = json.loads(json_bytes(document_of(made)))["ratios"][0]
    assert [ratio[key] for key in ("naive", "calibrated", "estimate", "standard_error", "interval")] == [None] * 5
    assert rows_of(made)[-1]["estimate"] is None
    assert not re.search(r"\b(nan|inf)\b", as_text(blocks_of(made)))
    assert row_of(sheets(made)["Tables"], "ratio")[1].value == "-"


def test_rows_are_one_a_figure_with_the_same_columns():
    rows = rows_of(content(group(domains=SEXES)))
    assert len(rows) == 3 * (2 + 2 + 4 + 1)
    assert len({tuple(row) for row in rows}) == 1
    assert len({(r["domain_level"], r["variable"], r["statistic"], r["class"], r["quantile"]) for r in rows}) == 27
    assert [row["difference_low"] for row in rows if row["class"] == "none"] == [None, None, 0.03, None, -0.03, None]


def test_tables_fit_80_columns_with_a_row_on_one_line():
    shown = as_text(blocks_of(content(group(domains=SEXES))))
    assert max(map(len, shown.splitlines())) <= 80
    assert re.search(r"\nnone +10 +22.5 +23.8 +25.0 +0.5 +24.0 to 26.0\n", shown)
    assert re.search(r"\nnone +10 +22.5 +23.8 +25.0 +24.0 to 26.0 +\+5.0\*\n", shown)
    assert re.search(r"\nnone .* -1.0\n", shown)
    assert re.search(r"\nmean +47,111 +49,728 +52,346 +1,047 +50,252 to 54,440\n", shown)
    assert "degree: What is your highest degree? (1,000 answered, 22 did not)" in shown
    assert re.search(r"Change from month May .* none +\+5.0\* +1.0 +3.0 to 7.0", as_text(blocks_of(MONTHS)), re.DOTALL)


def test_a_rare_class_is_not_shown_as_none():
    rare = QuestionFigures("rare", 10**6, 0, (ClassFigures("yes", 40, figure(0.00004), None),))
    assert " 0.0040 " in as_text(blocks_of(content(replace(group(), questions=(rare,)))))


def test_a_warning_that_groups_share_stands_once():
    shared, own = Notice("steep_trend", "Steep."), Notice("small_class", "Few.")
    made = content(group({"m": "1"}, warnings=(shared,)), group({"m": "2"}, warnings=(shared, own)))
    assert [each.message for each in made.warnings] == ["Every group: Steep.", "m 2: Few."]


def test_the_workbook_has_domains_across_with_bases_and_marks():
    book = sheets(content(group(domains=SEXES, warnings=(Notice("steep_trend", "Steep."),))))
    assert book.sheetnames == ["Summary", "Tables", "Totals", "Correction", "Figures", "Method"]
    tables = book["Tables"]
    assert [each.value for each in row_of(tables, "Respondents who answered (unweighted)")[1:4]] == [1000, 1000, 20]
    whole, women, men = row_of(tables, "none")[1:4]
    assert (whole.value, whole.number_format) == (0.25, "0.0%")
    assert ("▲" in women.number_format, women.font.italic) == (True, False)
    assert (men.number_format, men.font.italic) == ("0.0%", True)
    assert row_of(book["Totals"], "none")[1].value == 2_500_000
    assert row_of(book["Summary"], "Steep. [steep_trend]")
    link, label = row_of(book["Summary"], "degree")[:2]
    assert tables[link.hyperlink.location.split("!")[1]].value == f"degree: {label.value}"


def test_the_workbook_has_groups_across_with_their_changes():
    tables = sheets(MONTHS)["Tables"]
    assert [each.value for each in row_of(tables, "   change from the group before")[1:3]] == [None, 0.05]
    assert any([each.value for each in row[1:3]] == ["May", "June"] for row in tables.iter_rows())


def test_a_label_is_never_a_formula_a_link_or_markup():
    labels = ("=1+1", "{=SUM(A1)}", "https://example.org", "<r><t>x</r>", "007")
    book = sheets(content(group({"=by": "=2+2"}, labels=labels)))
    assert not [each for sheet in book for row in sheet.iter_rows() for each in row if each.data_type == "f"]
    written = {row[0].value.strip(): row[0] for row in book["Tables"].iter_rows() if row[0].value}
    assert all(written[label].hyperlink is None for label in labels)


def test_a_workbook_that_would_lose_rows_is_refused(monkeypatch):
    monkeypatch.setattr("mht_cli.output.questionnaire.workbook.sheet._MOST_ROWS", 20)
    with pytest.raises(OutputError, match="20 rows"):
        workbook_bytes(MONTHS)


def test_a_printed_page_starts_with_a_tables_title():
    asked = tuple(replace(figures()["questions"][0], question=f"q{at}") for at in range(20))
    tables = sheets(content(replace(group(), questions=asked)))["Tables"]
    titles = [tables.cell(each.id + 1, 1).value for each in tables.row_breaks.brk]
    assert len(titles) > 3
    assert all(re.fullmatch(r"q\d+|income|rent/income", title) for title in titles)


def test_the_workbook_names_its_files_without_their_folders():
    made = content(group())
    made.record["input"]["name"] = r"C:\Users\someone\x.sav"
    made.record["settings"]["margins"] = "/home/someone/census.csv"
    texts = " ".join(str(value) for sheet in sheets(made) for row in sheet.values for value in row)
    assert ("x.sav" in texts, "census.csv" in texts, "someone" in texts) == (True, True, False)
