"""When the contacts of a web or mail survey went out: dates that are given, or columns of dates."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from mht_cli.errors import InputError, UsageError
from mht_cli.fieldwork.moments import Moments
from mht_cli.reading.columns.times.column import DateOrder
from mht_cli.reading.columns.times.order import Settled, settle_order
from mht_cli.reading.columns.times.shapes import Form
from mht_cli.reading.columns.times.written import Order, WrittenTimes
from mht_cli.reading.fields import small_number
from mht_cli.reading.files.dataset import Dataset
from mht_cli.reading.files.header import listed_columns
from mht_cli.reading.log.rows import first_repeat
from mht_cli.wording import quoted


def are_dates(texts: Sequence[str]) -> bool:
    """Whether all could be, in one order or another. Some numbers could: 20250331, and a spreadsheet's 45747."""
    written = WrittenTimes(pa.array(texts, pa.string()))
    return bool((written.swappable | written.moments("dmy").known).all())


def given_contacts(
    texts: Sequence[str], as_numbers: bool, order: Order | None, of_file: DateOrder, dataset: Dataset
) -> list[Moments]:
    """Each has one value, which holds for every case."""
    if not texts:
        return []
    if as_numbers:
        moments = Moments.of_numbers(np.array([small_number(text) for text in texts], dtype=np.float64))
        unread = ~moments.known
    else:
        array = pa.array(texts, pa.string())
        written = WrittenTimes(array)
        moments = written.moments(order or _order_of(array, of_file.settled))
        unread = ~moments.known | (written.form == Form.CLOCK)
    if unread.any():
        raise UsageError(
            f"--contacts has {quoted(texts[int(np.argmax(unread))])}, which is neither a "
            f"{'number' if as_numbers else 'date'} nor a column. The columns are {listed_columns(dataset)}.",
            "give the contacts as the completions are given; for dates, as in --contacts 2025-03-03,2025-03-10.",
        )
    if repeat := first_repeat(moments.instant):
        raise UsageError(
            f"--contacts has {quoted(texts[repeat[0]])} twice.",
            "give each contact once. Two on one day need their times of day.",
        )
    return [Moments(moments.local[[at]], moments.offset[[at]], moments.whole_day[[at]]) for at in range(len(texts))]


def _order_of(dates: pa.Array, of_file: Settled | None) -> Order:
    try:
        return settle_order([(dates, lambda _: "a date in --contacts")], otherwise=of_file).order
    except InputError as doubt:
        raise UsageError(doubt.message, f"write them as in 2025-03-31, or {doubt.hint}") from None
