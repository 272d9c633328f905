"""Cross-tables: one for each variable, with the domains, or else the groups, across the top."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from mht_cli.output.questionnaire.content import Content
from mht_cli.output.questionnaire.entries import Entry, Scope, direction, entries_of
from mht_cli.output.questionnaire.precision import Precision
from mht_cli.output.questionnaire.workbook.sheet import Book, Cell, Sheet
from mht_cli.questionnaire.results import FEW_RESPONDENTS, Difference
from mht_cli.wording import group_name

_NARROWEST = 13
_ARROWS = {1: '"▲ "', -1: '"▼ "', 0: ""}

Subject = tuple[str, bool]
"""A variable, and whether it is taken as a question."""


@dataclass(frozen=True)
class Column:
    variable: str
    level: str
    starts_variable: bool
    entries: dict[Subject, dict[str, Entry]]
    """By their rows' names."""

    @property
    def styles(self) -> str:
        return "right edge" if self.starts_variable else "right"


def add_tables(book: Book, content: Content, totals: bool) -> dict[str, str]:
    """The sheet of totals, or that of all the other figures. Returns the address of each variable's first table."""
    banners = dict(_banners(content, totals))
    subjects = dict.fromkeys(subject for banner in banners.values() for each in banner for subject in each.entries)
    if not subjects:
        return {}
    width = max(_width(column) for banner in banners.values() for column in banner)
    sheet = book.sheet("Totals" if totals else "Tables", [38, *[width] * max(3, *map(len, banners.values()))])
    sheet.worksheet.freeze_panes(0, 1)
    sheet.worksheet.repeat_columns(0)
    sheet.add(("Totals" if totals else "Tables", "title"))
    sheet.add_paragraph(" ".join(_key(content, totals)), "faint")
    addresses: dict[str, str] = {}
    for subject in subjects:
        for place, banner in banners.items():
            sheet.add()
            addresses.setdefault(subject[0], sheet.address)
            with sheet.on_one_page():
                sheet.add_paragraph(content.title_of(subject[0]) + (f" ({place})" if place else ""), "section")
                _add_table(sheet, banner, subject, content.interval_name)
    return addresses


def _banners(content: Content, totals: bool) -> Iterator[tuple[str, list[Column]]]:
    """Each set of columns, with the group that it is about."""
    if any(group.domains for group in content.groups):
        for group in content.groups:
            within = [(each.variable, each.level, each) for each in group.domains]
            yield group_name(group.by), _columns([("", "All", group), *within], totals)
    else:
        across = [(", ".join(each.by), ", ".join(each.by.values()) or "All", each) for each in content.groups]
        yield "", _columns(across, totals)


def _columns(scopes: Sequence[tuple[str, str, Scope]], totals: bool) -> list[Column]:
    columns: list[Column] = []
    for variable, level, scope in scopes:
        columns.append(Column(variable, level, not columns or columns[-1].variable != variable, {}))
        for entry in entries_of(scope):
            if entry.is_total == totals:
                columns[-1].entries.setdefault((entry.variable, entry.is_of_class), {})[entry.name] = entry
    return columns


def _width(column: Column) -> int:
    """In digits of the plain font, for its longest interval, whose font is smaller, or else its longest estimate."""
    lengths = [_NARROWEST]
    for entries in (list(each.values()) for each in column.entries.values()):
        digits = Precision.of(entries)
        lengths += [len(digits.span(each.figure.interval)) * 4 // 5 + 2 for each in entries]
        lengths += [len(digits.text(each.figure.estimate)) + 6 for each in entries]
    return max(lengths)


def _add_table(sheet: Sheet, banner: Sequence[Column], subject: Subject, interval_name: str) -> None:
    found = [column.entries.get(subject, {}) for column in banner]
    if not any(found):
        return
    digits = Precision.of(list(next(filter(None, found)).values()))

    def add(label: Cell, cells: Iterator[Cell]) -> None:
        pairs = zip(banner, cells, strict=True)
        sheet.add(label, *((cell[0], f"{cell[1]} {column.styles}", *cell[2:]) for column, cell in pairs))

    if any(column.variable for column in banner):
        add(("", "heading"), ((each.variable if each.starts_variable else "", "heading") for each in banner))
    add(("", "heading"), ((each.level, "heading") for each in banner))
    bases = (next(iter(entries.values())).base if entries else 0 for entries in found)
    add(("Respondents who answered (unweighted)", "base"), ((base, "base", "#,##0") for base in bases))
    for name in dict.fromkeys(name for entries in found for name in entries):
        row = [entries.get(name) for entries in found]
        add((name, "wrap"), (_estimate(entry, digits) for entry in row))
        intervals = [entry.figure.interval if entry else None for entry in row]
        if any(intervals):
            add((f"   {interval_name}", "faint"), ((digits.span(ends), "faint") for ends in intervals))
        changes = [entry.figure.change if entry else None for entry in row]
        if any(changes):
            add(("   change from the group before", "faint"), (_change(each, digits) for each in changes))


def _estimate(entry: Entry | None, digits: Precision) -> Cell:
    if entry is None or entry.figure.estimate is None:
        return "-", ""
    styles = "few" if entry.base < FEW_RESPONDENTS else ""
    # A domain's total differs from the rest's by its size alone, which says nothing of its answers.
    arrow = "" if entry.is_total else _ARROWS[direction(entry.figure.difference)]
    return entry.figure.estimate, styles, f"{arrow}{digits.excel};{arrow}-{digits.excel}" if arrow else digits.excel


def _change(change: Difference | None, digits: Precision) -> Cell:
    arrow = _ARROWS[direction(change)]
    signed = f"{arrow}+{digits.excel};{arrow}-{digits.excel};{digits.excel}"
    return change.estimate if change else None, "faint", signed


def _key(content: Content, totals: bool) -> Iterator[str]:
    yield "Weighted estimates. A blank answer is left out of that question's base."
    marks_domains = not totals and any(group.domains for group in content.groups)
    compared = [
        *["a domain's difference from the respondents outside it"] * marks_domains,
        *["a change from the group before"] * content.has_changes,
    ]
    if content.level and compared:
        yield f"▲ and ▼ mark {', or '.join(compared)}, where its {content.interval_name} leaves out 0."
    yield f"A figure in grey italics rests on fewer than {FEW_RESPONDENTS} respondents."
