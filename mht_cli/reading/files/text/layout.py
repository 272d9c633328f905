"""A text file's delimiter, its header, and how its rows line up with the header, from its first lines."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice

from mht_cli.errors import InputError, UsageError
from mht_cli.reading.fields import is_blank
from mht_cli.reading.files.header import header_index, names_found, refuse_data_above
from mht_cli.reading.files.header_rows import extra_header_rows, question_texts, skipped_note
from mht_cli.reading.files.text.blocks import Block
from mht_cli.reading.files.text.records import Record, records
from mht_cli.reading.limits import MAX_COLUMNS, MAX_ROWS_TO_HEADER
from mht_cli.wording import quoted

_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|", "space": " "}
_SEP_LINE = re.compile(rb'"?sep=([^\r\n"])"?[,;\t ]*(\r\n?|\n)', re.IGNORECASE)
_SAMPLE_ROWS = 2 * MAX_ROWS_TO_HEADER
_COMMA_DECIMAL = re.compile(r"\s*[+\-\N{MINUS SIGN}]?[0-9]+,[0-9]+([eE][+-]?[0-9]+)?\s*")
_POINT_DECIMAL = re.compile(r"\s*[+-]?[0-9]*\.[0-9]+([eE][+-]?[0-9]+)?\s*")
_ENOUGH_NAMES = 10


@dataclass(frozen=True)
class Layout:
    delimiter: str
    padded_quotes: bool
    """Whether spaces come between a delimiter and an opening quote."""
    header: tuple[str, ...]
    width: int
    """Fields in each row. Those beyond the header come from trailing separators, and must be empty."""
    header_line: int
    first_data_line: int
    decimal: str = "."
    notes: tuple[str, ...] = ()
    question_texts: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Trial:
    """The first rows as one delimiter splits them."""

    delimiter: str
    padded_quotes: bool
    above: list[Record]
    header: Record
    rows: list[Record]

    @property
    def width(self) -> int:
        widths = Counter(len(row.fields) for row in self.rows)
        # One row that agrees with the header shows that the others are at fault.
        return (
            len(self.header.fields)
            if len(self.header.fields) in widths or not widths
            else max(widths, key=widths.__getitem__)
        )

    @property
    def fitting_rows(self) -> list[Record]:
        width = self.width
        return [row for row in self.rows if len(row.fields) == width]


def given_delimiter(given: str) -> str:
    delimiter = {**_DELIMITERS, "\\t": "\t"}.get(given.casefold(), given)
    if len(delimiter) != 1 or not delimiter.isascii() or delimiter in '"\r\n\0' or delimiter.isalnum():
        raise UsageError(
            f"--delimiter {quoted(given)} cannot separate columns.",
            f"give one ASCII punctuation mark, or one of: {', '.join(_DELIMITERS)}.",
        )
    return delimiter


def find_layout(
    start: Block, name: str, delimiter: str | None, wanted: Sequence[str], header_rows: int | None
) -> Layout:
    if declaration := _SEP_LINE.match(start.data):
        delimiter = delimiter or declaration[1].decode()
        start = start.from_line(2)
    candidates = [delimiter] if delimiter else _DELIMITERS.values()
    trials = [trial for candidate in candidates if (trial := _try(start, candidate, wanted))]
    if not trials or all(not trial.rows and not trial.header.lines[0].strip(',;|" \t\r\n') for trial in trials):
        raise InputError(f"{name} is empty.", "check the export, or the command that feeds the pipe.")
    trial = max(trials, key=lambda each: _merit(each, wanted))
    if len(trial.header.fields) == 1 and delimiter is None:
        trial = _single_column(trial, trials)
    header = trial.header
    if len(header.fields) > MAX_COLUMNS:
        raise InputError(
            f"{name}, line {header.line}: there are more than {MAX_COLUMNS:,} columns, which is the limit.",
            "export only the columns that you need, with one row on each line.",
        )
    if not header.is_closed:
        raise open_quote(name, header)
    notes = []
    if trial.above:
        last = trial.above[-1]
        if last.line + len(last.lines) == header.line:
            below = [row.fields for row in trial.rows]
            refuse_data_above(last.fields, header.fields, below, wanted, f"{name}, line {last.line}")
        notes.append(f"The header of {name} is on line {header.line}; the lines above it were skipped.")
    extra = trial.rows[: extra_header_rows(header.fields, [row.fields for row in trial.rows], header_rows)]
    texts, last = [row.fields for row in extra], [header, *extra][-1]
    if extra:
        trial = replace(trial, rows=trial.rows[len(extra) :])
        notes.append(skipped_note(name, texts, guessed=header_rows is None))
    layout = Layout(
        delimiter=trial.delimiter,
        padded_quotes=trial.padded_quotes,
        header=tuple(header.fields),
        width=len(header.fields),
        header_line=header.line,
        first_data_line=last.line + len(last.lines),
        decimal=_decimal_mark(trial),
        notes=tuple(notes),
        question_texts=question_texts(header.fields, texts),
    )
    return _lined_up(layout, trial, name)


def backslash_fault(name: str, record: Record) -> InputError | None:
    if not any('\\"' in line for line in record.lines):
        return None
    return InputError(
        f"{name}, line {record.line}: {quoted(record.lines[0].rstrip())} has a backslash before a quote, and the "
        "quotes around it do not pair up, whether the backslash escapes the quote or not.",
        'write every quote within a field as "" (in R: write.csv, or qmethod = "double").',
    )


def open_quote(name: str, record: Record) -> InputError:
    return backslash_fault(name, record) or InputError(
        f"{name}, line {record.line}: a quote opens in {quoted(record.lines[0].rstrip())} and is not closed properly.",
        'if the file was cut off, export it again; otherwise close the quote, and write a quote within a field as "".',
    )


def _try(start: Block, delimiter: str, wanted: Sequence[str]) -> _Trial | None:
    def sample(padded_quotes: bool) -> list[Record]:
        return list(islice((row for row in records(start, delimiter, padded_quotes) if not row.is_empty), _SAMPLE_ROWS))

    rows = sample(False)
    padded_quotes = any(field.startswith(" ") and field.lstrip(" ")[:1] == '"' for row in rows for field in row.fields)
    if padded_quotes:
        rows = sample(True)
    if not rows:
        return None
    at = header_index([row.fields[: MAX_COLUMNS + 1] for row in rows], wanted)
    return _Trial(delimiter, padded_quotes, rows[:at], rows[at], [row for row in rows[at + 1 :] if row.is_closed])


def _merit(trial: _Trial, wanted: Sequence[str]) -> tuple[int, bool, int]:
    """The right delimiter shows the wanted names, and gives the rows as many fields as the header."""
    headings = len(trial.header.fields)
    agrees = headings > 1 and 0 <= trial.width - headings <= 1 and len(trial.fitting_rows) >= 0.9 * len(trial.rows)
    if trial.delimiter == " ":
        # Spaces are in every title and many headings, so they need more to go on.
        return (names_found(trial.header.fields, wanted) if agrees else -1), False, 0
    return names_found(trial.header.fields[: MAX_COLUMNS + 1], wanted), agrees, headings


def _single_column(best: _Trial, trials: Sequence[_Trial]) -> _Trial:
    """A lone heading shows no delimiter, but the rows may: by row names, trailing separators or decimal commas."""
    alike = {trial.delimiter: trial for trial in trials if trial.header.fields == best.header.fields}
    for trial in alike.values():
        if _has_row_names(trial) or _has_trailing_separators(trial):
            return trial
    if ";" in alike and any(_COMMA_DECIMAL.fullmatch(row.lines[0]) for row in alike[";"].rows):
        return alike[";"]
    return best


def _lined_up(layout: Layout, trial: _Trial, name: str) -> Layout:
    """Where every row has another width than the header, find the harmless cause. The parser refuses any other."""
    width = trial.width
    if width < len(layout.header) and is_blank("".join(layout.header[width:])):
        return replace(layout, header=layout.header[:width], width=width)
    if _has_trailing_separators(trial):
        if _has_row_names(trial) and trial.rows[0].lines[0].startswith('"'):
            raise InputError(
                f"{name}, line {trial.rows[0].line}: the rows have one field more than the header, which could be "
                "row names at the start or a separator at the end.",
                "give every column a heading, or write the file without row names.",
            )
        return replace(layout, width=width)
    if _has_row_names(trial):
        note = f"The first column of {name} has no heading, and was taken to hold row names."
        return replace(layout, header=("", *layout.header), question_texts=(), width=width, notes=(*layout.notes, note))
    return layout


def _has_trailing_separators(trial: _Trial) -> bool:
    headings = len(trial.header.fields)
    return trial.width > headings and all(is_blank("".join(row.fields[headings:])) for row in trial.fitting_rows)


def _has_row_names(trial: _Trial) -> bool:
    """As R's write.table writes them. A mistake here would shift every column, so doubt means no."""
    rows = trial.fitting_rows
    names = [row.fields[0] for row in rows]
    if trial.width != len(trial.header.fields) + 1 or len(set(names)) < len(names):
        return False
    if all(row.lines[0].startswith('"') for row in rows):
        return all(name.isdecimal() for name in names) or len(rows) >= _ENOUGH_NAMES
    # Bare numbers may as well be an ID column, in a file whose extra field comes from a decimal comma.
    may_be_split = trial.delimiter == "," and all(
        any(_COMMA_DECIMAL.fullmatch(f"{a},{b}") for a, b in zip(row.fields[-2::-1], row.fields[::-1], strict=False))
        for row in rows
    )
    return not may_be_split and any(names == [str(first + row) for row in range(len(names))] for first in (0, 1))


def _decimal_mark(trial: _Trial) -> str:
    fields = [field for row in trial.rows for field in row.fields]
    commas = sum(bool(_COMMA_DECIMAL.fullmatch(field)) for field in fields if "," in field)
    points = sum(bool(_POINT_DECIMAL.fullmatch(field)) for field in fields if "." in field)
    return "," if trial.delimiter != "," and commas > points else "."
