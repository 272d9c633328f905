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
    sheet: str | None
    header_rows: int | None
    exact_labels: bool


class SurveyOptions(ReadingOptions, total=False):
    class_column: str | None
    max_attempts: int | None
    attempts: str | None
    waves: int | None
    responses: str | None
    wave_columns: Names
    over_max: Literal["error", "nonresponse"] | None
    responded: str | None
    count: str | None
    by: Names
    list_size: int | None
    population_size: float | None
    list_constraint: Literal["equal", "at-most", "off"] | None
    split: Names
    calibrate: Names
    """Each is COL=LEVEL:SHARE."""
    margins: "Data | None"
    method: str | None
    grid: str | None
    """START:STOP:STEP."""
    solver: str | None
    model: str | os.PathLike[str] | None
    weight: str | None
    stratum: str | None
    psu: str | None
    single_psu: Literal["error", "certainty", "collapse"] | None
