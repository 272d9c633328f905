"""Load matplotlib for a process that draws nothing but the report."""

import contextlib
import logging
import os
from importlib import import_module
from pathlib import Path


def load_matplotlib_alone() -> None:
    """Without the user's settings, since a broken one stops the import, and without complaints about HOME."""
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    os.environ.pop("MPLBACKEND", None)
    os.environ["MATPLOTLIBRC"] = os.devnull
    # A file in the working folder comes before the variable.
    with contextlib.chdir(Path(__file__).parent) if os.access("matplotlibrc", os.F_OK) else contextlib.nullcontext():
        import_module("matplotlib")
