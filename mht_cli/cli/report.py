"""`mht report`."""

from typing import Any

from mht_cli.cli import options as shared
from mht_cli.cli.arguments import input_of, keywords, take_level
from mht_cli.cli.delivery import Delivery
from mht_cli.cli.messages import progress_bar
from mht_cli.cli.options import File, option, subject, takes
from mht_cli.cli.response import BIAS_ANALYSIS

_OWN = (
    *subject(
        "Method",
        option(
            "method",
            str,
            "NAME",
            "A bias analysis: continuum (default) or calibration. Otherwise moments (default), mle, mle-cd or pooled.",
        ),
    ),
    *subject("Output", option("title", str, "TEXT", "The page's heading.")),
)


@takes(
    shared.QUESTIONNAIRE,
    shared.SURVEY,
    shared.MODEL,
    shared.DOMAINS,
    shared.CAP,
    BIAS_ANALYSIS,
    shared.INTERVAL,
    shared.RANDOM,
    _OWN,
    shared.OUTPUT_FILE,
    shared.MESSAGES,
)
def report(file: File = None, **options: Any) -> None:
    """One self-contained HTML page to hand on.

    With --question, --frame or --status it is a nonresponse bias analysis: the response rate, who is missing, and what
    that does to the figures. Otherwise it gives the estimates and diagnostics of one question, as `mht estimate` does.

    \b
    Examples:
      mht report cases.csv --status status --frame region,sex --question "q*" --max-attempts 6 -o report.html
      mht report survey.csv --class status --max-attempts 6 -o report.html
    """
    data = input_of(file)
    delivery, level = Delivery.take(options, data, formats=("html",)), take_level(options)
    from mht_cli.output.report.isolation import load_matplotlib_alone

    load_matplotlib_alone()
    from mht_cli.api.report import report as make_report

    with progress_bar("Report", delivery.quiet):
        page = make_report(data, level=level, **keywords(options))
    delivery.write([page.html.encode()])
    delivery.finish(page.estimates.warnings, page.estimates.notes)
