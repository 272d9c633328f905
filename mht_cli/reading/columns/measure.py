"""A column of numbers to be averaged, in which a code or a top code must not pass for an amount."""

import re
from collections.abc import Iterator

import numpy as np

from mht_cli.arrays import Bools, Floats
from mht_cli.notice import Notice
from mht_cli.reading import fields
from mht_cli.reading.columns.column import ColumnSet
from mht_cli.reading.columns.faults import Fault
from mht_cli.reading.columns.number import NumberColumn
from mht_cli.reading.files.dataset import Batch
from mht_cli.reading.limits import MAX_NUMBER
from mht_cli.wording import counted, quoted

_MOST_DIAGNOSED = 1_000
_UNIT = re.compile(r"[^0-9]{0,4}?[+-]?[0-9][0-9 .,'\u00a0\u202f]*[^0-9]{0,8}")
_RANGE = re.compile(r"[0-9].{0,3}(-|\u2013|\bto\b).{0,3}[0-9]")
_BOTTOM_CODE = re.compile(
    r"(<|≤|less than|under|below|up to)[\s=]*\D?[0-9]|\b(or|and) (less|under|below|younger)\b", re.I
)
_CODE_LIKE = re.compile(r"-[1-9]|-?(9+[6-9]|7{2,}|8{2,}|9{2,}0)")
_MOST_CODES = 4
_GAP = 1.5
"""How far above the greatest other value a run of nines must lie, to look like a code."""


class MeasureColumn(NumberColumn):
    exclusive = False
    kind = "amount"

    def __init__(self, wanted: ColumnSet, name: str, flag: str) -> None:
        super().__init__(wanted, name, flag)
        self.missing.add("NaN")

    def read(self, batch: Batch, needed: Bools) -> Floats:
        """NaN for a blank, and where the value is not needed."""
        values, missing = self.parse(batch)
        needed = needed & ~missing
        self._refuse_unread(batch, needed & ~np.isfinite(values))
        too_large = Fault(f"beyond the limit of {MAX_NUMBER:g}", f"correct it or, {self._if_a_code('VALUE')}")
        self.refuse(batch, needed & np.isfinite(values) & (np.abs(values) > MAX_NUMBER), too_large)
        return np.where(needed, values, np.nan)

    def without_codes(self, values: Floats, units: Floats) -> tuple[Floats, list[str]]:
        """The whole column, blank where the file's own label says that there is no answer; and notes on that."""
        notes = []
        for code, label in self._labelled(values):
            if fields.says_no_answer(label):
                held = values == code
                notes.append(
                    f"In {self.name}, {code:.15g} is labelled {quoted(label)}, and was taken as blank "
                    f"({counted(units[held].sum(), 'unit')})."
                )
                values = np.where(held, np.nan, values)
        return values, notes

    def warnings(self, values: Floats) -> Iterator[Notice]:
        labelled = dict(self._labelled(values))
        bounds = {code: label for code, label in labelled.items() if _is_bound(label)}
        bands = [code for code, label in labelled.items() if _stands_for_other_numbers(code, label)]
        if bands := bands or _categories(values, labelled):
            yield Notice(
                "number_is_coded",
                f"In {self.name}, {bands[0]:.15g} is the code for {quoted(labelled[bands[0]])}, and the codes were "
                "averaged, not the amounts. Give the column as --question, or recode it to amounts.",
            )
        elif bounds:
            code, label = max(bounds.items())
            yield Notice(
                "number_top_coded",
                f"In {self.name}, {code:.15g} is labelled {quoted(label)}, and was taken as exactly {code:.15g}. That "
                "biases the mean and the total; quantiles short of it are right.",
            )
        if codes := [f"{code:.15g}" for code in _suspects(values, labelled) if code not in bounds]:
            remedy = ",".join(f"{self.name}={code}" for code in codes)
            yield Notice(
                "number_looks_missing",
                f"In {self.name}, {' and '.join(codes)} may mean a missing value, but was averaged as a number. If it "
                f"does, pass --na-values {remedy}.",
            )

    def _labelled(self, values: Floats) -> Iterator[tuple[float, str]]:
        """The codes that occur, with their labels."""
        labels = {fields.small_number(code): label for code, label in self.codebook.value_labels.items()}
        codes = np.array([code for code in labels if code is not None])
        for code in codes[np.isin(codes, values)].tolist():
            yield code, labels[code]

    def _refuse_unread(self, batch: Batch, unread: Bools) -> None:
        rows = np.flatnonzero(unread)
        texts = self.texts(batch)
        faults = [self._fault(texts[row].as_py()) for row in rows[:_MOST_DIAGNOSED].tolist()]
        # Only the first fault is reported, and past so many rows the rest are taken to share it.
        faults += faults[:1] * (len(rows) - len(faults))
        if faults:
            unread[rows] = [each == faults[0] for each in faults]
            self.refuse(batch, unread, faults[0])

    def _fault(self, text: str) -> Fault:
        text = fields.visible(text)
        if _is_bound(text) or _RANGE.search(text[:100]):
            return Fault(
                "a range or a top code, and not an exact number",
                "write the amount that should stand for it, or give the column as --question. To leave it blank would "
                "bias the mean.",
            )
        if re.fullmatch(r"[+-]?[0-9][0-9 .,']*", text):
            return Fault(
                "whose separators do not fit the rest of the column",
                "write the column with one decimal mark throughout, and without thousands separators.",
            )
        if _UNIT.fullmatch(text):
            return Fault(
                "a number with a currency sign or a unit",
                "save the column as bare numbers, in one unit. In a spreadsheet, format it as General.",
            )
        return Fault("not a finite number", f"give a column of categories as --question; or, {self._if_a_code(text)}")

    def _if_a_code(self, text: str) -> str:
        value = text if re.fullmatch(r"[\w '?/.-]{1,30}", text) else "VALUE"
        return f'if it means that there is no answer, pass --na-values "{self.name}={value}".'


def _is_bound(text: str) -> bool:
    return fields.is_top_code(text) or bool(_BOTTOM_CODE.search(text))


def _stands_for_other_numbers(code: float, label: str) -> bool:
    """As 3 does for "$20,000 to $29,999"; 97 for "97 or older" does not."""
    numbers = [float(digits) for digits in re.findall("[0-9]{1,15}", re.sub("[,.' ](?=[0-9]{3})", "", label))]
    if len(numbers) > 1 and _RANGE.search(label):
        return not min(numbers[-2:]) <= code <= max(numbers[-2:])
    return False


def _categories(values: Floats, labelled: dict[float, str]) -> list[float]:
    """The codes whose labels do not give their number, where every value has a label. 0 and 1 average to a share."""
    if len(labelled) < 2 or set(labelled) == {0, 1} or not np.isin(values[~np.isnan(values)], list(labelled)).all():
        return []
    unnumbered = [
        code for code, label in labelled.items() if f"{code:.15g}" not in re.findall(r"-?[0-9.]*[0-9]", label)
    ]
    return unnumbered if 2 * len(unnumbered) > len(labelled) else []


def _suspects(values: Floats, labelled: dict[float, str]) -> list[float]:
    """Values such as -9 or 99998 that stand apart from all the others, or that have a label where those have none."""
    distinct = np.unique(values[~np.isnan(values)])
    ends = {*distinct[:_MOST_CODES].tolist(), *distinct[-_MOST_CODES:].tolist()}
    codes = sorted(code for code in ends if _CODE_LIKE.fullmatch(f"{code:.15g}"))
    others = distinct[~np.isin(distinct, codes)]
    if not len(others):
        return []
    least, greatest = others[0], others[-1]

    def is_suspect(code: float) -> bool:
        if code < 0:
            # On a scale from -2 to 2, or in a column of changes, a negative number is only a number.
            return bool(least >= 0 or code < 10 * least)
        has_label = code in labelled and f"{code:.15g}" not in labelled[code]
        is_repeated = code > 999 and np.count_nonzero(values == code) > 1
        return bool(code > _GAP * greatest or has_label or is_repeated)

    is_scale = len(distinct) > 1 and distinct[0] == -distinct[-1]
    return [code for code in codes if is_suspect(code) and not is_scale]
