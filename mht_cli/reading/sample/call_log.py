"""A file with a row for each call, given as the list. Its failed calls would pass for nonrespondents."""

import re
from collections.abc import Iterator
from contextlib import closing

import numpy as np

from mht_cli.arrays import Bools
from mht_cli.notice import Notice
from mht_cli.reading.buffers import to_numpy
from mht_cli.reading.columns.column import ColumnSet
from mht_cli.reading.files.dataset import Request, Use

_ID = re.compile(r"(.*[\W_])?(case|resp|respondent|sample|unit|person|household|hh)?[\W_]?id|case[\W_]?(no|nr|num.*)?")
_MOST_COLUMNS = 3
_FEWEST_PAIRS = 15
_RARE = 0.15


def call_log_warnings(wanted: ColumnSet, answered: Bools) -> Iterator[Notice]:
    """`answered` is for the file's first rows.

    Ids repeat in a panel and in a sample of households too, but there the rows of one id tend to respond together. In
    a log they almost never do, since the calls end with the interview.
    """
    dataset, used = wanted.dataset, {column.position for column in wanted.members if column.flag != "--id"}
    named = [at for at, name in enumerate(dataset.header) if _ID.fullmatch(name.strip().lower()[-60:])]
    requests = [Request(at, Use.LABEL) for at in named if at not in used][:_MOST_COLUMNS]
    if not requests:
        return
    with closing(dataset.batches(requests)) as batches:
        batch = next(batches)
    answered = answered[: len(batch)]
    for request, array in zip(requests, batch.arrays, strict=True):
        ids = to_numpy(array.indices, np.int32)[: len(answered)]
        filled = np.array([bool(text.strip()) for text in array.dictionary.to_pylist()])[ids]
        rows, interviews = np.bincount(ids, filled), np.bincount(ids, filled & answered)
        repeated = rows > 1
        rate = interviews[repeated].sum() / max(rows[repeated].sum(), 1)
        by_chance = rate**2 * (rows @ (rows - 1)) / 2
        if by_chance >= _FEWEST_PAIRS and interviews @ (interviews - 1) / 2 < _RARE * by_chance:
            name = dataset.header[request.position].strip()
            yield Notice(
                "looks_like_call_log",
                f"The same {name} is on several rows, of which only one responded, as in a file with a row for each "
                "call. Every row was counted as a member of the list, which understates the response rate. If this is "
                f"a call log, first make one row for each case with `mht cases --id {name}`.",
            )
            return
