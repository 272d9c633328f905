"""What is asked about the scores, and what is reported. Field names are the JSON keys."""

from dataclasses import dataclass
from typing import Literal

from mht_cli.deconvolution.any_kernel import KernelTest
from mht_cli.deconvolution.results import Range
from mht_cli.notice import Notice

Tail = Literal["upper", "lower", "both"]
Holds = Literal["all", "selected"]

LARGEST_THRESHOLD = 50.0
"""For a threshold or an effect. The grid spans them, so this bounds its size."""


@dataclass(frozen=True)
class Question:
    """Exactly one of `threshold` and `target_fdr` is set."""

    threshold: float | None
    """The distance from 0, whatever the tail."""
    target_fdr: float | None = None
    effect: float = 0.0
    tail: Tail = "upper"
    holds: Holds | None = None
    """None lets the scores tell."""
    level: float | None = 0.95


@dataclass(frozen=True)
class BenjaminiHochberg:
    """With a target, what the procedure selects at that rate; otherwise, the rate that it gives this threshold."""

    threshold: float | None
    selected: int
    false_discovery_rate: float


@dataclass(frozen=True, kw_only=True)
class Discoveries:
    tail: Tail
    threshold: float
    target_fdr: float | None
    effect: float
    holds: Holds
    scores: int
    scores_fitted: int = 0
    selected: int = 0
    sum_of_scores: float = 0.0
    total_signal: float = 0.0
    total_signal_interval: Range | None = None
    true_discoveries: float = 0.0
    true_discoveries_interval: Range | None = None
    false_discovery_rate: float | None = None
    """None where nothing is selected."""
    false_discovery_rate_interval: Range | None = None
    level: float | None
    benjamini_hochberg: BenjaminiHochberg | None = None
    fit_test: KernelTest | None = None
    warnings: tuple[Notice, ...] = ()
