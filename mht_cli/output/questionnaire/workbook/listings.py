"""The sheets with one row for each figure."""

from mht_cli.output.questionnaire.content import TERMS, Content
from mht_cli.output.questionnaire.entries import by_variable, entries_of
from mht_cli.output.questionnaire.precision import Precision
from mht_cli.output.questionnaire.rows import rows_of
from mht_cli.output.questionnaire.workbook.sheet import Book
from mht_cli.wording import group_name

_TEXT_WIDTHS = {"variable_label": 40, "class": 28, "warnings": 28}


def add_correction(book: Book, content: Content) -> None:
    """The whole sample's figures at each step of the weighting."""
    headings = ["", "Respondents (unweighted)", "Naive", "Calibrated", "Estimate", "Estimate less naive"]
    if content.level:
        headings += ["Standard error", f"{content.interval_name}, from", "to"]
    sheet = book.sheet("Correction", [42, *[14] * (len(headings) - 1)])
    sheet.add(("What the weighting changed", "title"))
    sheet.add_paragraph(TERMS, "faint")
    sheet.add_headings(headings)
    sheet.worksheet.freeze_panes(sheet.row, 1)
    sheet.worksheet.repeat_rows(sheet.row - 1)
    for group in content.groups:
        for entries in by_variable(each for each in entries_of(group) if not each.is_total):
            place, digits = f" ({group_name(group.by)})" if group.by else "", Precision.of(entries).excel
            sheet.add_paragraph(content.title_of(entries[0].variable) + place, "bold")
            for entry in entries:
                figure = entry.figure
                moved = None if figure.estimate is None or figure.naive is None else figure.estimate - figure.naive
                sheet.add(
                    (entry.name, "wrap"),
                    (entry.respondents, "", "#,##0"),
                    (figure.naive, "", digits),
                    (figure.calibrated, "", digits),
                    (figure.estimate, "bold", digits),
                    (moved, "", f"+{digits};-{digits};{digits}"),
                    *((value, "", digits) for value in (figure.standard_error, *(figure.interval or ()))),
                )


def add_figures(book: Book, content: Content) -> None:
    """The rows of the CSV, to filter and to pivot."""
    rows = rows_of(content)
    headings = list(rows[0])
    sheet = book.sheet("Figures", [_TEXT_WIDTHS.get(name, max(14, len(name) + 4)) for name in headings])
    sheet.add_headings(headings, labels=len(headings))
    sheet.worksheet.freeze_panes(1, 0)
    for row in rows:
        sheet.add(*((value, "") for value in row.values()))
    sheet.worksheet.autofilter(0, 0, len(rows), len(headings) - 1)
