"""`mht response`."""

from typing import Any

from mht_cli.cli.arguments import input_of, keywords, take_level
from mht_cli.cli.delivery import Delivery, Views, seed_notes
from mht_cli.cli.messages import progress_bar
from mht_cli.cli.options import CAP, INTERVAL, OUTPUT, RANDOM, ROSTER, File, option, subject, takes
from mht_cli.errors import UsageError

BIAS_ANALYSIS = (
    *subject(
        "The nonresponse bias analysis",
        option(
            "benchmarks",
            list[str],
            "COL=LEVEL:VALUE",
            "Another source's figure, to compare with; COL:VALUE for a mean. Add :ERROR if it has one. Repeatable.",
            "--benchmark",
        ),
        option("move", list[str], "D", "The what-if's move, or COL=D in one variable's units. Default: 0.01."),
        option(
            "multiples",
            list[float],
            "M",
            "What if the nonrespondents' figure is M times the respondents'? Repeatable.",
            "--multiple",
        ),
        option("stepwise", bool, None, "Drop frame variables from each regression until all have p below 0.05."),
        option("eligibility_by", str, "file|group|level", "Which rates estimate their own e. Default: group."),
    ),
    *subject(
        "Intervals", option("replicates", int, "K", "The estimates' errors from K bootstrap replicates. Default: none.")
    ),
)
_PART = subject("Output", option("part", str, "NAME", "In CSV, one part as a wide table: rates, frame, estimates, ..."))


@takes(ROSTER, CAP, BIAS_ANALYSIS, INTERVAL, RANDOM, OUTPUT, _PART)
def response(file: File = None, **options: Any) -> None:
    """Response rates, how respondents differ from the list, and what that does to the estimates.

    --status gives AAPOR's rates. --frame adds the tests and the R-indicator, --margins the population's shares, and
    --question the estimates and the what-ifs. `mht report` makes a page of it all.

    \b
    Examples:
      mht response cases.csv --status status --weight weight --frame region,sex
      mht response cases.csv --status status --frame region,sex --question "q*" --max-attempts 6
    """
    data, part = input_of(file), options.pop("part")
    if part and not options["format"] and not options["output"]:
        options["format"] = "csv"
    delivery, level = Delivery.take(options, data), take_level(options)
    if part and delivery.format != "csv":
        raise UsageError("--part applies to CSV only.", "pass --format csv, or drop it.")
    from mht_cli.api import response as api
    from mht_cli.output.response.rows import check_part, rows_of
    from mht_cli.output.response.text import blocks_of

    check_part(part)
    with progress_bar("Analysing", delivery.quiet):
        result = api.response(data, level=level, **keywords(options))
    delivery.show(Views(result.to_dict, lambda: rows_of(result, part), lambda: blocks_of(result)))
    notes = [*result.notes, *(result.caveats if delivery.format == "csv" else ())]
    delivery.finish(result.warnings, notes + seed_notes(result.tables.record["seed"], delivery.format == "json"))
