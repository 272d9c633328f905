"""What is said beside a file of weights."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from mht_cli.deconvolution.weighting.weights import WeightSummary


def weight_notes(groups: Sequence[WeightSummary], record: Mapping[str, Any]) -> Iterator[str]:
    for group in groups:
        yield (
            f"{group.place}Weights run from {group.least_weight:,.6g} to {group.greatest_weight:,.6g} and add up to "
            f"{group.weight_sum:,.1f}; adjustments from {group.least_adjustment:.3f} to "
            f"{group.greatest_adjustment:.3f}. Kish's design effect is {group.design_effect:.3f}, and the effective "
            f"sample size {group.effective_sample_size:,.0f} of {group.respondents:,}."
        )
    if written := record["replicate_weights"]:
        prefix, count = written["prefix"], written["count"]
        yield f"There are {count:,} replicate weights, with scale 1/{count}. --seed {record['seed']} repeats them."
        yield (
            f'In R: svrepdesign(data = rows, weights = ~mht_weight, repweights = "^{prefix}[0-9]+$", type = "other", '
            f"scale = 1/{count}, rscales = 1, combined.weights = TRUE, mse = TRUE)"
        )
        yield f"In Stata: svyset [pweight=mht_weight], bsrweight({prefix}*) vce(bootstrap) bsn(1) mse"
