"""One column's values as text. Declared missing values are missing, and categories go by their value labels."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from mht_cli.arrays import Bools, Floats
from mht_cli.reading.buffers import coded_array, number_array, text_array, to_numpy
from mht_cli.reading.fields import MissingValues
from mht_cli.reading.files.dataset import Request, Use
from mht_cli.reading.files.formats.statistical.meanings import shown
from mht_cli.reading.files.formats.typed import array_text
from mht_cli.variables.codebook import Codebook
from mht_cli.variables.codes import code_texts
from mht_cli.variables.column import Storage
from mht_cli.variables.date_text import clock_texts

_FEW_VALUES = 2_000


@dataclass(frozen=True)
class Variable:
    storage: Storage
    codebook: Codebook
    missing: MissingValues

    def text(self, values: Floats | Sequence[str], request: Request) -> pa.Array:
        """Each distinct value is spelled once."""
        is_copy = request.use in (Use.COPY, Use.LABEL_COPY)
        if isinstance(values, np.ndarray):
            # By their bits, since lettered missing values are all NaN.
            coded = number_array(values.view(np.int64)).dictionary_encode()
            numbers = to_numpy(coded.dictionary, np.float64)
            is_missing = np.isnan(numbers) | self.storage.is_declared_missing(numbers)
            if len(numbers) > _FEW_VALUES and not (request.use.repeats or self.storage.clock):
                return self._measurements(numbers, is_missing, request).take(coded.indices)
            codes = code_texts(numbers, self.storage.kind if request.use is not Use.NUMBER else "double")
            plain = self._dates(numbers, codes, is_missing, whole=request.use is not Use.LABEL)
        else:
            coded = text_array(values).dictionary_encode()
            plain = codes = coded.dictionary.to_pylist()
            is_missing = np.array([code in self.storage.missing_texts for code in codes], np.bool_)
        texts = [
            "" if lacking and not is_copy else self._shown(code, text, request)
            for code, text, lacking in zip(codes, plain, is_missing.tolist(), strict=True)
        ]
        if request.use.repeats:
            return coded_array(texts, to_numpy(coded.indices, np.int32))
        return text_array(texts).take(coded.indices)

    def _shown(self, code: str, text: str, request: Request) -> str:
        label = self.codebook.value_labels.get(code) if code else None
        chosen = code if label is None else shown(code, label, request, self.missing)
        return text if chosen == code else chosen

    def _dates(self, numbers: Floats, codes: list[str], is_missing: Bools, whole: bool) -> list[str]:
        if not (clock := self.storage.clock):
            return codes
        dates = clock_texts(clock, np.where(is_missing, np.nan, numbers), whole)
        return [date or code for date, code in zip(dates, codes, strict=True)]

    def _measurements(self, numbers: Floats, is_missing: Bools, request: Request) -> pa.Array:
        """Arrow spells the plain numbers, and only the few others take a step in Python."""
        labelled = [float(code) for code in self.codebook.value_labels if not code.startswith(".")]
        is_special = is_missing | np.isin(numbers, labelled)
        if is_special.sum() > _FEW_VALUES:
            parts = np.array_split(numbers, -(-len(numbers) // _FEW_VALUES))
            return pa.concat_arrays([self.text(part, request) for part in parts])
        is_single = self.storage.kind == "float" and request.use is not Use.NUMBER
        plain = array_text(number_array(numbers.astype(np.float32) if is_single else numbers))
        places = np.where(is_special, len(numbers) + np.cumsum(is_special) - 1, np.arange(len(numbers)))
        return pa.concat_arrays([plain, self.text(numbers[is_special], request)]).take(number_array(places))
