"""`mht weights`."""

from contextlib import ExitStack
from pathlib import Path
from typing import Any, cast

from mht_cli.api.options import SurveyOptions
from mht_cli.cli.arguments import input_of, keywords
from mht_cli.cli.delivery import Delivery
from mht_cli.cli.messages import progress_bar
from mht_cli.cli.options import MESSAGES, MODEL, OUTPUT_FILE, RANDOM, SURVEY, File, option, takes
from mht_cli.errors import UsageError
from mht_cli.output.files import check_target

_OWN = (
    option("cap", float, "C", "The largest factor on a design weight. The total is kept."),
    option("replicates", int, "K", "Add K bootstrap replicate weights, each from a refit."),
    option("summary", str, "FILE", "Write the weights' summary, warnings and settings here, as JSON."),
    option("escape_formulas", bool, None, "Put a ' before copied text that a spreadsheet would run."),
    option("format", str, "csv", "The rows are always CSV."),
)


@takes(SURVEY, MODEL, _OWN, RANDOM, OUTPUT_FILE, MESSAGES)
def weights(file: File = None, **options: Any) -> None:
    """The input rows as CSV, with the adjusted weight in mht_weight.

    Nonrespondents and dropped rows get 0. With --count, a row's weight is that of all its units.

    \b
    Example:
      mht weights survey.csv --max-attempts 6 --responded responded --weight weight \\
        --stratum stratum --psu psu --replicates 500 --seed 1 -o weighted.csv
    """
    data = input_of(file)
    delivery = Delivery.take(options, data, formats=("csv",))
    given = keywords(options)
    summary = Path(given.pop("summary")) if "summary" in given else None
    if summary:
        check_target(summary, [data, given.get("model"), given.get("margins")])
        if delivery.path and summary.resolve() == delivery.path.resolve():
            raise UsageError("--summary and -o name the same file.", "give each its own.")
    from mht_cli.api.weights import WeightOptions, weighted_rows
    from mht_cli.output.weight_notes import weight_notes
    from mht_cli.parallel.runner import Runner

    asked = WeightOptions(*(given.pop(name, None) for name in ("cap", "replicates", "seed", "escape_formulas")))
    with ExitStack() as stack:
        with progress_bar("Replicates", delivery.quiet):
            runner = Runner(given.pop("jobs", 1), given.pop("scheduler", None))
            rows = stack.enter_context(weighted_rows(data, asked, runner, cast(SurveyOptions, given)))
        delivery.write(rows.csv())
        result = rows.result()
    if summary:
        result.save(summary)
    delivery.finish(result.warnings, [*result.notes, *weight_notes(result.groups, result.record)])
