"""Respondents against the list on the frame, and against benchmarks from outside."""

from collections.abc import Iterator, Sequence

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.fieldwork.response.quantities import Quantity
from mht_cli.fieldwork.response.rates import count_statuses, outcome_rates, over
from mht_cli.fieldwork.response.results import (
    BenchmarkComparison,
    BenchmarkLevel,
    FrameComparison,
    FTest,
    Gap,
    LevelComparison,
    NumberComparison,
)
from mht_cli.fieldwork.response.sample import Sample
from mht_cli.fieldwork.response.significance import gaps, goodness_of_fit, independence
from mht_cli.sampling.factor import Factor
from mht_cli.sampling.margins import Margin
from mht_cli.sampling.roster import Measure


def compare_levels(sample: Sample, factor: Factor, eligibility: Sequence[float | None]) -> FrameComparison:
    """`eligibility` is for the levels' rates, unweighted and weighted. Where it is None, each estimates its own."""
    roster, quantity, size = sample.roster, Quantity.of(factor), len(factor.levels)
    listed, responding, cases, respondents = (
        np.bincount(factor.codes, amounts, size).tolist()
        for amounts in (
            sample.listed,
            sample.responding,
            roster.units * roster.eligible,
            roster.units * roster.responded,
        )
    )
    counts, weighted_counts = (
        count_statuses(roster, amounts, factor.codes, size) for amounts in (roster.units, roster.units * roster.weight)
    )
    everyone, all_responding, all_missing = sum(listed), sum(responding), sum(listed) - sum(responding)
    levels, errors = [], _rate_errors(sample, quantity)
    for code, (gap, issued), error in zip(np.unique(factor.codes), _differences(sample, quantity), errors, strict=True):
        levels.append(
            LevelComparison(
                level=factor.levels[code],
                listed=cases[code],
                respondents=respondents[code],
                list_share=listed[code] / everyone,
                respondent_share=responding[code] / all_responding,
                nonrespondent_share=over(listed[code] - responding[code], all_missing),
                response_rate=over(responding[code], listed[code]),
                response_rate_error=error if listed[code] else None,
                unweighted_response_rate=over(respondents[code], cases[code]),
                difference=gap,
                relative_bias=over(gap.estimate, listed[code] / everyone),
                difference_from_issued=issued,
                rates=outcome_rates(counts[code], eligibility[0]),
                weighted_rates=outcome_rates(weighted_counts[code], eligibility[1]),
            )
        )
    return FrameComparison(factor.name, independence(sample, quantity), tuple(levels))


def compare_means(sample: Sample, measure: Measure) -> NumberComparison:
    quantity = Quantity.of(measure)
    listed, responding, missing = (
        None if (found := quantity.values(weights)) is None else float(found[0])
        for weights in (sample.listed, sample.responding, sample.listed - sample.responding)
    )
    assert listed is not None
    assert responding is not None
    ((gap, issued),) = _differences(sample, quantity)
    test = None
    if gap.p_value is not None:
        test = FTest((gap.estimate / gap.standard_error) ** 2, (1.0, sample.degrees_of_freedom), gap.p_value)
    return NumberComparison(measure.name, test, listed, responding, missing, gap, over(gap.estimate, listed), issued)


def compare_benchmarks(sample: Sample, margins: Sequence[Margin]) -> Iterator[BenchmarkComparison]:
    for factor in sample.roster.covariates:
        known = {margin.level: margin.share for margin in margins if margin.variable == factor.name}
        recorded = factor.codes >= 0
        members = factor.codes[:, None] == np.array([factor.levels.index(level) for level in known], dtype=int)
        quantity = Quantity(factor.name, "share", tuple(known), members * 1.0, recorded.astype(float), recorded)
        if not known or (shares := quantity.values(sample.responding)) is None:
            continue
        benchmarks, influence = np.array(list(known.values())), quantity.influence(sample.responding)
        levels = zip(known.items(), shares.tolist(), gaps(sample, shares - benchmarks, influence), strict=True)
        yield BenchmarkComparison(
            factor.name,
            goodness_of_fit(sample, shares, influence, benchmarks),
            tuple(BenchmarkLevel(level, benchmark, share, gap) for (level, benchmark), share, gap in levels),
        )


def _rate_errors(sample: Sample, levels: Quantity) -> list[float]:
    sizes = np.maximum(sample.listed @ levels.tops, np.finfo(float).tiny)
    expected = sample.listed * (levels.tops @ (sample.responding @ levels.tops / sizes))
    return list(sample.errors(levels.tops * (sample.responding - expected)[:, None] / sizes).tolist())


def _differences(sample: Sample, quantity: Quantity) -> list[tuple[Gap, Gap | None]]:
    """Respondents less the list, and less all that was issued. The errors allow for their being part of both."""
    own, influence = quantity.values(sample.responding), quantity.influence(sample.responding)

    def against(weights: Floats) -> list[Gap]:
        other = quantity.values(weights)
        assert own is not None
        assert other is not None
        return gaps(sample, own - other, influence - quantity.influence(weights), other)

    from_list = against(sample.listed)
    if (sample.roster.eligible == 1).all():
        return [(gap, None) for gap in from_list]
    return list(zip(from_list, against(sample.roster.units * sample.roster.weight), strict=True))
