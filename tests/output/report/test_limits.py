from types import SimpleNamespace

import numpy as np

from mht_cli.output.report.cells import Panelled
from mht_cli.output.report.comparison import part_rows
from mht_cli.output.report.limits import largest


def cells(classes, levels):
    return [
        SimpleNamespace(label=f"c{code}", covariates={"area": str(level)}, respondents=code + 1)
        for code in range(classes)
        for level in range(levels)
    ]


def test_the_largest_keep_their_order():
    assert largest([3, 9, 1, 7], 2, float) == [9, 7]


def test_a_few_cells_each_get_a_panel():
    assert Panelled.of(cells(2, 2)).names == ["c0 / 0", "c0 / 1", "c1 / 0", "c1 / 1"]


def test_many_cells_are_added_up_within_their_classes():
    panelled = Panelled.of(cells(3, 40))
    assert panelled.sums(np.ones(120)).tolist() == [40, 40, 40]
    assert panelled.note == "The 120 cells are added up within their classes."


def test_many_classes_give_way_to_the_largest_and_their_sum():
    panelled = Panelled.of(cells(200, 1))
    assert panelled.names[:2] == ["All classes together", "c192"]
    assert panelled.sums(np.ones(200))[0] == 200
    assert panelled.note == "Only the 8 largest of the 200 classes are shown."


def test_a_long_table_loses_small_classes_before_groups():
    rows, note = part_rows([(str(group), cells(200, 1)) for group in range(60)], 1000)
    assert len(rows) == 60 * 16
    assert note == "Only the 16 largest of the 200 classes are shown."
