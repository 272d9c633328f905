"""Whether a labelled value goes by its code or by its label."""

import re
from collections.abc import Mapping, Set

from mht_cli.reading import fields
from mht_cli.reading.files.dataset import Request, Use

_NO_ANSWER = re.compile(r"refus|n.t know|unknown|missing|not applicable|inap|no answer", re.IGNORECASE)
_DID_NOT_RESPOND = re.compile(r"\W*(non\W?(respon|interview|contact)|(no|not|did not)\b|refus|missing)", re.IGNORECASE)
_RESPONDED = re.compile(r"\W*(respon(se|ded|dent)|completed?|interview(ed)?)\W*", re.IGNORECASE)
# A sign of a script without spaces is a word by itself.
_WORD = re.compile(r"[\u2e80-\ud7ff]|[^\W\d_\u2e80-\ud7ff]+|\.\.+|-\s*$|[^\w\s.,:;()=-]")
_STEM_LETTERS = 4


def shown(code: str, label: str, request: Request, missing: fields.MissingValues) -> str:
    """Numbers go by their codes, unless the label shows that the code is not what it seems."""
    use = request.use
    if fields.is_blank(label) or use is Use.COPY:
        return code
    if use is Use.STATUS:
        return label if fields.status(label) is not None or _belies_status(label, code) else code
    if use is Use.LABEL:
        return code if missing.has_label(code) else label
    if use is Use.LABEL_COPY:
        return label
    if use is Use.EFFORT and not missing.has_number(code) and _belies_effort(label, code, request.most):
        return label
    return label if missing.has_label(label) else code


def doubtful_top(efforts: Set[str], labels: Mapping[str, str], most: int | None) -> str | None:
    """The top effort that occurs, if its label says more than those below it do, in whatever language."""
    numbers = {int(effort) for effort in efforts if effort.isdecimal()}
    top = max((number for number in numbers if most is None or number <= most), default=0)
    if str(top) not in labels or top + 1 in numbers or str(top + 1) in labels:
        return None
    words = _stems(labels[str(top)])
    others = [_stems(label) for code, label in labels.items() if code.isdecimal() and 0 < int(code) < top]
    everyone = [words, *others]

    def own_words(stems: list[str]) -> int:
        return sum(not any(stem in other for other in everyone if other is not stems) for stem in stems)

    is_longer = len(words) > max(map(len, others), default=0)
    return str(top) if is_longer or own_words(words) > max(map(own_words, others), default=0) else None


def _stems(label: str) -> list[str]:
    return [word.casefold()[:_STEM_LETTERS] for word in _WORD.findall(label)]


def _belies_status(label: str, code: str) -> bool:
    """As in a column that flags nonresponse: 1 is "Nonrespondent", or 0 is "Interviewed"."""
    if code == "1":
        return bool(_DID_NOT_RESPOND.match(label))
    return code == "0" and bool(_RESPONDED.fullmatch(label))


def _belies_effort(label: str, code: str, most: int | None) -> bool:
    """As do "5 or more", "3-4 calls" and "Refused", but not "3 calls" or "third call"."""
    numbers = re.findall("[0-9]+", label)
    if _NO_ANSWER.search(label) or numbers not in ([], [code]):
        return True
    # Above the maximum, "5 or more" says all that is needed.
    return fields.is_top_code(label) and not (most and code.isdecimal() and int(code) > most)
