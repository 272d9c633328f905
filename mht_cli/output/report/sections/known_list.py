"""Respondents against the list and the margins, where the file of one question allows it."""

from collections.abc import Iterator
from statistics import fmean

from mht_cli.deconvolution.results import Estimate
from mht_cli.fieldwork.response.results import FrameComparison
from mht_cli.labels import label_key
from mht_cli.output.noted_table import Columns, Table
from mht_cli.output.report.content import Known
from mht_cli.output.report.text import Percent
from mht_cli.output.response import frame_tables


def errors(estimate: Estimate, truth: FrameComparison) -> tuple[float, float]:
    """The mean distances of the naive and the corrected shares from the list's."""
    rows = _beside(estimate, truth)
    return fmean(abs(row[2] - row[1]) for row in rows), fmean(abs(row[3] - row[1]) for row in rows)


def tables(estimate: Estimate, known: Known, weighted: bool, percent: Percent) -> Iterator[Table]:
    yield from frame_tables.against_the_list(known.frame, (), weighted)
    yield from frame_tables.tests(known.frame, None)
    if known.own_class:
        columns: Columns = {
            "Class": lambda row: row[0],
            "List, %": lambda row: percent(row[1]),
            "Naive, %": lambda row: percent(row[2]),
            "Corrected, %": lambda row: percent(row[3]),
            "Naive error": lambda row: percent.change(percent.gap(row[2], row[1])),
            "Corrected error": lambda row: percent.change(percent.gap(row[3], row[1])),
        }
        note = "Errors are in points. The correction made no use of the nonrespondents' classes."
        yield Table.of(
            "The estimates against the list's own shares", _beside(estimate, known.own_class), columns, 1, note
        )


def _beside(estimate: Estimate, truth: FrameComparison) -> list[tuple[str, float, float, float]]:
    """Each class with its share of the list, its naive and its corrected share. A model file may spell it otherwise."""
    shares = {label_key(each.label): (each.naive, each.estimate) for each in estimate.classes}
    shares |= {each.label: (each.naive, each.estimate) for each in estimate.classes}
    return [
        (each.level, each.list_share, *(shares.get(each.level) or shares.get(label_key(each.level), (0.0, 0.0))))
        for each in truth.levels
        if each.listed
    ]
