"""SPSS, Stata and SAS files. Declared missing values are missing, and categories go by their value labels."""

import re
import warnings
from collections.abc import Generator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import pyarrow as pa

from mht_cli.errors import InputError
from mht_cli.reading import fields
from mht_cli.reading.buffers import text_array
from mht_cli.reading.files.compression import Content
from mht_cli.reading.files.dataset import Batch, Dataset, Request, Use
from mht_cli.reading.files.formats.typed import (
    BATCH_ROWS,
    as_requested,
    missing_library,
    numbered_row,
    reading_as,
    value_text,
)
from mht_cli.reading.files.options import FileOptions
from mht_cli.reading.files.text.encoding import codec_name
from mht_cli.variables.codebook import Codebook

_CELLS_AT_ONCE = 4_000_000
_NO_ANSWER = re.compile(r"refus|n.t know|unknown|missing|not applicable|inap|no answer", re.IGNORECASE)
_DID_NOT_RESPOND = re.compile(r"\W*(non\W?(respon|interview|contact)|(no|not|did not)\b|refus|missing)", re.IGNORECASE)
_RESPONDED = re.compile(r"\W*(respon(se|ded|dent)|completed?|interview(ed)?)\W*", re.IGNORECASE)
_XPORT_RECORD_BYTES = 80
_HINT = "copy or export the file again; if its text is in an old encoding, name that with --encoding."


class StatisticalDataset(Dataset):
    def __init__(self, content: Content, file_format: str, kind: str, options: FileOptions) -> None:
        """`file_format` is the ending of one of pyreadstat's read_ functions; `kind` describes it."""
        super().__init__(content.name)
        try:
            import pyreadstat
        except ImportError as error:
            raise missing_library(self.name, kind, "pyreadstat") from error
        # The format declares no number of rows, so only its size can show that a file is incomplete.
        if file_format == "xport" and content.path.stat().st_size % _XPORT_RECORD_BYTES:
            raise InputError(f"{self.name} is cut off.", "copy or export the file again.")
        self._format, self._kind = file_format, kind
        self._options = options
        self._catalog = _catalog_beside(content.path) if file_format == "sas7bdat" else None
        settings = {"encoding": codec_name(options.encoding)} if options.encoding else {}
        self._read = partial(getattr(pyreadstat, f"read_{file_format}"), str(content.path), **settings)
        self._metadata = self._columns(metadataonly=True)[1]
        self.header = tuple(name or "" for name in self._metadata.column_names)
        self._value_labels: Mapping[str, Mapping[object, str]] = self._metadata.variable_value_labels
        if self._catalog:
            with reading_as(str(self._catalog), "a SAS catalog", "export it again, or move it away."):
                formats = pyreadstat.read_sas7bcat(str(self._catalog), output_format="dict", **settings)[1].value_labels
            self._value_labels = {
                name: formats.get(used, {}) for name, used in self._metadata.variable_to_label.items()
            }

    def details(self) -> dict[str, str]:
        encoding = self._metadata.file_encoding
        return {"format": self._format} | ({"encoding": encoding.lower()} if encoding else {})

    def codebook(self, position: int) -> Codebook:
        labels = self._value_labels.get(self.header[position], {})
        codes = sorted(labels, key=lambda code: (isinstance(code, str), code))
        return Codebook(self._metadata.column_labels[position] or "", {value_text(c): labels[c] for c in codes})

    def notes(self) -> tuple[str, ...]:
        return (f"Took the value labels of {self.name} from {self._catalog.name}.",) if self._catalog else ()

    def batches(self, requests: Sequence[Request]) -> Generator[Batch, None, None]:
        names = sorted({self.header[request.position] for request in requests})
        at_once = max(_CELLS_AT_ONCE // len(names), 1)
        first, rows = 0, at_once
        while rows == at_once and first != self._metadata.number_rows:
            with reading_as(self.name, self._kind, _HINT):
                columns, _ = self._columns(usecols=names, row_offset=first, row_limit=at_once)
                rows = len(columns[names[0]])
                for start in range(0, rows, BATCH_ROWS):
                    texts = [self._text(columns, request, start) for request in requests]
                    yield Batch(as_requested(texts, requests), partial(numbered_row, first + start))
            first += rows

    def _columns(self, **settings: object) -> tuple[dict[str, Sequence[object]], Any]:
        with reading_as(self.name, self._kind, _HINT), warnings.catch_warnings(action="ignore"):
            columns, metadata = self._read(output_format="dict", **settings)
        return columns, metadata

    def _text(self, columns: Mapping[str, Sequence[object]], request: Request, start: int) -> pa.Array:
        name = self.header[request.position]
        missing = fields.MissingValues(self._options, name)
        shown = {
            value_text(code): _shown(value_text(code), label, request.use, missing)
            for code, label in self._value_labels.get(name, {}).items()
        }
        codes = map(value_text, columns[name][start : start + BATCH_ROWS])
        return text_array([shown.get(code, code) if code else "" for code in codes])


def _shown(code: str, label: str | None, use: Use, missing: fields.MissingValues) -> str:
    """Numbers go by their codes, unless the label shows that the code is not what it seems."""
    if not label or fields.is_blank(label):
        return code
    if use is Use.STATUS:
        return label if fields.status(label) is not None or _belies_status(label, code) else code
    if use is Use.LABEL:
        return code if missing.has_label(code) else label
    if use is Use.LABEL_COPY:
        return label
    if use is Use.EFFORT and not missing.has_number(code) and _belies_effort(label, code):
        return label
    return label if use is not Use.COPY and missing.has_label(label) else code


def _belies_status(label: str, code: str) -> bool:
    """As in a column that flags nonresponse: 1 is "Nonrespondent", or 0 is "Interviewed"."""
    if code == "1":
        return bool(_DID_NOT_RESPOND.match(label))
    return code == "0" and bool(_RESPONDED.fullmatch(label))


def _belies_effort(label: str, code: str) -> bool:
    """As do "5 or more", "3-4 calls" and "Refused", but not "3 calls" or "third call"."""
    return (
        fields.is_top_code(label) or bool(_NO_ANSWER.search(label)) or re.findall("[0-9]+", label) not in ([], [code])
    )


def _catalog_beside(path: Path) -> Path | None:
    """SAS keeps value labels in a file of their own."""
    candidates = (path.with_suffix(".sas7bcat"), path.with_name("formats.sas7bcat"))
    return next((candidate for candidate in candidates if candidate.is_file()), None)
