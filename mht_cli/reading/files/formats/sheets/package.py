"""A workbook's file, looked over and made safe before the library opens it."""

import posixpath
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

from mht_cli.errors import InputError
from mht_cli.reading.files.compression import Content
from mht_cli.reading.files.formats.sheets import ods, xls, xlsb, xlsx
from mht_cli.reading.files.formats.sheets.extent import Corner, Extent
from mht_cli.reading.files.formats.typed import require_library
from mht_cli.reading.files.limits import check_unpacked

_PIECE_BYTES = 2**20
_XLS_STREAM = "Workbook"
Rewrite = Callable[[Iterator[bytes]], Iterable[bytes]]


@dataclass
class Package:
    """The mappings are by a sheet's title."""

    path: Path
    refusals: dict[str, InputError] = field(default_factory=dict)
    merges: dict[str, list[tuple[Corner, Corner]]] = field(default_factory=dict)
    closed_up: dict[str, xlsx.Lines] = field(default_factory=dict)
    """For a sheet whose empty rows and columns were taken out, those that are left."""

    def accept(self, name: str, title: str, extent: Extent, area: int) -> bool:
        """Whether the library may hold this area of the sheet."""
        self.merges[title] = extent.merges
        if extent.is_too_wide(area):
            self.refusals[title] = extent.refusal(name, title)
        return title not in self.refusals


def look_over(content: Content) -> Package:
    return _look_over_archive(content) if content.start().startswith(b"PK") else _look_over_xls(content)


def _look_over_xls(content: Content) -> Package:
    require_library("olefile", content.name, "an .xls workbook")
    from olefile import OleFileIO

    package = Package(content.path)
    with OleFileIO(str(content.path)) as file:
        # Excel 95 has another name for its stream, and at most 16,384 rows.
        stream = file.openstream(_XLS_STREAM).read() if file.exists(_XLS_STREAM) else b""
    found = xls.sheets(stream)
    if far := [each for each in found if not package.accept(content.name, each.title, each.extent, each.extent.area)]:
        package.path = content.copy_of(content.chunks(_PIECE_BYTES)).path
        with OleFileIO(str(package.path), write_mode=True) as file:
            file.write_stream(_XLS_STREAM, xls.emptied(stream, far))
    return package


def _look_over_archive(content: Content) -> Package:
    package = Package(content.path)
    rewrites: dict[str, Rewrite] = {}
    accept = partial(package.accept, content.name)
    with zipfile.ZipFile(content.path) as archive:
        check_unpacked(content.name, content.packed_size, sum(entry.file_size for entry in archive.infolist()))
        if "content.xml" in archive.namelist():
            tables = ods.tables(_pieces(archive, "content.xml"))
            if spans := [each.span for each in tables if not accept(each.title, each.extent, each.extent.area)]:
                rewrites["content.xml"] = lambda pieces: ods.without(pieces, spans)
        for title, part in _sheet_parts(archive).items():
            if part.endswith(".bin"):
                extent = xlsb.extent_of(archive.read(part))
                accept(title, extent, extent.area)
                continue
            extent, lines = xlsx.extent_of(_pieces(archive, part))
            if extent.is_too_wide(extent.area) and accept(title, extent, lines.area):
                package.closed_up[title], rewrites[part] = lines, lines.close_up
        if rewrites:
            package.path = _rewritten(content, archive, rewrites)
    return package


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Which file of the archive holds each sheet."""
    names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
    if "xl/workbook.bin" in names:
        book, ids = "workbook.bin", xlsb.sheet_ids(archive.read(names["xl/workbook.bin"]))
    elif "xl/workbook.xml" in names:
        book, ids = "workbook.xml", xlsx.sheet_ids(archive.read(names["xl/workbook.xml"]))
    else:
        return {}
    links = ElementTree.fromstring(archive.read(names[f"xl/_rels/{book}.rels"]))
    targets = {link.get("Id"): link.get("Target", "").lower() for link in links}
    parts = {title: posixpath.normpath(posixpath.join("/xl", targets.get(link, "")))[1:] for title, link in ids.items()}
    return {title: names[part] for title, part in parts.items() if part in names}


def _pieces(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    with archive.open(part) as file:
        while piece := file.read(_PIECE_BYTES):
            yield piece


def _rewritten(content: Content, archive: zipfile.ZipFile, rewrites: Mapping[str, Rewrite]) -> Path:
    with content.scratch.new_file(content.name) as path, zipfile.ZipFile(path, "w") as copy:
        for part in dict.fromkeys(archive.namelist()):
            with copy.open(part, "w", force_zip64=archive.getinfo(part).file_size > 2**30) as file:
                pieces = _pieces(archive, part)
                file.writelines(rewrites[part](pieces) if part in rewrites else pieces)
    return path
