"""A whole column on its way from one file to another."""

from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from mht_cli.arrays import Bools, Floats
from mht_cli.variables.clocks import Clock, System, clock_of
from mht_cli.variables.codebook import Codebook
from mht_cli.variables.codes import number_text


@dataclass(frozen=True)
class Storage:
    """How SPSS, Stata or SAS holds a column."""

    system: System
    kind: str = "double"
    """"string", "int8", "int16", "int32", "float" or "double"."""
    display_format: str = ""
    missing_numbers: tuple[tuple[float, float], ...] = ()
    """Declared missing, as ranges with both their ends."""
    missing_texts: tuple[str, ...] = ()
    measure: str = ""

    @property
    def clock(self) -> Clock | None:
        return None if self.kind == "string" else clock_of(self.system, self.display_format)

    def is_declared_missing(self, values: Floats) -> Bools:
        found = np.zeros(len(values), np.bool_)
        for low, high in self.missing_numbers:
            found |= (low <= values) & (values <= high)
        return found

    def missing_as_text(self) -> list[str]:
        """Such as "99" and "90 to inf"."""
        ranges = (" to ".join(map(number_text, dict.fromkeys(ends))) for ends in self.missing_numbers)
        return [*ranges, *self.missing_texts]


@dataclass(frozen=True)
class Column:
    name: str
    values: pa.ChunkedArray
    """With `storage`, text or doubles as the file has them: dates are numbers, and a missing number is a NaN."""
    codebook: Codebook = field(default_factory=Codebook)
    storage: Storage | None = None
    decimal: str | None = None
    """Given for text from a file without types, which may spell numbers with this mark."""
    may_group_thousands: bool = False
    """Whether that mark could as well be a separator, as in 45,000."""
