"""An SPSS, Stata or SAS file as a dataset, read in parts."""

from collections import defaultdict
from collections.abc import Generator, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import pyarrow as pa

from mht_cli.arrays import Floats
from mht_cli.notice import Notice
from mht_cli.parallel.progress import stage
from mht_cli.reading.buffers import number_array, text_array
from mht_cli.reading.fields import MissingValues
from mht_cli.reading.files.choice import choose_part
from mht_cli.reading.files.compression import Content
from mht_cli.reading.files.dataset import Batch, Dataset, Request, Use
from mht_cli.reading.files.formats.statistical import transport
from mht_cli.reading.files.formats.statistical.library import as_numbers, as_texts, read_raw
from mht_cli.reading.files.formats.statistical.meanings import doubtful_top
from mht_cli.reading.files.formats.statistical.spelling import BYTE_FOR_BYTE, Speller, declares_encoding
from mht_cli.reading.files.formats.statistical.variable import Variable
from mht_cli.reading.files.formats.typed import BATCH_ROWS, numbered_row, reading_as, require_library
from mht_cli.reading.files.options import FileOptions
from mht_cli.reading.files.text.encoding import codec_name
from mht_cli.variables.clocks import System
from mht_cli.variables.codebook import Codebook
from mht_cli.variables.codes import code_texts
from mht_cli.variables.column import Column, Storage
from mht_cli.wording import quoted

_CELLS_AT_ONCE = 8_000_000
_SYSTEMS: dict[str, System] = {"sav": "spss", "por": "spss", "dta": "stata", "sas7bdat": "sas", "xport": "sas"}
_HINT = "copy or export the file again; if its text is in another encoding than it says, name that with --encoding."

Part = dict[int, Floats | Sequence[str]]


def open_statistical(
    content: Content, file_format: str, kind: str, options: FileOptions, wanted: Sequence[str]
) -> Dataset:
    """`file_format` is the ending of one of pyreadstat's read_ functions; `kind` describes it."""
    require_library("pyreadstat", content.name, kind)
    members = transport.members(content) if file_format == "xport" else []
    if len(members) < 2 and options.sheet is None:
        return StatisticalDataset(content, file_format, kind, options)

    def open_member(at: int) -> Dataset:
        alone = content.copy_of(members[at].pieces(content.path))
        return StatisticalDataset(alone, file_format, kind, options, members[at].name)

    return choose_part(content.name, "data set", [each.name for each in members], open_member, options.sheet, wanted)


class StatisticalDataset(Dataset):
    def __init__(self, content: Content, file_format: str, kind: str, options: FileOptions, member: str = "") -> None:
        super().__init__(content.name)
        self._format, self._kind, self._options, self._member = file_format, kind, options, member
        given = codec_name(options.encoding) if options.encoding else None
        with reading_as(self.name, kind, _HINT):
            encoding = BYTE_FOR_BYTE if given or not declares_encoding(content.path, file_format) else None
            self._read = partial(read_raw, content.path, file_format, encoding)
            self._metadata = self._read(metadataonly=True)[1]
        self._names: list[str] = [name or "" for name in self._metadata.column_names]
        self._labels: Mapping[str, Mapping[Any, str]] = self._metadata.variable_value_labels
        self._catalog = content.catalog() if _SYSTEMS[file_format] == "sas" else None
        if self._catalog:
            self._labels = self._catalog_labels(self._catalog, encoding)
        self._speller = None
        if encoding:
            labels = [label for each in self._labels.values() for label in each.values()]
            self._speller = Speller(self.name, given, [*filter(None, self._metadata.column_labels), *labels])
        self.header = tuple(self._spelled(self._names))
        self._variables: dict[int, Variable] = {}
        self._efforts: defaultdict[Request, set[str]] = defaultdict(set)

    def details(self) -> dict[str, str]:
        encoding = self._speller.encoding if self._speller else self._metadata.file_encoding
        details = {"format": self._format, "encoding": (encoding or "").lower(), "sheet": self._member}
        return {key: value for key, value in details.items() if value}

    def codebook(self, position: int) -> Codebook:
        return self._variable(position).codebook

    def warnings(self) -> tuple[Notice, ...]:
        return (*(self._speller.warnings() if self._speller else ()), *self._top_code_warnings())

    def notes(self) -> tuple[str, ...]:
        notes = [f"Read the data set {quoted(self._member)} of {self.name}."] if self._member else []
        if self._catalog and any(self._labels.values()):
            notes.append(f"Took the value labels of {self.name} from {self._catalog.name}.")
        return tuple(notes)

    def batches(self, requests: Sequence[Request]) -> Generator[Batch, None, None]:
        for first, rows, part in self._parts({request.position for request in requests}):
            for start in range(0, rows, BATCH_ROWS):
                arrays = [
                    self._variable(request.position).text(part[request.position][start : start + BATCH_ROWS], request)
                    for request in requests
                ]
                for request, array in zip(requests, arrays, strict=True):
                    if request.use is Use.EFFORT:
                        self._efforts[request].update(array.dictionary.to_pylist())
                yield Batch(arrays, partial(numbered_row, first + start))

    def whole_columns(self, decimal: str | None = None) -> list[Column]:
        variables = [self._variable(position) for position in range(len(self.header))]
        chunks: list[list[pa.Array]] = [[] for _ in variables]
        for _, _, part in self._parts(set(range(len(variables)))):
            for position, values in part.items():
                chunks[position].append(text_array(values) if isinstance(values, Sequence) else number_array(values))
        return [
            Column(name, pa.chunked_array(arrays), variable.codebook, variable.storage)
            for name, arrays, variable in zip(self.header, chunks, variables, strict=True)
        ]

    def _parts(self, positions: set[int]) -> Iterator[tuple[int, int, Part]]:
        """Each with its first row and its number of rows."""
        names = [self._names[position] for position in sorted(positions)]
        at_once = max(_CELLS_AT_ONCE // len(names), 1)
        first, rows = 0, at_once
        with stage("Reading", self._metadata.number_rows) as shown:
            while rows == at_once and first != self._metadata.number_rows:
                with reading_as(self.name, self._kind, _HINT):
                    columns, _ = self._read(usecols=names, row_offset=first, row_limit=at_once)
                    rows = len(columns[names[0]])
                    part: Part = {
                        position: self._spelled(as_texts(columns.pop(name)))
                        if self._variable(position).storage.kind == "string"
                        else as_numbers(columns.pop(name))
                        for position, name in zip(sorted(positions), names, strict=True)
                    }
                yield first, rows, part
                first = shown.done = first + rows

    def _variable(self, position: int) -> Variable:
        if position not in self._variables:
            storage = self._storage(self._names[position])
            labels = self._labels.get(self._names[position], {})
            keys = sorted(labels, key=lambda code: (isinstance(code, str), code))
            is_text = storage.kind == "string"
            codes = self._spelled(list(map(str, keys))) if is_text else code_texts(as_numbers(keys), storage.kind)
            label, *texts = self._spelled(
                [self._metadata.column_labels[position] or "", *map(labels.__getitem__, keys)]
            )
            codebook = Codebook(label, {code: text for code, text in zip(codes, texts, strict=True) if code})
            self._variables[position] = Variable(storage, codebook, MissingValues(self._options, self.header[position]))
        return self._variables[position]

    def _storage(self, name: str) -> Storage:
        metadata = self._metadata
        kind = metadata.readstat_variable_types[name]
        missing = [(each["lo"], each["hi"]) for each in metadata.missing_ranges.get(name, ())]
        return Storage(
            _SYSTEMS[self._format],
            kind,
            metadata.original_variable_types[name] or "",
            missing_numbers=() if kind == "string" else tuple(missing),
            missing_texts=tuple(self._spelled([low for low, _ in missing])) if kind == "string" else (),
            measure=metadata.variable_measure.get(name, ""),
        )

    def _spelled(self, texts: Sequence[str]) -> Sequence[str]:
        return self._speller.spelled(texts) if self._speller else texts

    def _catalog_labels(self, catalog: Content, encoding: str | None) -> dict[str, Mapping[Any, str]]:
        with reading_as(catalog.name, "a SAS catalog", "export it again, or move it away."):
            formats = read_raw(catalog.unpacked().path, "sas7bcat", encoding)[1].value_labels
        formats = {_format_name(name): labels for name, labels in formats.items()}
        used = self._metadata.original_variable_types
        return {name: formats.get(_format_name(used[name] or ""), {}) for name in self._names}

    def _top_code_warnings(self) -> Iterator[Notice]:
        for request, efforts in self._efforts.items():
            labels = self.codebook(request.position).value_labels
            if top := doubtful_top(efforts, labels, request.most):
                yield Notice(
                    "effort_may_be_top_code",
                    f"In {self.header[request.position]}, {top} is labelled {quoted(labels[top])}, and was read as "
                    f"exactly {top}. If it stands for higher numbers too, the correction is wrong: for attempts, pass "
                    f"--max-attempts {int(top) - 1} --over-max nonresponse.",
                )


def _format_name(spelled: str) -> str:
    """A SAS format is named in any case, and with or without a width and a point."""
    return spelled.upper().rstrip(".0123456789")
