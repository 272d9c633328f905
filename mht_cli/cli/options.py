"""The options that commands share, declared once. `takes` adds groups of them to a command."""

from typing import Annotated

import typer

from mht_cli.cli.parameters import option as option
from mht_cli.cli.parameters import subject as subject
from mht_cli.cli.parameters import takes as takes
from mht_cli.cli.parameters import without as without

File = Annotated[
    str | None,
    typer.Argument(metavar="FILE", show_default=False, help="A path, or - for standard input, which is the default."),
]

_ASKED = "What to estimate"
_KNOWN = "What is known of the list and the population"

CLASS = subject(_ASKED, option("class_column", str, "COL", "The class label. Default: class.", "--class"))
QUESTIONS = subject(
    _ASKED,
    option("questions", list[str], "A,B", 'Columns of categories; "q*" names many. Repeatable.', "--question"),
    option("numbers", list[str], "A,B", "Columns of numbers. Repeatable.", "--number"),
)
RATIOS = subject(
    _ASKED,
    option(
        "ratios",
        list[str],
        "TOP/BOTTOM",
        "A ratio. Each side is a column of numbers, or COL=LEVEL+LEVEL. 'NAME: ' before it names it. Repeatable.",
        "--ratio",
    ),
)
QUANTILES = subject(
    _ASKED,
    option("quantiles", list[float], "P", "A quantile to give beside the median, as 0.9. Repeatable.", "--quantile"),
)
DOMAINS = subject(
    _ASKED, option("domains", list[str], "COL", "Also give the figures within its levels. Repeatable.", "--domain")
)
BY = subject(_ASKED, option("by", list[str], "COL", "Analyse each value of this column separately. Repeatable."))
CHANGES = subject(
    _ASKED,
    option("changes", bool, None, "With --by, each figure's change from the group before."),
    option("id_column", str, "COL", "Ties a unit's rows in several groups together, as in a panel.", "--id"),
)
EFFORTS = subject(
    "Efforts",
    option("max_attempts", int, "M0", "The most attempts that fieldwork allowed."),
    option("attempts", str, "COL", "Attempts until the interview. Default: attempts."),
    option("over_max", str, "error|nonresponse", "Attempts above M0: refuse (default), or count as no response."),
    option("waves", int, "W", "For a panel: its number of waves."),
    option("responses", str, "COL", "Waves answered, the current one included. Default: responses."),
    option("wave_columns", str, "A,B,C", "For a panel's whole list: 0/1 columns, the current wave last."),
)
STATUS = subject(
    "Who responded",
    option("responded", str, "COL", "Who responded, where the file is the whole list."),
    option("status", str, "COL", "How each case ended, in place of --responded: a status, or an AAPOR code."),
    option("outcomes", str, "FILE", "Your own codes for --status, with the columns code and status."),
    option("eligibility", float, "E", "The eligible share of the unknown cases. Default: that of the known."),
    option("partials", str, "respondent|nonrespondent", "What a partial interview counts as. Default: respondent."),
)
FRAME = subject(
    _KNOWN,
    option("frame", list[str], "A,B", "Categories known for nonrespondents too. Repeatable."),
    option("frame_numbers", list[str], "A,B", "Numbers known for nonrespondents too. Repeatable.", "--frame-number"),
)
SIZES = subject(
    _KNOWN,
    option("list_size", int, "I", "The size of the issued sample."),
    option("population_size", float, "N", "The size of the population, for totals."),
)
MARGINS = subject(
    _KNOWN,
    option("margins", str, "FILE", "Known shares or counts, with the columns variable, level, and share or count."),
    option("calibrate", list[str], "COL=LEVEL:SHARE", "One known population share. Repeatable."),
)
METHOD = subject(
    "Method",
    option("method", str, "moments|mle|mle-cd|pooled", "Default: moments, as published."),
    option("grid", str, "START:STOP:STEP", "The possible chances. Default: 0.1:1:0.02; a panel, 0.1:1:0.01."),
    option("solver", str, "quadprog|piqp", "Default: quadprog, and piqp for large problems."),
)
_CELLS = subject(
    "Method",
    option(
        "list_constraint", str, "equal|at-most|off", "How a known list size binds. Default: equal; pooled, at-most."
    ),
    option("split", list[str], "COL", "Fit each class within this covariate's levels, as margins do. Repeatable."),
)
ROSTER_METHOD = subject(
    "Method", option("method", str, "continuum|calibration", "Default: continuum. calibration uses no efforts.")
)
CAP = subject("Method", option("cap", float, "C", "The largest factor on a design weight. The total is kept."))
MODEL = subject(
    "Method", option("model", str, "FILE", "Take the inflations from a saved fit. Rows then need no effort.")
)
DESIGN = subject(
    "Sample design",
    option("weight", str, "COL", "The design weight."),
    option("stratum", str, "COL", "The sampling stratum."),
    option("psu", str, "COL", "The primary sampling unit, nested in the stratum."),
    option("single_psu", str, "error|certainty|collapse", "A stratum with one PSU. Default: error."),
    option("count", str, "COL", "How many units each row stands for."),
)
FILE_REPLICATES = subject(
    "The file's own replicate weights",
    option("replicate_weights", list[str], "A,B", 'Their columns; "rw*" names many. Repeatable.'),
    option("replicate_type", str, "TYPE", "How they were made: jackknife, jk1, jk2, jkn, brr, fay, bootstrap or sdr."),
    option("fay", float, "RHO", "Fay's coefficient, for the type fay."),
    option("replicate_scale", str, "S", "The factor on their squared deviations, or one for each. Default: by type."),
)
READING = subject(
    "Reading the file",
    option("missing", str, "error|drop", "A row that lacks a needed value: refuse (default), or drop and count."),
    option("na_values", list[str], "A,B", "More texts that mean missing; COL=A for one column only. Repeatable."),
    option("encoding", str, "NAME", "The file's encoding. Default: detected."),
    option("delimiter", str, "CHAR", "The field separator. Default: detected."),
    option("decimal", str, "point|comma", "The decimal mark, where 1,250 could be read either way. Default: detected."),
    option("sheet", str, "NAME", "The sheet of a workbook, or the data set of a SAS transport file."),
    option("header_rows", int, "N", "The header's rows, with any question text under the names. Default: detected."),
    option("exact_labels", bool, None, "Keep apart labels that differ only in case or spacing."),
)
SURVEY = (*CLASS, *BY, *EFFORTS, *STATUS, *SIZES, *MARGINS, *METHOD, *_CELLS, *DESIGN, *READING)
"""One question, under the paper's estimator."""
QUESTIONNAIRE = (*QUESTIONS, *RATIOS, *FRAME, *FILE_REPLICATES)
"""What a command that takes SURVEY adds, to take a whole questionnaire too."""
ROSTER = (*QUESTIONNAIRE, *BY, *EFFORTS, *STATUS, *SIZES, *MARGINS, *ROSTER_METHOD, *DESIGN, *READING)
"""A whole questionnaire."""

INTERVAL = subject(
    "Intervals",
    option("level", float, "LEVEL", "The intervals' confidence level. Default: 0.95."),
    option("no_interval", bool, None, "Leave out the intervals."),
)
JOBS = subject(
    "Running",
    option("jobs", int, "J", "The number of processes. Default: 1."),
    option("scheduler", str, "ADDRESS", "Run on the workers of this Dask scheduler."),
)
RANDOM = (
    *subject(
        "Running", option("seed", int, "S", "Fixes the result, whatever --jobs is. Default: drawn, and reported.")
    ),
    *JOBS,
)
MESSAGES = subject(
    "Output",
    option("quiet", bool, None, "No progress or notes.", "--quiet", "-q"),
    option("strict", bool, None, "Exit with 5 if there is a warning."),
    option("allow", list[str], "CODE", "Let the warning with this code pass --strict. Repeatable."),
)
OUTPUT_FILE = subject(
    "Output", option("output", str, "FILE", "Write to this file, replacing it atomically.", "--output", "-o")
)
OUTPUT = (
    *subject(
        "Output",
        option("format", str, "table|json|csv", "Default: by -o's extension; else a table on a terminal, else json."),
    ),
    *OUTPUT_FILE,
    *MESSAGES,
)
