"""Which columns a survey needs, and where a file has them."""

from collections.abc import Iterator
from dataclasses import dataclass

from mht_cli.errors import UsageError
from mht_cli.limits import MAX_CELLS, MAX_CLASSES, MAX_GROUPS
from mht_cli.reading.columns.vocabulary import LabelRole
from mht_cli.reading.files.dataset import Dataset, Request, Use
from mht_cli.reading.files.header import find_column
from mht_cli.reading.limits import MAX_PSUS
from mht_cli.reading.survey.columns import Columns
from mht_cli.wording import quoted


@dataclass(frozen=True)
class Need:
    name: str
    flag: str
    use: Use


def label_roles(columns: Columns) -> list[LabelRole]:
    """The class first."""
    return [
        LabelRole(columns.class_column, "--class", MAX_CLASSES, True, columns.known_classes),
        *(LabelRole(name, "--split", MAX_CELLS, True, columns.known_levels.get(name)) for name in columns.covariates),
        *(LabelRole(name, "--domain", MAX_GROUPS, True) for name in columns.domains),
        *(LabelRole(name, "--by", MAX_GROUPS, False) for name in columns.groups),
        *([LabelRole(columns.stratum, "--stratum", MAX_PSUS, False)] if columns.stratum else []),
        *([LabelRole(columns.psu, "--psu", MAX_PSUS, False)] if columns.psu else []),
    ]


def needs(columns: Columns) -> Iterator[Need]:
    """Labels first, in the order of `label_roles`."""
    for role in label_roles(columns):
        yield Need(role.name, role.flag, Use.LABEL)
    if columns.kind and columns.effort and not columns.wave_columns:
        yield Need(columns.effort, "--responses" if columns.kind == "panel" else "--attempts", Use.EFFORT)
    for name in columns.wave_columns:
        yield Need(name, "--wave-columns", Use.STATUS)
    if columns.responded:
        yield Need(columns.responded, "--responded", Use.STATUS)
    if columns.count:
        yield Need(columns.count, "--count", Use.NUMBER)
    if columns.weight:
        yield Need(columns.weight, "--weight", Use.NUMBER)


def requests(dataset: Dataset, columns: Columns) -> list[Request]:
    """One for each of `needs`."""
    found = []
    sole_use: dict[int, str] = {}
    for need in needs(columns):
        position = find_column(dataset, need.name, f"name the right column with {need.flag}.")
        if need.use is not Use.LABEL or need.flag == "--class":
            if position in sole_use:
                raise UsageError(
                    f"the column {quoted(need.name)} is given for {sole_use[position]} and again for {need.flag}.",
                    "name a different column for each.",
                )
            sole_use[position] = need.flag
        found.append(Request(position, need.use))
    return found
