"""A column's labels."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Codebook:
    """Empty where the format has no labels."""

    label: str = ""
    """The variable's label, which is often the question's text."""
    value_labels: Mapping[str, str] = field(default_factory=dict)
    """From code to label, in the codes' order. A code is spelled as a batch spells it: "1", "-9", "0.5", ".a"."""
    categories: tuple[str, ...] = ()
    """The order of a pandas or Parquet categorical, whose codes mean nothing."""
