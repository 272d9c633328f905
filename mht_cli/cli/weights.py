"""`mht weights`."""

from contextlib import ExitStack
from pathlib import Path
from typing import Any

from mht_cli.cli import options as shared
from mht_cli.cli.arguments import input_of, keywords
from mht_cli.cli.delivery import Delivery, inputs_of
from mht_cli.cli.messages import progress_bar
from mht_cli.cli.options import File, option, subject, takes
from mht_cli.errors import UsageError
from mht_cli.output.files import check_target
from mht_cli.output.formats import BINARY

_OWN = (
    *subject(
        "Method",
        option(
            "method",
            str,
            "NAME",
            "With --question: continuum (default) or calibration. Otherwise moments (default), mle, mle-cd or pooled.",
        ),
    ),
    *subject("Sample design", option("replicates", int, "K", "Add K bootstrap replicate weights, each from a refit.")),
    *subject(
        "Output",
        option("format", str, "csv|sav|dta|parquet|xlsx", "Default: by -o's extension; else csv."),
        option("summary", str, "FILE", "Write the weights' summary, warnings and settings here, as JSON."),
        option("escape_formulas", bool, None, "In CSV, put a ' before copied text that a spreadsheet would run."),
    ),
)
# These change no weight, but let a command line of `tabulate` be used as it is.
_OF_TABLES = (*shared.DOMAINS, *shared.QUANTILES, *shared.CHANGES)


@takes(
    shared.QUESTIONNAIRE,
    shared.SURVEY,
    _OF_TABLES,
    shared.MODEL,
    shared.CAP,
    shared.RANDOM,
    shared.OUTPUT_FILE,
    _OWN,
    shared.MESSAGES,
)
def weights(file: File = None, **options: Any) -> None:
    """The input rows with the adjusted weight in mht_weight, as CSV or for SPSS, Stata, Parquet or Excel.

    With --question, --number or --frame it is the one weight of `mht tabulate`. Otherwise it gives the shares of
    `mht estimate`. Nonrespondents and dropped rows get 0. With --count, a row's weight is that of all its units.

    \b
    Examples:
      mht weights list.sav --question "q*" --max-attempts 6 --responded done --frame sex,age -o weighted.sav
      mht weights survey.csv --max-attempts 6 --weight w --stratum s --psu p --replicates 500 -o weighted.csv
    """
    data = input_of(file)
    delivery = Delivery.take(options, data, formats=("csv", *BINARY))
    given = keywords(options)
    summary_path = Path(given.pop("summary")) if "summary" in given else None
    if summary_path:
        check_target(summary_path, inputs_of(data, given))
        if delivery.path and summary_path.resolve() == delivery.path.resolve():
            raise UsageError("--summary and -o name the same file.", "give each its own.")
    from mht_cli.api.weights import open_weighing
    from mht_cli.output.datasets.writing import Written, check_library, written
    from mht_cli.parallel.runner import Runner

    check_library(delivery.format)
    runner, escape = Runner(given.pop("jobs", 1), given.pop("scheduler", None)), given.pop("escape_formulas")
    with ExitStack() as stack, ExitStack() as watching:
        watching.enter_context(progress_bar("Weights", delivery.quiet))
        weighing = stack.enter_context(open_weighing(data, given, runner, held=delivery.format != "csv"))
        if delivery.format == "csv":
            rows = Written(weighing.csv(escape), [])
        else:
            rows = stack.enter_context(written(weighing.columns(), delivery.format, weighing.labelled))
        if delivery.path is None:
            watching.close()  # The rows may go to the same terminal as the bar.
        delivery.write(rows.chunks)
        summary, spreads = weighing.summary(), weighing.spreads()
        if summary_path:
            weighing.save_summary(summary_path)
    recipes = weighing.replication.notes() if weighing.replication else ()
    delivery.finish(summary.warnings, [*summary.notes, *rows.notes, *(each.note() for each in spreads), *recipes])
