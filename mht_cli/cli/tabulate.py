"""`mht tabulate`."""

from typing import Any

from mht_cli.cli.arguments import input_of, keywords, take_level
from mht_cli.cli.delivery import Delivery, Views, seed_notes
from mht_cli.cli.messages import progress_bar
from mht_cli.cli.options import (
    CAP,
    CHANGES,
    DOMAINS,
    INTERVAL,
    OUTPUT,
    QUANTILES,
    RANDOM,
    ROSTER,
    File,
    option,
    subject,
    takes,
)

_OWN = (
    *subject(
        "Intervals", option("replicates", int, "K", "Standard errors from K bootstrap replicates. Default: none.")
    ),
    option("format", str, "table|json|csv|xlsx", "Default: by -o's extension; else a table on a terminal, else json."),
)


@takes(ROSTER, QUANTILES, DOMAINS, CHANGES, CAP, INTERVAL, RANDOM, OUTPUT, _OWN)
def tabulate(file: File = None, **options: Any) -> None:
    """A whole questionnaire under one weight: shares, means, totals, quantiles, ratios and changes.

    Each figure is given naive (with the design weights), calibrated (with the frame and the margins) and corrected
    (with the efforts too). Give whatever is known: a frame does the most good.

    \b
    Examples:
      mht tabulate list.csv --question "q*" --max-attempts 6 --responded done --frame sex,age -o tables.xlsx
      mht tabulate poll.sav --question q1,q2 --max-attempts 7 --margins census.csv --domain sex
      mht tabulate panel.csv --number income --wave-columns w1,w2,w3 --frame region
    """
    data = input_of(file)
    delivery, level = Delivery.take(options, data, ("json", "csv", "table", "xlsx")), take_level(options)
    from mht_cli.api import tabulate as api
    from mht_cli.output.questionnaire.rows import rows_of
    from mht_cli.output.questionnaire.tables import blocks_of
    from mht_cli.output.questionnaire.workbook import workbook_bytes, workbook_library

    if delivery.format == "xlsx":
        workbook_library()
    with progress_bar("Tables", delivery.quiet):
        result = api.tabulate(data, level=level, **keywords(options))
        workbook = workbook_bytes(result) if delivery.format == "xlsx" else None
    if workbook:
        delivery.write([workbook])
    else:
        delivery.show(Views(result.to_dict, lambda: rows_of(result), lambda: blocks_of(result)))
    notes = [*result.notes, *(result.caveats if delivery.format == "csv" else ())]
    delivery.finish(result.warnings, notes + seed_notes(result.record["seed"], delivery.format in ("json", "xlsx")))
