"""Hand the weights to R's survey package, and compare its figures with ours.

`python -m benchmarks.r_survey` uses the sample data. Give it a file and `mht weights` options to use another survey,
whose design columns must be named weight, stratum and psu.
"""

import csv
import io
import json
import sys
import tempfile
from pathlib import Path

from benchmarks.measuring import MHT, MISSING, ROOT, has_r_package, output_of, show

SAMPLE = [
    str(ROOT / "sample_data" / "callbacks.csv"),
    *["--class", "status", "--max-attempts", "6", "--responded", "responded"],
    *["--weight", "weight", "--stratum", "stratum", "--psu", "psu", "--replicates", "1000", "--seed", "1"],
]


def figures_from_r(arguments):
    with tempfile.TemporaryDirectory() as folder:
        weighted = Path(folder) / "weighted.csv"
        output_of(MHT, "weights", *arguments, "-o", weighted)
        script = Path(__file__).with_suffix(".R")
        text = output_of("Rscript", script, weighted, arguments[arguments.index("--class") + 1])
    return {
        row.pop("class"): {key: float(value) for key, value in row.items()} for row in csv.DictReader(io.StringIO(text))
    }


def rows(arguments=SAMPLE):
    if not has_r_package("survey"):
        return [("R survey, given the exported weights", MISSING, "")]
    theirs, ours = figures_from_r(arguments), json.loads(output_of(MHT, "bootstrap-mse", *arguments))["classes"]
    pairs = [(each, theirs[each["class"]]) for each in ours]
    share_gap = max(abs(mine["estimate"] - r["share"]) for mine, r in pairs)
    error_gap = max(abs(mine["rmse"] / r["se"] - 1) for mine, r in pairs)
    naive = [mine["naive_standard_error"] / r["naive_se"] for mine, r in pairs]
    return [
        ("R survey: largest gap in a share", f"{share_gap:.0e}", "at most 1e-06"),
        ("R survey: largest relative gap in a replicate standard error", f"{error_gap:.0e}", "the same"),
        ("naive bootstrap standard error, against svymean's", f"{min(naive):.3f} to {max(naive):.3f}", "0.9 to 1.1"),
    ]


if __name__ == "__main__":
    show(rows(sys.argv[1:] or SAMPLE))
