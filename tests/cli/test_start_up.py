import subprocess
import sys
from pathlib import Path

import pytest

SURVEY = Path(__file__).parents[2] / "sample_data" / "respondents.csv"
PROBE = """
import sys
from mht_cli.cli.main import run
print(run(sys.argv[1:]), *(name for name in ("pandas", "scipy", "matplotlib", "joblib") if name in sys.modules))
"""


@pytest.mark.parametrize("options", [[], ["--list-size", "12000", "--method", "pooled"]])
def test_a_small_estimate_loads_no_slow_library(tmp_path, options):
    command = ["estimate", SURVEY, "--max-attempts", "4", "-o", tmp_path / "shares.json", *options]
    assert subprocess.run([sys.executable, "-c", PROBE, *command], capture_output=True, text=True).stdout == "0\n"
