"""The shortcut for blocks without quotes, against Python's own splitting."""

import random

import pytest

from mht_cli.reading.files.text.blocks import Block, count_lines
from mht_cli.reading.files.text.unquoted import coded_columns


def columns_of(text, width):
    data = text.encode()
    return coded_columns(Block(data, 1, count_lines(data)), ",", width, range(width))


@pytest.mark.parametrize("seed", range(40))
def test_the_columns_are_those_that_splitting_gives_in_order_of_first_appearance(seed):
    chance = random.Random(seed)
    # Values that differ only in their length, or in their last byte.
    stems = [("é" + "x" * 21)[: chance.choice([0, 0, 1, 6, 7, 14, 15, 22])] for _ in range(3)]
    rows = [[stem + chance.choice(["", "1", "2"][seed % 2 :]) for stem in stems] for _ in range(chance.randint(1, 50))]
    found = columns_of("".join(",".join(row) + chance.choice(["\n", "\r\n"]) for row in rows), 3)
    for array, expected in zip(found, zip(*rows, strict=True), strict=True):
        assert array.to_pylist() == list(expected)
        assert array.dictionary.to_pylist() == list(dict.fromkeys(expected))


@pytest.mark.parametrize(
    "text",
    [
        "a,1,2\nb\n",
        "a,1\n\nb,2\n",
        "a,1\rb,2\r",
        "a,\r1\n,\n",
        f"{'x' * 25},1\n",
        "".join(f"{n},1\n" for n in range(5000)),
    ],
    ids=["uneven rows", "an empty line", "returns", "a lone return", "a long field", "many values"],
)
def test_any_other_block_is_left_to_arrow(text):
    assert columns_of(text, 2) is None
