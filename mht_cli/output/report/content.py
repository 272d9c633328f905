"""What a report is made from."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from mht_cli.deconvolution.results import Estimate
from mht_cli.deconvolution.saved_model import Fitted
from mht_cli.deconvolution.sensitivity import Sensitivity
from mht_cli.notice import Notice


@dataclass(frozen=True)
class Detail:
    """A group that the page shows in full."""

    estimate: Estimate
    model: Fitted
    sensitivity: Sensitivity


@dataclass(frozen=True)
class Content:
    title: str | None
    groups: tuple[Estimate, ...]
    details: tuple[Detail, ...]
    input_warnings: tuple[Notice, ...]
    notes: tuple[str, ...]
    record: Mapping[str, Any]
