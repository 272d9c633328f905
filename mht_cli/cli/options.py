"""The options that commands share, declared once. `takes` adds groups of them to a command."""

import inspect
from collections.abc import Callable, Sequence
from typing import Annotated, Any, TypeVar

import typer

Command = TypeVar("Command", bound=Callable[..., None])

File = Annotated[
    str | None,
    typer.Argument(metavar="FILE", show_default=False, help="A path, or - for standard input, which is the default."),
]


def option(name: str, kind: Any, metavar: str | None, text: str, *flags: str) -> inspect.Parameter:
    """An option that is None, or False, unless it is given."""
    flags = flags or ("--" + name.replace("_", "-"),)
    declared = typer.Option(*flags, metavar=metavar, help=text, show_default=False)
    annotation = Annotated[kind if kind is bool else kind | None, declared]  # type: ignore[valid-type]
    default = False if kind is bool else None
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)


def takes(*groups: Sequence[inspect.Parameter]) -> Callable[[Command], Command]:
    """The groups' options follow the command's own, and reach it in its **options."""

    def extend(command: Command) -> Command:
        own = [each for each in inspect.signature(command).parameters.values() if each.kind is not each.VAR_KEYWORD]
        parameters = [*own, *(each for group in groups for each in group)]
        command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        command.__annotations__ = {each.name: each.annotation for each in parameters}
        return command

    return extend


COLUMNS = (
    option("class_column", str, "COL", "The class label. Default: class.", "--class"),
    option("max_attempts", int, "M0", "The most attempts that fieldwork allowed."),
    option("attempts", str, "COL", "Attempts until the interview. Default: attempts."),
    option("over_max", str, "error|nonresponse", "Attempts above M0: refuse (default), or count as no response."),
    option("waves", int, "W", "For a panel: its number of waves."),
    option("responses", str, "COL", "Waves answered, the current one included. Default: responses."),
    option("wave_columns", str, "A,B,C", "For a panel's whole list: 0/1 columns, the current wave last."),
    option("responded", str, "COL", "Who responded, where the file is the whole list."),
    option("count", str, "COL", "How many units each row stands for."),
    option("by", list[str], "COL", "Analyse each value of this column separately. Repeatable."),
)
CONSTRAINTS = (
    option("list_size", int, "I", "The size of the issued sample."),
    option("population_size", float, "N", "The size of the population, for totals."),
    option(
        "list_constraint", str, "equal|at-most|off", "How a known list size binds. Default: equal; pooled, at-most."
    ),
    option("split", list[str], "COL", "Fit each class within this covariate's levels. Repeatable."),
    option("calibrate", list[str], "COL=LEVEL:SHARE", "A known population share. Implies --split. Repeatable."),
    option("margins", str, "FILE", "Known shares, with the columns variable, level and share."),
)
METHOD = (
    option("method", str, "moments|mle|mle-cd|pooled", "Default: moments, as published."),
    option("grid", str, "START:STOP:STEP", "The possible chances. Default: 0.1:1:0.02; a panel, 0.1:1:0.01."),
    option("solver", str, "quadprog|piqp", "Default: quadprog, and piqp for large coupled problems."),
)
DESIGN = (
    option("weight", str, "COL", "The design weight."),
    option("stratum", str, "COL", "The sampling stratum."),
    option("psu", str, "COL", "The primary sampling unit, nested in the stratum."),
    option("single_psu", str, "error|certainty|collapse", "A stratum with one PSU. Default: error."),
)
READING = (
    option("missing", str, "error|drop", "A row that lacks a needed value: refuse (default), or drop and count."),
    option("na_values", list[str], "A,B", "More texts that mean missing; COL=A for one column only. Repeatable."),
    option("encoding", str, "NAME", "The file's encoding. Default: detected."),
    option("delimiter", str, "CHAR", "The field separator. Default: detected."),
    option("sheet", str, "NAME", "The sheet of a workbook."),
    option("exact_labels", bool, None, "Keep apart labels that differ only in case or spacing."),
)
SURVEY = (*COLUMNS, *CONSTRAINTS, *METHOD, *DESIGN, *READING)
MODEL = (option("model", str, "FILE", "Take the inflations from a saved fit. Rows then need no effort."),)
DOMAINS = (option("domains", list[str], "COL", "Also give shares within its levels. Repeatable.", "--domain"),)
INTERVAL = (
    option("level", float, "LEVEL", "The intervals' confidence level. Default: 0.95."),
    option("no_interval", bool, None, "Leave out the intervals."),
)
RANDOM = (
    option("seed", int, "S", "Fixes the result, whatever --jobs is. Default: drawn, and reported."),
    option("jobs", int, "J", "The number of processes. Default: 1."),
    option("scheduler", str, "ADDRESS", "Run on the workers of this Dask scheduler."),
)
MESSAGES = (
    option("quiet", bool, None, "No progress or notes.", "--quiet", "-q"),
    option("strict", bool, None, "Exit with 5 if there is a warning."),
)
OUTPUT_FILE = (option("output", str, "FILE", "Write to this file, replacing it atomically.", "--output", "-o"),)
OUTPUT = (
    option("format", str, "table|json|csv", "Default: by -o's extension; else a table on a terminal, else json."),
    *OUTPUT_FILE,
    *MESSAGES,
)
