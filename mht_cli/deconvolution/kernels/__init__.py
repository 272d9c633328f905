"""The kernels, and the register of those that describe a survey's fieldwork."""

from collections.abc import Callable
from dataclasses import dataclass

from mht_cli.arrays import Floats
from mht_cli.deconvolution.kernels.attempts import attempts_kernel
from mht_cli.deconvolution.kernels.base import Grid, Kernel
from mht_cli.deconvolution.kernels.panel import panel_kernel

__all__ = ["SURVEY_KERNELS", "Fieldwork", "Grid", "Kernel"]


@dataclass(frozen=True)
class SurveyKernel:
    build: Callable[[Floats, int], Kernel]
    default_grid: Grid


SURVEY_KERNELS = {
    "attempts": SurveyKernel(attempts_kernel, Grid(0.1, 1, 0.02)),
    "panel": SurveyKernel(panel_kernel, Grid(0.1, 1, 0.01)),
}


@dataclass(frozen=True)
class Fieldwork:
    """A survey kernel by name, with its most attempts or its number of waves, and its grid."""

    kind: str
    max_effort: int
    grid: Grid

    @classmethod
    def of(cls, kind: str, max_effort: int, grid: Grid | None = None) -> "Fieldwork":
        return cls(kind, max_effort, grid or SURVEY_KERNELS[kind].default_grid)

    def kernel(self) -> Kernel:
        return SURVEY_KERNELS[self.kind].build(self.grid.points, self.max_effort)
