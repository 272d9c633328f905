"""Finding the data in a zip archive."""

import re
import zipfile
from pathlib import Path, PurePosixPath

from mht_cli.errors import InputError
from mht_cli.wording import listed

_OF_WORKBOOKS = {"[Content_Types].xml", "mimetype", "xl/workbook.xml", "content.xml"}
_OF_DATA = {".csv", ".tsv", ".tab", ".parquet", ".sav", ".zsav", ".por", ".dta", ".sas7bdat", ".xpt"}
_OF_DATA |= {".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".txt", ".dat"}
_OF_DOCUMENTS = ("readme", "read_me", "license", "licence")


def members_of(path: Path, name: str) -> list[str] | None:
    """The files in it, without those that a system adds; None for a workbook, which is an archive too."""
    try:
        with zipfile.ZipFile(path) as archive:
            entries = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError) as error:
        raise InputError(
            f"{name} starts as a workbook or a zip archive does, but is cut off or damaged.",
            "copy or download the file again.",
        ) from error
    if any(entry.filename.replace("\\", "/") in _OF_WORKBOOKS for entry in entries):
        return None
    if any(entry.flag_bits & 1 for entry in entries):
        raise InputError(f"{name} is a zip archive with a password.", "unpack it, and name the data file.")
    files = [entry.filename for entry in entries if not entry.is_dir()]
    return [each for each in files if not each.startswith("__MACOSX/") and PurePosixPath(each).name[:1] != "."]


def plain_name(name: str) -> str:
    """In lower case, and without the ending of a compression."""
    return re.sub(r"\.(gz|bz2|xz|zip)$", "", name.lower())


def data_member(members: list[str], name: str) -> str:
    """The only file, or the only one whose name says that it holds data."""
    paths = {each: PurePosixPath(plain_name(each)) for each in members}
    candidates = members
    if len(members) > 1:
        tables = [each for each, path in paths.items() if not path.name.startswith(_OF_DOCUMENTS)]
        candidates = [each for each in tables if paths[each].suffix in _OF_DATA]
    if len(candidates) != 1:
        held = f"{len(members):,} files ({listed(members)})" if members else "no file"
        raise InputError(f"{name} is a zip archive that holds {held}.", "unpack it, and name the one with the data.")
    return candidates[0]
