"""A file of known population shares, with the columns variable, level and share."""

from contextlib import closing
from dataclasses import dataclass

import numpy as np

from mht_cli.errors import InputError
from mht_cli.labels import label_key
from mht_cli.limits import MAX_CELLS
from mht_cli.notice import Notice
from mht_cli.reading.columns.faults import Fault, Faults
from mht_cli.reading.fields import is_blank, small_number, visible
from mht_cli.reading.files.dataset import Batch, Request, Use
from mht_cli.reading.files.header import find_column
from mht_cli.reading.files.source import Source
from mht_cli.sampling.margins import Margin
from mht_cli.wording import quoted

_COLUMNS = {"variable": Use.LABEL_COPY, "level": Use.LABEL_COPY, "share": Use.NUMBER}
_LAYOUT = "a margins file has the columns variable, level and share, as in sex,female,0.51."
_SCALE = "write shares as fractions, such as 0.51, or with a percent sign, such as 51%."


@dataclass(frozen=True)
class MarginReading:
    margins: tuple[Margin, ...]
    warnings: tuple[Notice, ...]
    notes: tuple[str, ...]


def read_margins(source: Source) -> MarginReading:
    dataset = source.dataset(list(_COLUMNS))
    requests = [Request(find_column(dataset, name, _LAYOUT), use) for name, use in _COLUMNS.items()]
    exact = source.options.exact_labels
    margins: dict[tuple[str, str], Margin] = {}
    with closing(dataset.batches(requests)) as batches:
        for batch in batches:
            if len(margins) + len(batch) > MAX_CELLS:
                raise InputError(f"{dataset.name} has more than {MAX_CELLS:,} rows, which is the limit.", _LAYOUT)
            for row, margin in enumerate(_checked_margins(batch, dataset.name, exact)):
                earlier = margins.setdefault((label_key(margin.variable), label_key(margin.level, exact)), margin)
                if earlier.share != margin.share:
                    raise InputError(
                        f"{dataset.name}, {batch.place(row)}: {quoted(margin.level)} of {quoted(margin.variable)} has "
                        f"the share {margin.share:g} here, and {earlier.share:g} further up.",
                        "keep one row for each level.",
                    )
    if not margins:
        raise InputError(f"{dataset.name} has a header but no rows.", _LAYOUT)
    return MarginReading(tuple(margins.values()), dataset.warnings(), dataset.notes())


def _checked_margins(batch: Batch, name: str, exact: bool) -> list[Margin]:
    variables, levels, texts = (array.to_pylist() for array in batch.arrays)
    shares = np.array([_share(text) for text in texts])
    faults = Faults(name)
    faults.add(batch, 0, "variable", np.array([is_blank(text) for text in variables]), Fault("", _LAYOUT))
    faults.add(batch, 1, "level", np.array([is_blank(text) for text in levels]), Fault("", _LAYOUT))
    faults.add(batch, 2, "share", np.isnan(shares), Fault("not a number", _SCALE))
    faults.add(batch, 2, "share", (shares < 0) | (shares > 1), Fault("outside 0 to 1", _SCALE))
    faults.raise_if_any()
    return [
        Margin(visible(variable), level if exact else visible(level), share)
        for variable, level, share in zip(variables, levels, shares.tolist(), strict=True)
    ]


def _share(text: str) -> float:
    text = visible(text)
    number = small_number(text[:-1].rstrip() + "e-2" if text.endswith("%") else text)
    return np.nan if number is None else number
