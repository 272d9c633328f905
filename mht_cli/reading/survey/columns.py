"""What the caller says that the columns of one question's survey mean."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from mht_cli.limits import MAX_CELLS, MAX_CLASSES, MAX_GROUPS
from mht_cli.reading.columns.label_role import LabelRole
from mht_cli.reading.sample.columns import SampleColumns


@dataclass(frozen=True, kw_only=True)
class Columns(SampleColumns):
    class_column: str = "class"
    rows_as_psus: bool = False
    known_classes: tuple[str, ...] | None = None
    """A model file's classes: the tally takes their spelling, and any other class is refused."""
    known_levels: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The same for covariates, by their names in `covariates`."""

    def label_roles(self) -> Iterator[LabelRole]:
        yield LabelRole(self.class_column, "--class", MAX_CLASSES, True, self.known_classes)
        for name in self.covariates:
            yield LabelRole(name, "--split", MAX_CELLS, True, self.known_levels.get(name))
        yield from (LabelRole(name, "--domain", MAX_GROUPS, True) for name in self.domains)
        yield from self.design_roles()

    def names(self) -> list[str]:
        return [self.class_column, *super().names()]
