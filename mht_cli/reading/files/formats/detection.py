"""A file's format, told by its first bytes, since a pipe has no name and an extension may lie."""

import codecs
import re
from collections.abc import Sequence

from mht_cli.errors import InputError, UsageError
from mht_cli.reading.files.compression import Content
from mht_cli.reading.files.dataset import Dataset
from mht_cli.reading.files.header_rows import check_header_rows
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
    "html": rb"(?i)(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?<(!--|(!doctype|html|head|meta|style|body|table|div)[\s>])",
}
_OTHER_FILES = {
    "compressed with zstd": rb"\x28\xb5\x2f\xfd",
    "a PDF document": rb"%PDF-",
    "an R data file": rb"RD[XA][23]\n|X\n\x00\x00\x00[\x02\x03]",
    "an SQLite database": rb"SQLite format 3\x00",
    "an Arrow or Feather file": rb"ARROW1\x00",
    "a web archive (MHTML)": rb"(\xef\xbb\xbf)?MIME-Version:",
    "XML": rb"(?i)(\xef\xbb\xbf)?\s*<\?xml[^>]*>\s*+(?!<!doctype html|<html)",
    "a tar archive": rb"(?s).{257}ustar(\x00|  \x00)",
    "a 7-Zip or RAR archive": rb"7z\xbc\xaf\x27\x1c|Rar!\x1a\x07",
    "a SAS file made by PROC CPORT": rb"\*\*COMPRESSED\*\* ",
    "a SAS catalog of formats": rb"\x00{12}\xc2\xea\x81\x63",
    "JSON": rb'(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"',
}
_FORMAT_NAMES = {
    TEXT: "delimited text",
    "parquet": "a Parquet file",
    "excel": "a workbook",
    "html": "a web page",
    "sav": "an SPSS file",
    "por": "an SPSS portable file",
    "dta": "a Stata file",
    "sas7bdat": "a SAS file",
    "xport": "a SAS transport file",
    "data frame": "already in memory",
}
_APPLIES_TO = {
    "encoding": (TEXT, "html", "sav", "dta", "sas7bdat", "xport"),
    "delimiter": (TEXT,),
    "sheet": ("excel", "html", "xport"),
    "header_rows": (TEXT, "excel", "html"),
}


def detect_format(content: Content) -> str:
    start = content.start()
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        start = start.decode("utf-16", "ignore").encode()
    for description, signature in _OTHER_FILES.items():
        if re.match(signature, start):
            raise InputError(
                f"{content.name} is {description}, which mht does not read.",
                "unpack it, and name the data file."
                if description.endswith("archive")
                else "save the table as CSV, Excel (.xlsx), Parquet, or an SPSS, Stata or SAS file.",
            )
    return next((name for name, signature in _SIGNATURES.items() if re.match(signature, start, re.DOTALL)), TEXT)


def check_options(name: str, file_format: str, options: FileOptions) -> None:
    check_header_rows(options.header_rows)
    for option, formats in _APPLIES_TO.items():
        if getattr(options, option) is not None and file_format not in formats:
            flag = "--" + option.replace("_", "-")
            raise UsageError(
                f"{flag} does not apply to {name}, which is {_FORMAT_NAMES[file_format]}.", f"leave out {flag}."
            )


def open_dataset(file_format: str, content: Content, options: FileOptions, wanted: Sequence[str]) -> Dataset:
    """Each format's module is loaded only when it is needed."""
    if file_format == TEXT:
        from mht_cli.reading.files.text.dataset import TextDataset

        return TextDataset(content, options, wanted)
    if file_format == "parquet":
        from mht_cli.reading.files.formats.parquet import ParquetDataset

        return ParquetDataset(content, options)
    if file_format == "excel":
        from mht_cli.reading.files.formats.sheets.workbook import open_workbook

        return open_workbook(content, options, wanted)
    if file_format == "html":
        from mht_cli.reading.files.formats.sheets.web_page import open_web_page

        return open_web_page(content, options, wanted)
    from mht_cli.reading.files.formats.statistical.dataset import open_statistical

    return open_statistical(content, file_format, _FORMAT_NAMES[file_format], options, wanted)
