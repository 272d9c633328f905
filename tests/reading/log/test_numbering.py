from random import Random

import pyarrow as pa

from mht_cli.reading.log.numbering import Numbering


def test_each_text_keeps_one_number_while_the_table_grows_and_widens():
    rng, numbering, known = Random(1), Numbering(), {}
    for longest in (1, 3, 8, 9, 4, 40, 5):
        texts = ["".join(rng.choices("01é", k=rng.randint(0, longest))) for _ in range(3000)]
        for text, number in zip(texts, numbering.numbers(pa.array(["x", *texts])[1:]).tolist(), strict=True):
            assert known.setdefault(text, number) == number
    assert numbering.texts().to_pylist() == sorted(known, key=known.get)
    in_order, numbers = numbering.in_order()
    assert numbering.texts().take(numbers) == in_order
    assert in_order.to_pylist() == sorted(known, key=lambda text: (len(text.encode()), text.encode()))
