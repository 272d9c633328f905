"""`mht cases`."""

from pathlib import Path
from typing import Any

from mht_cli.cli.arguments import input_of, keywords
from mht_cli.cli.delivery import Delivery, inputs_of
from mht_cli.cli.messages import progress_bar
from mht_cli.cli.options import MESSAGES, OUTPUT_FILE, READING, File, option, subject, takes, without
from mht_cli.errors import UsageError
from mht_cli.output.files import check_target, write_file
from mht_cli.output.formats import BINARY

_LOG = subject(
    "A call log",
    option("id", str, "COL", "The case, as text: 007 is not 7. Default: id."),
    option("outcome", str, "COL", "Each result: a status, or an AAPOR code. Default in a call log: outcome."),
    option("outcomes", str, "FILE", "Your own codes, with the columns code and status."),
    option("time", list[str], "COL", "The calls' order: a date, a time, a number, or DATE,TIME. Default: the file's."),
    option("date_order", str, "dmy|mdy|ymd", "How to read 03/04/25. Default: as the file's dates show."),
    option("keep", list[str], "A,B", "Columns that describe the case, such as its design weight. Repeatable."),
)
_OTHER_RECORDS = subject(
    "A web or mail survey, or a panel",
    option("completed", str, "COL", "When each case responded; blank if it did not."),
    option("contacts", list[str], "D1,D2", "When the invitation and the reminders went out: dates, or columns."),
    option("wave", str, "COL", "The wave, in a panel with a row for each unit and wave."),
    option("drop", list[str], "A,B", "Columns of such a file to leave out. Repeatable."),
)
_JOINS = subject(
    "Other files",
    option("join", list[str], "FILE", "Add its columns, by id: the interviews, or the frame. Repeatable."),
    option("uncalled", str, "STATUS", "Add the ids that only joined files have, with this status. Default: warn."),
    option("join_id", list[str], "COL", "Their id, if it has another name. Once, or once for each --join."),
    option("join_drop", list[str], "A,B", "Their columns to leave out, likewise."),
    option("join_sheet", list[str], "NAME", "Their --sheet, likewise."),
    option("join_encoding", list[str], "NAME", "Their --encoding, likewise."),
    option("join_delimiter", list[str], "CHAR", "Their --delimiter, likewise."),
    option("join_header_rows", list[int], "N", "Their --header-rows, likewise."),
)
_OUTPUT = subject(
    "Output",
    option("format", str, "NAME", "csv, sav, dta, parquet, xlsx, or json for the summary alone. Default: by -o."),
    option("summary", str, "FILE", "Write the counts, notes and warnings here, as JSON."),
    option("escape_formulas", bool, None, "Put a ' before copied text that a spreadsheet would run."),
)


@takes(
    _LOG, _OTHER_RECORDS, _JOINS, without(READING, "missing", "exact_labels", "decimal"), OUTPUT_FILE, _OUTPUT, MESSAGES
)
def cases(file: File = None, **options: Any) -> None:
    """One row a case, with its status and attempts, from the records of fieldwork.

    It writes the id, status, attempts (up to the interview; blank without one) and calls_made. Other commands read
    that with --status status. A case's status is the first of these that any of its calls had: interview, partial,
    ineligible, refusal, other, noncontact, unknown.

    \b
    Examples:
      mht cases calls.csv --time time --join interviews.csv -o cases.csv
      mht cases web.csv --completed end --contacts 2025-03-03,2025-03-10
      mht cases panel.csv --wave wave --outcome result
    """
    data = input_of(file)
    inputs = inputs_of(data, options)
    delivery = Delivery.take(options, data, formats=("csv", *BINARY, "json"))
    summary, escape_formulas = options.pop("summary"), options.pop("escape_formulas")
    if summary:
        check_target(Path(summary), inputs)
        if delivery.path and Path(summary).resolve() == delivery.path.resolve():
            raise UsageError("--summary and -o name the same file.", "give each its own.")
    from mht_cli.api import cases as api
    from mht_cli.output.datasets.writing import check_library

    check_library(delivery.format)
    with progress_bar("Reading", delivery.quiet):
        result = api.cases(data, **keywords(options))
    with result.content(delivery.format, escape_formulas) as rows:
        delivery.write(rows.chunks)
    if summary:
        with result.content("json") as record:
            write_file(Path(summary), record.chunks)
    delivery.finish(result.warnings, [*result.notes, *rows.notes])
