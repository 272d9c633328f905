"""A file's format, told by its first bytes, since a pipe has no name and an extension may lie."""

import re
from collections.abc import Sequence

from mht_cli.errors import InputError, UsageError
from mht_cli.reading.files.compression import Content
from mht_cli.reading.files.dataset import Dataset
from mht_cli.reading.files.options import FileOptions

TEXT = "text"
_SIGNATURES = {
    "parquet": rb"PAR1[\x00-\x1f]",
    "excel": rb"PK\x03\x04|\xd0\xcf\x11\xe0",
    "sav": rb"\$FL[23]",
    "por": rb".{0,200}SPSS PORT FILE",
    "dta": rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01",
    "sas7bdat": rb"\x00{12}\xc2\xea\x81\x60",
    "xport": rb"HEADER RECORD\*{7}LIB",
}
_OTHER_FILES = {
    "compressed with zstd": rb"\x28\xb5\x2f\xfd",
    "a PDF document": rb"%PDF-",
    "an R data file": rb"RD[XA][23]\n|X\n\x00\x00\x00[\x02\x03]",
    "an SQLite database": rb"SQLite format 3\x00",
    "an Arrow or Feather file": rb"ARROW1\x00",
    "a web page or XML": rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype|html|\?xml)",
    "JSON": rb'(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"',
}
_FORMAT_NAMES = {
    TEXT: "delimited text",
    "parquet": "a Parquet file",
    "excel": "a workbook",
    "sav": "an SPSS file",
    "por": "an SPSS portable file",
    "dta": "a Stata file",
    "sas7bdat": "a SAS file",
    "xport": "a SAS transport file",
    "data frame": "already in memory",
}
_APPLIES_TO = {"encoding": (TEXT, "sav", "dta", "sas7bdat", "xport"), "delimiter": (TEXT,), "sheet": ("excel",)}


def detect_format(content: Content) -> str:
    start = content.start()
    for description, signature in _OTHER_FILES.items():
        if re.match(signature, start):
            raise InputError(
                f"{content.name} is {description}, which mht does not read.",
                "save the table as CSV, Excel, Parquet, or an SPSS, Stata or SAS file.",
            )
    return next((name for name, signature in _SIGNATURES.items() if re.match(signature, start, re.DOTALL)), TEXT)


def check_options(name: str, file_format: str, options: FileOptions) -> None:
    for option, formats in _APPLIES_TO.items():
        if getattr(options, option) is not None and file_format not in formats:
            raise UsageError(
                f"--{option} does not apply to {name}, which is {_FORMAT_NAMES[file_format]}.", f"leave out --{option}."
            )


def open_dataset(file_format: str, content: Content, options: FileOptions, wanted: Sequence[str]) -> Dataset:
    """Each format's module is loaded only when it is needed."""
    if file_format == TEXT:
        from mht_cli.reading.files.text.dataset import TextDataset

        return TextDataset(content, options, wanted)
    if file_format == "parquet":
        from mht_cli.reading.files.formats.parquet import ParquetDataset

        return ParquetDataset(content)
    if file_format == "excel":
        from mht_cli.reading.files.formats.excel import ExcelDataset

        return ExcelDataset(content, options, wanted)
    from mht_cli.reading.files.formats.statistical import StatisticalDataset

    return StatisticalDataset(content, file_format, _FORMAT_NAMES[file_format], options)
