"""A file of what is known of the population, with the columns variable, level, and share or count."""

import math
import re
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.errors import InputError
from mht_cli.labels import label_key
from mht_cli.limits import MAX_CELLS, MAX_POPULATION
from mht_cli.notice import Notice
from mht_cli.reading.columns.faults import Fault, Faults
from mht_cli.reading.columns.totals import REMOVE_TOTALS, says_total
from mht_cli.reading.fields import MissingValues, is_blank, small_number, visible
from mht_cli.reading.files.dataset import Batch, Dataset, Request, Use
from mht_cli.reading.files.header import find_column, matching_columns
from mht_cli.reading.files.options import FileOptions
from mht_cli.reading.files.source import Source
from mht_cli.wording import printable, quoted

_SHARES = ("share", "proportion")
_PERCENTS = ("percent", "percentage", "%")
_COUNTS = ("count", "total", "population", "n", "freq", "frequency")
_LAYOUT = "a margins file has the columns variable, level, and share or count, as in sex,female,0.51."
_SCALE = (
    "write shares as fractions, such as 0.51, or with a percent sign, such as 51%. Counts go under the heading count."
)
_NEARLY_ALL = 0.9
_COARSEST_ROUNDING = 0.005
"""Shares such as 0.5 and 0.4 are exact ones that miss a level, more often than they are rounded."""


@dataclass(frozen=True)
class StatedMargin:
    """As the user wrote it."""

    variable: str
    level: str
    amount: float
    rounding: float = 0.0
    """Half a unit of a share's last digit."""
    is_count: bool = False

    def __str__(self) -> str:
        return printable(f"{self.variable}={self.level}:{self.amount:{'.15g' if self.is_count else '.6g'}}")


@dataclass(frozen=True)
class MarginReading:
    margins: tuple[StatedMargin, ...]
    warnings: tuple[Notice, ...]
    notes: tuple[str, ...]


def stated_share(text: str, in_percent: bool = False) -> tuple[float, float]:
    """The share, NaN if it is no number; and how far its rounding may have moved it."""
    text = visible(text)
    digits, in_percent = text.removesuffix("%").rstrip(), in_percent or text.endswith("%")
    number = small_number(digits)
    if number is None or not math.isfinite(number) or re.search("[eE][+-]?[0-9]{4}", digits):
        return math.nan, 0.0
    written = Decimal(visible(digits).replace(",", ".").replace("\N{MINUS SIGN}", "-")).scaleb(-2 * in_percent)
    return float(written), min(0.5 * 10.0 ** min(int(written.as_tuple().exponent), 0), _COARSEST_ROUNDING)


def read_margins(source: Source) -> MarginReading:
    dataset = source.dataset(["variable", "level"])
    heading = next(
        (name for name in (*_SHARES, *_PERCENTS, *_COUNTS) if matching_columns(dataset.header, name)), "share"
    )
    uses = {"variable": Use.LABEL_COPY, "level": Use.LABEL_COPY, heading: Use.NUMBER}
    requests = [Request(find_column(dataset, name, _LAYOUT), use) for name, use in uses.items()]
    batches: list[Batch] = []
    with closing(dataset.batches(requests)) as stream:
        for batch in stream:
            batches.append(batch)
            if sum(map(len, batches)) > MAX_CELLS:
                raise InputError(f"{dataset.name} has more than {MAX_CELLS:,} rows, which is the limit.", _LAYOUT)
    if not batches:
        raise InputError(f"{dataset.name} has a header but no rows.", _LAYOUT)
    exact = source.options.exact_labels
    amounts = _Amounts(dataset, requests[-1].position, heading, batches)
    margins: dict[tuple[str, str], StatedMargin] = {}
    for batch in batches:
        for row, margin in enumerate(_checked_margins(batch, dataset.name, amounts, exact)):
            earlier = margins.setdefault((label_key(margin.variable), label_key(margin.level, exact)), margin)
            if earlier.amount != margin.amount:
                raise InputError(
                    f"{dataset.name}, {batch.place(row)}: {quoted(margin.level)} of {quoted(margin.variable)} has "
                    f"the {heading} {margin.amount:.15g} here, and {earlier.amount:.15g} further up.",
                    "keep one row for each level.",
                )
    return MarginReading(tuple(margins.values()), dataset.warnings(), dataset.notes())


class _Amounts:
    """The third column. Under the heading share, numbers that are too large even for percentages are counts."""

    def __init__(self, dataset: Dataset, position: int, heading: str, batches: Sequence[Batch]) -> None:
        self.heading = heading
        self.are_counts = heading in _COUNTS or (heading in _SHARES and _look_like_counts(batches))
        if self.are_counts:
            from mht_cli.reading.columns.number_parser import NumberParser

            self._parser = NumberParser(dataset, position, heading, MissingValues(FileOptions(), heading), "large")
        self._in_percent = heading in _PERCENTS and not _are_fractions(dataset.name, heading, batches)

    def read(self, batch: Batch, faults: Faults) -> list[tuple[float, float]]:
        """Each amount, with its rounding."""
        if self.are_counts:
            counts, _ = self._parser.read(batch.arrays[2])
            fault = Fault("not a count", "write the number of units in the population, 0 or more.")
            faults.add(batch, 2, self.heading, ~((counts >= 0) & (counts <= MAX_POPULATION)), fault)
            return [(count, 0.0) for count in counts.tolist()]
        stated = [stated_share(text, self._in_percent) for text in batch.arrays[2].to_pylist()]
        shares = np.array([share for share, _ in stated])
        span = "0 to 100" if self._in_percent else "0 to 1"
        faults.add(batch, 2, self.heading, np.isnan(shares), Fault("not a number", _SCALE))
        faults.add(batch, 2, self.heading, (shares < 0) | (shares > 1), Fault(f"outside {span}", _SCALE))
        return stated


def _bare_numbers(batches: Sequence[Batch]) -> Floats:
    """NaN for an amount that is anything else."""
    return np.array([small_number(text) for batch in batches for text in batch.arrays[2].to_pylist()], np.float64)


def _look_like_counts(batches: Sequence[Batch]) -> bool:
    numbers = _bare_numbers(batches)
    return bool(numbers.max() > 100 and not ((numbers > 0) & (numbers <= 1)).any())


def _are_fractions(name: str, heading: str, batches: Sequence[Batch]) -> bool:
    """A spreadsheet's cell that shows 51% holds 0.51."""
    numbers = _bare_numbers(batches)
    if not numbers.max() <= 1:
        return False
    variables = {label_key(visible(text)) for batch in batches for text in batch.arrays[0].to_pylist()}
    if numbers.sum() < _NEARLY_ALL * len(variables):
        raise InputError(
            f"{name}: every {heading} is 1 or less, so they could be percentages or fractions.",
            "write a percent sign after each, or give fractions under the heading share.",
        )
    return True


def _checked_margins(batch: Batch, name: str, amounts: _Amounts, exact: bool) -> list[StatedMargin]:
    variables, levels = (array.to_pylist() for array in batch.arrays[:2])
    faults = Faults(name)
    totals = np.array(
        [says_total(variable) and is_blank(level) for variable, level in zip(variables, levels, strict=True)]
    )
    faults.add(batch, 0, "variable", totals, Fault("so it looks like a row of totals", REMOVE_TOTALS))
    fill_down = Fault("", f"name the variable on each of its rows: {_LAYOUT}")
    faults.add(batch, 0, "variable", np.array([is_blank(text) for text in variables]), fill_down)
    faults.add(batch, 1, "level", np.array([is_blank(text) for text in levels]), Fault("", _LAYOUT))
    stated = amounts.read(batch, faults)
    faults.raise_if_any()
    return [
        StatedMargin(visible(variable), level if exact else visible(level), amount, rounding, amounts.are_counts)
        for variable, level, (amount, rounding) in zip(variables, levels, stated, strict=True)
    ]
