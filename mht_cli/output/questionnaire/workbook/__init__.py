"""A questionnaire's results as an Excel workbook that can be handed on."""

import io
from typing import Any

from mht_cli.errors import UsageError
from mht_cli.output.questionnaire.content import Content
from mht_cli.output.questionnaire.workbook.banner import add_tables
from mht_cli.output.questionnaire.workbook.front_matter import add_method, fill_summary, summary_sheet
from mht_cli.output.questionnaire.workbook.listings import add_correction, add_figures
from mht_cli.output.questionnaire.workbook.sheet import Book


def workbook_library() -> Any:
    try:
        import xlsxwriter
    except ImportError:
        raise UsageError(
            "writing a workbook needs XlsxWriter, which is not installed.",
            'install it with: pip install "mht-cli[excel]". Or write a .csv file.',
        ) from None
    return xlsxwriter


def workbook_bytes(content: Content) -> bytes:
    file = io.BytesIO()
    workbook = workbook_library().Workbook(file, {"in_memory": True})
    book = Book(workbook)
    summary = summary_sheet(book)
    tables, totals = add_tables(book, content, totals=False), add_tables(book, content, totals=True)
    add_correction(book, content)
    add_figures(book, content)
    add_method(book, content)
    fill_summary(summary, content, tables, bool(totals))
    workbook.close()
    return file.getvalue()
