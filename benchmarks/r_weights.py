"""R's survey package, given the exported weights and the printed recipe, against `mht tabulate`.

Run with `python -m benchmarks.r_weights`. The survey is the synthetic call log in sample_data.
"""

import math
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import mht_cli
from benchmarks.measuring import MHT, MISSING, ROOT, has_r_package, output_of, show

OPTIONS = {
    "questions": "employment,health,volunteers",
    "numbers": "income",
    "ratios": "employment=unemployed/employment=employed+unemployed",
    "domains": "sex",
    "frame": "area,sex,age_group,tenure",
    "status": "status",
    "max_attempts": 6,
    "weight": "weight",
    "stratum": "region",
    "psu": "psu",
}
DESIGNS = {
    "200 bootstrap replicates": {"replicates": 200, "seed": 1},
    "capped, in a small population": {"replicates": 50, "seed": 1, "cap": 2.6, "population_size": 5000},
    "the file's own jackknife": {"replicate_weights": "jk*", "replicate_type": "jkn"},
}


def write_cases(path):
    """With jackknife weights. Two PSUs of one stratum are joined, so that the replicates' scales differ."""
    data = ROOT / "sample_data"
    joins = ["--join", data / "interviews.csv", "--join", data / "frame.csv"]
    output_of(
        MHT, "cases", data / "calls.csv", "--id", "id", "--outcome", "outcome", "--time", "time", *joins, "-o", path
    )
    cases = pd.read_csv(path).replace({"psu": {"E02": "E01"}})
    psus = cases.groupby("region").psu.transform("nunique")
    jackknife = {
        f"jk{number}": cases.weight * np.where(cases.region == region, psus / (psus - 1), 1) * (cases.psu != psu)
        for number, (region, psu) in enumerate(cases.groupby(["region", "psu"]).groups, 1)
    }
    pd.concat([cases, pd.DataFrame(jackknife)], axis=1).to_csv(path, index=False)


def figures_of(scope, name):
    """By the names that the R script gives them."""
    for question in scope["questions"]:
        for each in question["classes"]:
            yield f"{name} {question['question']} {each['class']}", each
            yield f"{name} {question['question']} {each['class']} total", each["total"]
    income = scope["numbers"][0]
    yield from ((f"{name} income {what}", income[what]) for what in ("mean", "total"))
    yield f"{name} income median", income["quantiles"]["0.5"]
    yield f"{name} rate", scope["ratios"][0]


def compared(cases, design):
    weighted, exported = mht_cli.weights(cases, **OPTIONS, **design), cases.with_name("weighted.csv")
    weighted.save(exported)
    recipe = next(note for note in weighted.notes if note.startswith("In R: ")).removeprefix("In R: ")
    lines = output_of("Rscript", Path(__file__).with_suffix(".R"), exported, recipe).splitlines()
    theirs = {name: (float(value), float(error)) for name, value, error in (line.split("\t") for line in lines)}
    tables = mht_cli.tabulate(cases, **OPTIONS, **design).to_dict()
    scopes = [(tables, "all"), *((domain, domain["level"]) for domain in tables["domains"])]
    pairs = [(ours, *theirs[name]) for scope in scopes for name, ours in figures_of(*scope)]
    return (
        len(pairs),
        max(abs(ours["estimate"] / value - 1) for ours, value, _ in pairs),
        # Ours for a quantile is Woodruff's, which R works out in another way.
        max(abs(ours["standard_error"] / error - 1) for ours, _, error in pairs if not math.isnan(error)),
        f"{theirs['degrees of freedom'][0]:g} in R, {tables['degrees_of_freedom']:g} here",
    )


def rows():
    if not has_r_package("survey"):
        return [("R survey, given the one weight", MISSING, "")]
    found = []
    with tempfile.TemporaryDirectory() as folder:
        write_cases(cases := Path(folder) / "cases.csv")
        for title, design in DESIGNS.items():
            count, estimate_gap, error_gap, freedom = compared(cases, design)
            found += [
                (f"R, {title}: largest relative gap in {count} figures", f"{estimate_gap:.0e}", "at most 1e-06"),
                (f"R, {title}: the same in their standard errors", f"{error_gap:.0e}", "at most 1e-06"),
                (f"R, {title}: degrees of freedom", freedom, "the same"),
            ]
    return found


if __name__ == "__main__":
    show(rows())
