"""Quotes within a field written as \\" and not as "", as R's write.table and some databases do."""

import re
from dataclasses import replace

from mht_cli.reading.files.text.blocks import Block

_DELIMITERS = rb",;\t|"


class Unescaper:
    """Rewrites a block only where its quotes make no sense as they stand, and do once backslashes are escapes."""

    def __init__(self, delimiter: str | None) -> None:
        self._ends = (_DELIMITERS if delimiter is None else re.escape(delimiter.encode())) + rb"\r\n"
        ends = self._ends + b" "
        # A last field may run on into the next block.
        field = rb'(?<![^%s])"(?:%%s)*+(?:"(?=[%s])|\Z)' % (ends, ends)
        self._plain = re.compile(rb'(?:[^"]++|%s)*+' % (field % rb'[^"]++|""'))
        # Some writers also double a backslash, and others do not.
        self._dialects = [
            (re.compile(rb'(?:[^"\\]++|%s|%s)*+' % (escape, field % (rb'[^"\\]++|' + escape))), escape)
            for escape in (rb'\\"?+', rb'\\["\\]?+')
        ]

    def __call__(self, block: Block) -> Block:
        data = block.data
        if b"\\" not in data or b'\\"' not in data or self._plain.fullmatch(data):
            return block
        for whole, escape in self._dialects:
            if whole.fullmatch(data):
                return replace(block, data=_doubled(data, escape, self._ends))
        return block


def _doubled(data: bytes, escape: bytes, ends: bytes) -> bytes:
    """A field without quotes that starts with an escaped one gets them, or that one would open a quote."""

    def rewritten(found: re.Match[bytes]) -> bytes:
        quote = b'""' if found["bare"] or found[0].startswith(b'"') else b'"'
        inner = re.sub(escape, lambda each: quote if each[0] == b'\\"' else b"\\", found[0])
        return b'"%s"' % inner if found["bare"] else inner

    bare = rb'(?<![^%s])\\"(?:[^"\\%s]++|%s)*+' % (ends, ends, escape)
    return re.sub(rb'"(?:[^"\\]++|%s)*+"?|(?P<bare>%s)|%s' % (escape, bare, escape), rewritten, data)
