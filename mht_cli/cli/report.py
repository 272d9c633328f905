"""`mht report`."""

import sys
from typing import Any

from mht_cli.cli.arguments import input_of, keywords, take_level
from mht_cli.cli.delivery import Delivery
from mht_cli.cli.messages import is_terminal
from mht_cli.cli.options import DOMAINS, INTERVAL, MESSAGES, MODEL, OUTPUT_FILE, SURVEY, File, option, takes
from mht_cli.errors import UsageError

_OWN = (option("title", str, "TEXT", "The page's heading."),)
_OTHER_FORMATS = {".pdf", ".json", ".csv", ".txt", ".md", ".png", ".svg", ".docx", ".xlsx", ".gz"}


@takes(SURVEY, MODEL, DOMAINS, INTERVAL, _OWN, OUTPUT_FILE, MESSAGES)
def report(file: File = None, **options: Any) -> None:
    """One self-contained HTML page with the estimates, charts and diagnostics.

    \b
    Example:
      mht report survey.csv --class status --max-attempts 6 -o report.html
    """
    data = input_of(file)
    delivery, level = Delivery.take(options, data, formats=("html",)), take_level(options)
    if delivery.path is None and is_terminal(sys.stdout):
        raise UsageError("the report is an HTML page, which a terminal cannot show.", "pass -o report.html.")
    if delivery.path is not None and delivery.path.suffix.lower() in _OTHER_FORMATS:
        raise UsageError(
            f"the report is an HTML page, not a {delivery.path.suffix} file.",
            "name a .html file. For a PDF, print that from a browser.",
        )
    from mht_cli.output.report.isolation import load_matplotlib_alone

    load_matplotlib_alone()
    from mht_cli.api.report import report as make_report

    page = make_report(data, level=level, **keywords(options))
    delivery.write([page.html.encode()])
    delivery.finish(page.estimates.warnings, page.estimates.notes)
