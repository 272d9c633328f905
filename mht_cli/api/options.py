"""The keyword arguments of the functions that read a survey. Each is a flag of the command line too."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, TypeAlias, TypedDict

if TYPE_CHECKING:
    import pandas

Data: TypeAlias = "str | os.PathLike[str] | pandas.DataFrame"
"""A path, "-" for standard input, or a data frame."""

Names: TypeAlias = str | Sequence[str]


class ReadingOptions(TypedDict, total=False):
    missing: Literal["error", "drop"]
    na_values: Names
    encoding: str | None
    delimiter: str | None
    decimal: Literal["point", "comma"] | None
    sheet: str | None
    header_rows: int | None
    exact_labels: bool


class SampleOptions(ReadingOptions, total=False):
    max_attempts: int | None
    attempts: str | None
    waves: int | None
    responses: str | None
    wave_columns: Names
    over_max: Literal["error", "nonresponse"] | None
    responded: str | None
    status: str | None
    outcomes: "Data | None"
    eligibility: float | None
    partials: Literal["respondent", "nonrespondent"] | None
    count: str | None
    by: Names
    list_size: int | None
    population_size: float | None
    calibrate: Names
    """Each is COL=LEVEL:SHARE."""
    margins: "Data | None"
    weight: str | None
    stratum: str | None
    psu: str | None
    single_psu: Literal["error", "certainty", "collapse"] | None


class SurveyOptions(SampleOptions, total=False):
    """For one question, under the paper's estimator."""

    class_column: str | None
    list_constraint: Literal["equal", "at-most", "off"] | None
    split: Names
    method: str | None
    grid: str | None
    """START:STOP:STEP."""
    solver: str | None
    model: str | os.PathLike[str] | None


class RosterOptions(SampleOptions, total=False):
    """For a whole questionnaire. Where columns are named, a text may hold several with commas, or a pattern."""

    questions: Names
    numbers: Names
    ratios: Names
    """Each is TOP/BOTTOM, where a side is a column of numbers or COL=LEVEL+LEVEL."""
    frame: Names
    frame_numbers: Names
    domains: Names
    id_column: str | None
    replicate_weights: Names
    replicate_type: Literal["jackknife", "jk1", "jk2", "jkn", "brr", "fay", "bootstrap", "sdr"] | None
    fay: float | None
    replicate_scale: float | str | Sequence[float] | None
