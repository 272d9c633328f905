"""From the text of an outcome to a status: the user's own codes, then AAPOR's, then words and letters."""

import re
from collections import defaultdict
from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass

from mht_cli.errors import InputError
from mht_cli.labels import label_key
from mht_cli.notice import Notice
from mht_cli.reading.columns.faults import Fault
from mht_cli.reading.fields import is_blank, small_number, visible
from mht_cli.reading.files.dataset import Request, Use
from mht_cli.reading.files.header import find_column
from mht_cli.reading.files.source import Source
from mht_cli.sampling.status import Status
from mht_cli.wording import quoted

MAX_OUTCOME_CODES = 10_000

_STATUSES = "interview, partial, refusal, noncontact, other, ineligible or unknown"
_LAYOUT = f"an outcomes file has the columns code and status, as in busy,noncontact. A status is {_STATUSES}."
UNKNOWN_OUTCOME = Fault(
    "which is neither a status nor one of AAPOR's codes, such as 1.1",
    f"say what it means in a file for --outcomes, with the columns code and status. A status is {_STATUSES}.",
)

_WORDS = {status.word: status for status in Status} | {
    "complete": Status.INTERVIEW,
    "completed": Status.INTERVIEW,
    "completeinterview": Status.INTERVIEW,
    "completedinterview": Status.INTERVIEW,
    "partialinterview": Status.PARTIAL,
    "refused": Status.REFUSAL,
    "breakoff": Status.REFUSAL,
    "nocontact": Status.NONCONTACT,
    "noteligible": Status.INELIGIBLE,
    "unknowneligibility": Status.UNKNOWN,
}
# The terms of AAPOR's formulas, as the R package outcomerate takes them.
_LETTERS = {
    "i": Status.INTERVIEW,
    "p": Status.PARTIAL,
    "r": Status.REFUSAL,
    "nc": Status.NONCONTACT,
    "o": Status.OTHER,
    "ne": Status.INELIGIBLE,
} | dict.fromkeys(("uh", "ur", "uo"), Status.UNKNOWN)
# Later digits only subdivide, so 1.1, 1.10 and 1.100 are one code. 1.0 and 2.0 each span several statuses.
_AAPOR = {
    "1.1": Status.INTERVIEW,
    "1.2": Status.PARTIAL,
    "2.1": Status.REFUSAL,
    "2.2": Status.NONCONTACT,
    "2.3": Status.OTHER,
    "2.9": Status.OTHER,
    **{f"3.{digit}": Status.UNKNOWN for digit in range(10)},
    **{f"4.{digit}": Status.INELIGIBLE for digit in range(10)},
}
_AAPOR_NUMBER = re.compile("[1-4][.,][0-9]{1,17}")
_LEADING_CODE = re.compile(rf"^{_AAPOR_NUMBER.pattern}[ :.)=\u2013-]+")
_AAPOR_CODE = re.compile(rf"({_AAPOR_NUMBER.pattern})(?:[a-z]|[ :.)=\u2013-]+[^\W\d].*)?")
_AAPOR_DECIMALS = 6
_WORD_BREAKS = re.compile(r"[ _\u2010\u2011-]")


class OutcomeCodes:
    """What outcomes mean. The user's own codes win over all others."""

    def __init__(self, own: Mapping[str, Status] | None = None) -> None:
        self._own = {_key(code): status for code, status in (own or {}).items()}
        by_number: defaultdict[float, set[Status]] = defaultdict(set)
        for code, status in self._own.items():
            if (number := small_number(code)) is not None:
                by_number[number].add(status)
        self._own_numbers = dict(by_number)
        # In a scheme of the user's own, 4.0 is only the code after 3, and I may stand for ineligible.
        self._has_own_numbers = any(number.is_integer() for number in by_number)
        self._has_own_letters = any(len(code) <= 2 and code.isalpha() and code not in _LETTERS for code in self._own)

    def status(self, code: str, label: str = "") -> Status | None:
        """None if it is not understood. `label` is the code's value label, in a format that has them."""
        keys = [key for key in (_key(code), _key(label)) if key]
        for key in keys:
            if key in self._own:
                return self._own[key]
            # A spreadsheet turns 01 into 1, and 2.10 into 2.1.
            if (number := small_number(key)) is not None and (meanings := self._own_numbers.get(number)):
                return min(meanings) if len(meanings) == 1 else None
        status = next((status for status in map(self._usual_meaning, keys) if status is not None), None)
        # With "1.2 Refusal", the numbers are not AAPOR's. But AAPOR does call 3.9 and 4.9 "Other".
        said = {_WORDS.get(_WORD_BREAKS.sub("", _LEADING_CODE.sub("", key))) for key in keys} - {None, Status.OTHER}
        is_own = any(small_number(match[0]) in self._own_numbers for key in keys if (match := _AAPOR_NUMBER.match(key)))
        return status if is_own or said <= {status} else None

    def _usual_meaning(self, key: str) -> Status | None:
        if match := _AAPOR_CODE.fullmatch(key):
            # Single precision stores 2.3 as 2.2999999523.
            number = round(float(match[1].replace(",", ".")), _AAPOR_DECIMALS)
            if self._has_own_numbers and number.is_integer():
                return None
            meanings = self._own_numbers.get(number, set())
            return min(meanings) if len(meanings) == 1 else _AAPOR.get(str(number)[:3])
        if key in _LETTERS:
            return None if self._has_own_letters else _LETTERS[key]
        return _WORDS.get(_WORD_BREAKS.sub("", key))


@dataclass(frozen=True)
class OutcomeReading:
    codes: OutcomeCodes
    warnings: tuple[Notice, ...]
    notes: tuple[str, ...]


def read_outcomes(source: Source) -> OutcomeReading:
    """A file with the columns code and status."""
    dataset = source.dataset(["code", "status"])
    requests = [
        Request(find_column(dataset, "code", _LAYOUT), Use.COPY),
        Request(find_column(dataset, "status", _LAYOUT), Use.LABEL_COPY),
    ]
    usual = OutcomeCodes()
    own: dict[str, Status] = {}
    with closing(dataset.batches(requests)) as batches:
        for batch in batches:
            for row, (code, word) in enumerate(zip(*(array.to_pylist() for array in batch.arrays), strict=True)):
                status = usual.status(word)
                if is_blank(code) and is_blank(word):
                    continue
                if is_blank(code):
                    problem, remedy = "code is blank", _LAYOUT
                elif status is None:
                    problem, remedy = f"status is {quoted(word) if word else 'blank'}", f"a status is {_STATUSES}."
                elif (earlier := own.setdefault(_key(code), status)) is not status:
                    problem = f"{quoted(code)} is {status.word} here, and {earlier.word} further up"
                    remedy = "keep one row for each code. Case and spacing do not tell codes apart."
                elif len(own) > MAX_OUTCOME_CODES:
                    problem, remedy = f"there are more than {MAX_OUTCOME_CODES:,} codes, which is the limit", _LAYOUT
                else:
                    continue
                raise InputError(f"{dataset.name}, {batch.place(row)}: {problem}.", remedy)
    if not own:
        raise InputError(f"{dataset.name} has a header but no rows.", _LAYOUT)
    return OutcomeReading(OutcomeCodes(own), dataset.warnings(), dataset.notes())


def _key(text: str) -> str:
    return label_key(visible(text))
