"""The ways in which a group's figures could contradict each other or the list."""

import numpy as np

_CONTRADICTS = {"exceeds_list", "list_mismatch", "list_misses_margins", "covariate_mismatch"}


def codes_of(summary):
    return [warning.code for warning in summary.warnings]


def announces_a_contradiction(summary):
    return bool(_CONTRADICTS & set(codes_of(summary)))


def faults_of_estimate(summary, weighted):
    if abs(sum(each.estimate for each in summary.classes) - 1) > 1e-9:
        yield "the shares do not add up to 1"
    for each in (*summary.classes, *(share for domain in summary.domains for share in domain.classes)):
        if not -1e-12 <= each.interval[0] - 1e-12 <= each.estimate <= each.interval[1] + 1e-12 <= 1 + 1e-9:
            yield "an estimate is outside its interval"
        is_count = summary.respondents == summary.population_size
        if is_count and np.isclose(each.total, each.respondents) and np.ptp(each.total_interval) > 1e-3:
            yield "a full count has an interval"
    if not announces_a_contradiction(summary):
        yield from _faults_against_the_list(summary, weighted)
    if not (summary.warnings or summary.population_size):
        yield from _faults_of_reach(summary)


def _faults_against_the_list(summary, weighted):
    for each in summary.classes:
        if each.bounds and not each.bounds[0] - 1e-4 <= each.estimate <= each.bounds[1] + 1e-4:
            yield "an estimate is outside its bounds"
        if each.total is not None and each.total < each.respondents - 1e-4 * summary.population_size:
            yield "a total is below those counted"
    if summary.list_size and not weighted:
        inflated, missing = (
            sum(each.inflated_count for each in summary.classes),
            summary.list_size - summary.respondents,
        )
        if inflated > summary.list_size + 4 * np.sqrt(10 * (missing + 1)):
            yield "the inflated counts are far above the list"


def _faults_of_reach(summary):
    for each in summary.classes:
        if np.ptp(each.interval) < 3 * np.sqrt(each.estimate * (1 - each.estimate) / (summary.list_size or 1e4)):
            yield "an interval is narrower than that of the whole list"


def faults_of_errors(summary):
    # A replicate of a few dozen people can lack what any raking needs.
    if summary.failed_replicates and (summary.respondents > 60 or "failed_replicates" not in codes_of(summary)):
        yield "replicates were lost"
    if summary.respondents == summary.population_size and not summary.warnings and summary.classes[0].rmse > 1e-6:
        yield "a full count has an error"


def faults_of_variants(summary, estimate):
    if announces_a_contradiction(summary):
        return
    for variant in (each for each in summary.variants if each.varied != "max_attempts"):
        for share, each in zip(variant.classes, estimate.classes, strict=False):
            if each.bounds and not each.bounds[0] - 1e-4 <= share.estimate <= each.bounds[1] + 1e-4:
                yield "a variant is outside the bounds"


def faults_of_weights(rows, estimate, calibrated):
    """`rows` are a group's, as `weights` wrote them."""
    weights = rows.filter(like="mht_")
    if not (np.isfinite(weights) & (weights >= 0)).all(axis=None) or rows.mht_weight[rows.responded == 0].any():
        yield "a weight is negative, no number, or a nonrespondent's"
    shares = rows.mht_weight.groupby(rows["class"]).sum() / rows.mht_weight.sum()
    if any(abs(shares[each.label] - each.estimate) > 1e-5 for each in estimate.classes):
        yield "the weights do not give the estimates"
    if estimate.population_size and not np.allclose(weights.sum(), estimate.population_size, rtol=1e-5):
        yield "weights do not add up to the population"
    if calibrated and not np.allclose(weights[rows.sex == "female"].sum() / weights.sum(), 0.5, atol=1e-5):
        yield "weights miss the margins"
