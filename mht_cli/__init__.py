"""Survey shares corrected for nonresponse that depends on the answer.

The names in `__all__` are the public API. Each is loaded when first used, so that the command starts fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from mht_cli.errors import InputError, MhtError, NoSolutionError, OutputError, UsageError
from mht_cli.version import __version__

if TYPE_CHECKING:
    from mht_cli.api.analyses import bootstrap_mse, estimate, fit, sensitivity
    from mht_cli.api.cases import cases
    from mht_cli.api.deconvolve import Kernel, deconvolve, normal_kernel
    from mht_cli.api.discoveries import discoveries
    from mht_cli.api.report import report
    from mht_cli.api.response import response
    from mht_cli.api.result import Result
    from mht_cli.api.simulate import simulate
    from mht_cli.api.tables import Tables
    from mht_cli.api.tabulate import tabulate
    from mht_cli.api.weights import weights

__all__ = [
    "InputError",
    "Kernel",
    "MhtError",
    "NoSolutionError",
    "OutputError",
    "Result",
    "Tables",
    "UsageError",
    "__version__",
    "bootstrap_mse",
    "cases",
    "deconvolve",
    "discoveries",
    "estimate",
    "fit",
    "normal_kernel",
    "report",
    "response",
    "sensitivity",
    "simulate",
    "tabulate",
    "weights",
]

_MODULE_OF = {
    **dict.fromkeys(("bootstrap_mse", "estimate", "fit", "sensitivity"), "analyses"),
    **dict.fromkeys(("Kernel", "deconvolve", "normal_kernel"), "deconvolve"),
    **{name: name for name in ("cases", "discoveries", "report", "response", "simulate", "tabulate", "weights")},
    "Result": "result",
    "Tables": "tables",
}


def __getattr__(name: str) -> object:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"mht_cli.api.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return __all__
