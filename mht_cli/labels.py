"""The one rule by which labels are matched and ordered, wherever they come from."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

_PLAIN_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_TYPOGRAPHY = str.maketrans("\u2018\u2019\u02bc\u00b4`\u201c\u201d\u2010\u2011\u2013\u2014\u2212", "'''''\"\"-----")


def label_key(label: str, exact: bool = False) -> str:
    """Labels with equal keys are one label. Composed and decomposed accents always are."""
    if not exact:
        label = " ".join(unicodedata.normalize("NFD", label).split()).casefold()
    return unicodedata.normalize("NFC", label)


def plain_punctuation(label: str) -> str:
    """With the apostrophes, quotes and dashes of a keyboard."""
    return label.translate(_TYPOGRAPHY)


def label_positions(labels: Sequence[str], known: Sequence[str], exact: bool = False) -> list[int | None]:
    """Where each label stands in `known`, or None. The same spelling wins over a looser match."""
    spelled = {label_key(label, exact=True): position for position, label in enumerate(known)}
    matched = {label_key(label, exact): position for position, label in enumerate(known)}
    return [spelled.get(label_key(label, exact=True), matched.get(label_key(label, exact))) for label in labels]


def ordered(labels: Iterable[str]) -> tuple[str, ...]:
    """Labels in their stable order: by value where all are numbers, otherwise by code point."""
    by_text = sorted(labels)
    if all(_PLAIN_NUMBER.fullmatch(label) for label in by_text):
        by_text.sort(key=float)
    return tuple(by_text)
