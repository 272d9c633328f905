"""`python -m benchmarks [NAME ...]` prints one table. With no name, it runs those on speed."""

import compileall
import sys
from importlib import import_module

from benchmarks.measuring import ROOT, show

SPEED = (
    "start_up",
    "bootstrap",
    "cells",
    "groups",
    "margins",
    "reading",
    "cases",
    "paper",
    "r_survey",
    "r_weights",
    "questionnaire",
)

# An installed package has its bytecode, and a checkout may not.
compileall.compile_dir(ROOT / "mht_cli", quiet=1)
show([("figure", "measured", "target")])
for name in sys.argv[1:] or SPEED:
    show(import_module(f"benchmarks.{name}").rows())
