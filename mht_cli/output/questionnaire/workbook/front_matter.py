"""The sheets that say what the tables are: the summary with the contents, and the method with the settings."""

from collections.abc import Iterator, Mapping
from pathlib import PureWindowsPath
from typing import Any

from mht_cli.output.questionnaire.content import TERMS, Content
from mht_cli.output.questionnaire.entries import number_or_none
from mht_cli.output.questionnaire.workbook.sheet import Book, Sheet
from mht_cli.version import __version__
from mht_cli.wording import group_name

_FACTS = (
    ("Respondents (unweighted)", "#,##0"),
    ("On the list (unweighted)", "#,##0"),
    ("Response rate (weighted)", "0.0%"),
    ("Population", "#,##0"),
    ("Least weight", "#,##0.00"),
    ("Greatest weight", "#,##0.00"),
    ("Design effect (Kish)", "0.00"),
    ("Effective sample size", "#,##0"),
)
_METHODS = {
    "calibration": "Calibration: the respondents' design weights are adjusted until they meet the frame (what is known "
    "of everyone on the list) and the margins (what is known of the population), where those were given.",
    "continuum": "Continuum: the respondents' design weights are first adjusted to meet the frame (what is known of "
    "everyone on the list) and the margins (what is known of the population), where those were given. Each answer's "
    "trend over the efforts, which are the attempts that an interview took or the waves that a panel member missed, "
    "then predicts the nonrespondents' answers. One weight is found that gives these predictions.",
}
_VARIANCES = {
    "linearised": "Standard errors are by linearisation, under the sample design in the settings below.",
    "bootstrap": "Standard errors come from bootstrap replicates, each of which repeats the whole adjustment.",
    "replicate weights": "Standard errors come from the file's own replicate weights, each of them adjusted again.",
}
_SHEETS = {
    "Tables": "Each question's and number's estimates, with their bases.",
    "Totals": "The same tables, as weighted totals.",
    "Correction": "Each figure before and after the weighting.",
    "Figures": "Every figure in a row of its own, with differences and changes, to filter or pivot.",
    "Method": "How the figures were made, and the settings that repeat them.",
}
_FILES = {"input": "Survey", "margins_input": "Margins", "outcomes_input": "Outcome codes"}


def summary_sheet(book: Book) -> Sheet:
    """It stands first and is filled last, when the tables' places are known."""
    return book.sheet("Summary", [24, *[14] * len(_FACTS)])


def fill_summary(sheet: Sheet, content: Content, tables: Mapping[str, str], has_totals: bool) -> None:
    sheet.add(("Survey estimates, weighted for nonresponse", "title"))
    sheet.add_paragraph(
        f"From {_file_name(content.record['input']['name'])}, by the method {content.groups[0].method}."
    )
    sheet.add()
    sheet.add_headings(["", *(heading for heading, _ in _FACTS)])
    for group in content.groups:
        weights = group.weighting
        sizes = (group.respondents, group.list_size, group.response_rate, group.population_size)
        spread = (weights.least_weight, weights.greatest_weight, weights.design_effect, weights.effective_size)
        facts = zip(map(number_or_none, (*sizes, *spread)), _FACTS, strict=True)
        cells = (("not given" if value is None else value, "right", digits) for value, (_, digits) in facts)
        sheet.add((group_name(group.by) or "All", "wrap"), *cells)
    _add_paragraphs(sheet, "Warnings", [f"{each.message} [{each.code}]" for each in content.warnings])
    _add_paragraphs(sheet, "What the figures assume", list(content.caveats))
    sheet.add_section("Sheets")
    for name, description in _SHEETS.items():
        if name != "Totals" or has_totals:
            sheet.add_link(name, f"internal:'{name}'!A1", description)
    sheet.add_section("Tables")
    for variable, address in tables.items():
        sheet.add_link(variable, address, content.variable_labels.get(variable, ""))


def add_method(book: Book, content: Content) -> None:
    sheet, first = book.sheet("Method", [26, 90]), content.groups[0]
    sheet.add(("Method", "title"))
    for paragraph in filter(None, (_METHODS[first.method], TERMS, _VARIANCES.get(first.variance or ""))):
        sheet.add_paragraph(paragraph)
    _add_paragraphs(sheet, "Notes", list(content.notes))
    sheet.add_section("Settings")
    for name, value in _settings(content.record):
        sheet.add((name, "left"), (value, "wrap left"))


def _add_paragraphs(sheet: Sheet, heading: str, paragraphs: list[str]) -> None:
    if paragraphs:
        sheet.add_section(heading)
    for paragraph in paragraphs:
        sheet.add_paragraph(paragraph)


def _settings(record: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    yield "Made with", f"mht {__version__}, tabulate"
    for key, name in _FILES.items():
        if key in record:
            yield name, _file_name(record[key]["name"])
            yield "   SHA-256", record[key].get("sha256") or ""
    yield "Rows read", f"{record['rows']:,}"
    for name, value in record["settings"].items():
        if value is not False and value not in (None, [], ()):
            yield name, _setting(name, value)


def _setting(name: str, value: object) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(str, value))
    return _file_name(str(value)) if name in ("margins", "outcomes") else "yes" if value is True else str(value)


def _file_name(path: str) -> str:
    """The workbook is handed on, so it does not tell where its author keeps files."""
    return PureWindowsPath(path).name
