"""What a report is made from."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from mht_cli.deconvolution.results import Estimate
from mht_cli.deconvolution.saved_model import Fitted
from mht_cli.deconvolution.sensitivity import Sensitivity
from mht_cli.fieldwork.response.results import BenchmarkComparison, FrameComparison
from mht_cli.notice import Notice


@dataclass(frozen=True)
class Known:
    """Respondents against the list, on the named columns that nonrespondents have too; and against the margins."""

    own_class: FrameComparison | None = None
    others: tuple[FrameComparison, ...] = ()
    benchmarks: tuple[BenchmarkComparison, ...] = ()

    @property
    def frame(self) -> tuple[FrameComparison, ...]:
        return (self.own_class, *self.others) if self.own_class else self.others


@dataclass(frozen=True)
class Detail:
    """A group that the page shows in full."""

    estimate: Estimate
    model: Fitted
    sensitivity: Sensitivity
    known: Known


@dataclass(frozen=True)
class Content:
    title: str | None
    groups: tuple[Estimate, ...]
    details: tuple[Detail, ...]
    input_warnings: tuple[Notice, ...]
    notes: tuple[str, ...]
    record: Mapping[str, Any]
