"""Types for columns that came as text. A column stays text unless every value in it survives the change."""

from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from mht_cli.variables.column import Column

_NO_VALUE = pa.array(["", "NA", "NaN", "."])
# No leading zeros, and no more digits than a double holds: those are identifiers.
_WHOLE = r"-?(0|[1-9][0-9]{0,14})"
_DATE = r"[0-9]{4}-[0-9]{2}-[0-9]{2}"
_FEW_CODES = 200


def with_type(column: Column) -> Column:
    if column.decimal is None:
        return column
    texts = column.values
    trimmed = pc.ascii_trim_whitespace(texts)
    given = pc.if_else(pc.is_in(trimmed, _NO_VALUE), None, trimmed)
    values = _converted(given, column.decimal, column.may_group_thousands) if given.null_count < len(given) else None
    return replace(
        column, values=pc.if_else(pc.equal(texts, ""), None, texts) if values is None else values, decimal=None
    )


def _converted(given: pa.ChunkedArray, mark: str, may_group: bool) -> pa.ChunkedArray | None:
    distinct = given.drop_null().unique()

    def all_match(pattern: str) -> bool:
        return bool(pc.all(pc.match_substring_regex(distinct, f"^({pattern})$")).as_py())

    try:
        if all_match(_WHOLE):
            return given.cast(pa.int64())
        if may_group and all_match(f"{_WHOLE}|-?[1-9][0-9]{{0,2}}[.,][0-9]{{3}}"):
            return None
        if all_match(f"{_WHOLE}|({_WHOLE}|-?)[{mark}][0-9]+|-?[0-9]([{mark}][0-9]+)?[eE][+-][0-9]{{1,2}}"):
            numbers = pc.replace_substring(given, ",", ".").cast(pa.float64())
            return None if _merges_codes(distinct) else numbers
        if all_match(_DATE):
            return given.cast(pa.date32())
        if all_match(_DATE + r"([ T][0-9]{2}:[0-9]{2}(:[0-9]{2}(\.[0-9]{1,6})?)?)?"):
            return given.cast(pa.timestamp("us"))
    except pa.ArrowInvalid:
        pass  # Such as the 31st of February.
    return None


def _merges_codes(distinct: pa.Array) -> bool:
    """1.1 and 1.10 are often different codes."""
    if len(distinct) > _FEW_CODES:
        return False
    fractions = [number for text in distinct.to_pylist() if (number := float(text.replace(",", "."))) % 1]
    return len(set(fractions)) < len(fractions)
