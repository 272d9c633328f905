"""Guessing the code page of text that is not UTF-8."""

import re
from collections.abc import Sequence

from mht_cli.notice import Notice
from mht_cli.wording import listed

WESTERN = "cp1252"
_OTHER_PAGES = ("cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874", "cp932", "gbk", "cp949")
_RARE_PAGES = ("cp950", "mac_roman", "cp850")
_WORD = re.compile(rb'[^\x00-\x1f,;"]+')
_ENOUGH_WORDS = 500
# What other alphabets look like when they are read as Western: runs of accents, or symbols within words.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f]{4}|[^\W\d][¡-\u00b3µ¶\u00b8-¿\u00d7÷ƒ†‡\u02c6‰\u02dc]+[^\W\d]|[a-z][ŠŽŸŒ]|[¹³¾ðýþÐÝÞ]"
)


def odd_words(data: bytes) -> list[bytes]:
    """The distinct fields that are not ASCII, which are all that tell encodings apart."""
    return sorted({word for word in _WORD.findall(data) if not word.isascii()})[:_ENOUGH_WORDS]


def holds_utf8(data: bytes) -> bool:
    """Western European text hardly ever holds a valid UTF-8 sequence by chance."""
    return not data.decode(errors="ignore").isascii()


def guess_code_page(words: list[bytes]) -> str | None:
    """None where the words are damaged UTF-8, or fit no code page."""
    sample = b"\n".join(words)
    if _is_mostly_utf8(sample) or sum(_decoded(word, "utf-8") is not None for word in words) > len(words) / 5:
        return None
    western = _decoded(sample, WESTERN)
    # A few labels are too little for a statistical guess, so the commonest code page gets the benefit of the doubt.
    if western is not None and not _NOT_WESTERN.search(western):
        return WESTERN
    from charset_normalizer import from_bytes

    pages = [WESTERN, *_OTHER_PAGES, *_RARE_PAGES]
    best = from_bytes(sample, cp_isolation=pages, preemptive_behaviour=False, enable_fallback=False).best()
    if best is None:
        return None if western is None else WESTERN
    return next((page for page in pages if _decoded(sample, page) == str(best)), None)


def guess_warning(name: str, encoding: str, examples: Sequence[str]) -> Notice:
    return Notice(
        "encoding_guessed",
        f"{name} is not UTF-8, and was read as {encoding}, which is a guess. Check these spellings: "
        f"{listed(examples)}. Pass --encoding to confirm it, or to choose another.",
    )


def _is_mostly_utf8(data: bytes) -> bool:
    odd = [character for character in data.decode(errors="replace") if not character.isascii()]
    return odd.count("\N{REPLACEMENT CHARACTER}") < len(odd) / 4


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None
