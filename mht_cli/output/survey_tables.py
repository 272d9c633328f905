"""A survey's results as tables for the terminal."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import singledispatch
from typing import Any

import numpy as np

from mht_cli.deconvolution.results import Bootstrap, Estimate, GoodnessOfFit, Summary
from mht_cli.deconvolution.saved_model import Fitted, StoredCell
from mht_cli.deconvolution.sensitivity import Sensitivity
from mht_cli.output.terminal import Block, share, span, table, whole
from mht_cli.wording import counted, p_text

Columns = Mapping[str, Callable[[Any], str]]

_SHARES: Columns = {
    "class": lambda each: each.label,
    "respondents": lambda each: whole(each.respondents),
    "naive": lambda each: share(each.naive),
    "estimate": lambda each: share(each.estimate),
}
_BARS = " ▁▂▃▄▅▆▇█"
_PLAIN_BARS = " .:-=+*#@"
_BINS = 23
_WORTH_SHOWING = 0.05
_DIFFERENCES = ((0.1, "little, if at all,"), (0.45, "a little"), (1.5, "clearly"), (math.inf, "greatly"))
"""Words for a tau below each figure."""
_CLEAR_EFFECT = 0.3


def blocks_of(groups: Sequence[Summary], caveats: Sequence[str], unicode: bool) -> Iterator[Block]:
    for group in groups:
        yield _heading(group)
        yield ""
        yield from (
            _fit_blocks(group, _BARS if unicode else _PLAIN_BARS) if isinstance(group, Fitted) else _blocks(group)
        )
        yield _fit_test(group.fit_test)
        if sentences := list(pooling_words(group)):
            yield " ".join(sentences)
        yield ""
    yield from caveats


def _heading(summary: Summary) -> str:
    listed = f" of {summary.list_size:,} listed" if summary.list_size else ""
    constraint = f", list constraint {summary.list_constraint}" if summary.list_size else ""
    return f"{summary.place}{summary.respondents:,} respondents{listed}; method {summary.method}{constraint}"


def _fit_test(test: GoodnessOfFit) -> str:
    degrees = counted(round(test.degrees_of_freedom), "degree")
    whole_test = f"Fit: chi-square {test.statistic:,.1f} on {degrees} of freedom, p {p_text(test.p_value)}"
    if test.constraints_p_value is None or test.constraints_p_value >= min(test.p_value, _WORTH_SHOWING):
        return f"{whole_test}."
    return f"{whole_test}; for the list size or margins alone, p {p_text(test.constraints_p_value)}."


def pooling_words(summary: Summary) -> Iterator[str]:
    """What `pooled` found, in words. The figures are in the JSON."""
    details, codes = summary.details, {warning.code for warning in summary.warnings}
    if "pooling" not in details or "no_information" in codes or summary.respondents == summary.list_size:
        return
    if len(summary.classes) > 1:
        tau = 0 if "weak_evidence" in codes else details["pooling"]["tau"]
        extent = next(words for most, words in _DIFFERENCES if tau < most)
        yield f"The classes differ {extent} in how hard they were to reach."
    first = next(iter(details.get("attempt_effects") or ()), 0)
    if abs(first) >= _CLEAR_EFFECT:
        yield f"For a given person, a first call succeeded {'less' if first < 0 else 'more'} often than a late one."
    if (never := details.get("never_responder_share") or 0) >= 0.005:
        yield f"Roughly {never:.0%} of the list would never respond."


def _records(title: str, records: Sequence[Any], columns: Columns) -> list[Block]:
    """A column with nothing in it is left out."""
    cells = {heading: [text(record) for record in records] for heading, text in columns.items()}
    filled = {heading: column for heading, column in cells.items() if any(column)}
    return table(title, list(filled), zip(*filled.values(), strict=True))


@singledispatch
def _blocks(summary: Summary) -> Iterator[Block]:
    yield from _records("", summary.classes, _SHARES)


@_blocks.register
def _estimate_blocks(estimate: Estimate) -> Iterator[Block]:
    heading = f"{100 * (estimate.level or 0):g}% interval"
    with_interval = {**_SHARES, heading: lambda each: span(each.interval)}
    yield from _records("", estimate.classes, with_interval | {"inflation": lambda each: share(each.inflation)})
    totals: Columns = {
        "class": _SHARES["class"],
        "total": lambda each: whole(each.total),
        heading: lambda each: " to ".join(map(whole, each.total_interval or ())),
    }
    if estimate.population_size:
        yield from _records("Population totals", estimate.classes, totals)
    if estimate.list_size:
        bounds: Columns = {"class": _SHARES["class"], "bounds": lambda each: span(each.bounds)}
        yield from _records("Shares of the list, with no assumption about nonrespondents", estimate.classes, bounds)
    for domain in estimate.domains:
        title = f"Within {domain.variable} {domain.level} ({domain.share:.1%} of the population)"
        yield from _records(title, domain.classes, with_interval)
        if estimate.population_size:
            yield from _records("", domain.classes, totals)


@_blocks.register
def _bootstrap_blocks(bootstrap: Bootstrap) -> Iterator[Block]:
    errors: Columns = {
        "class": _SHARES["class"],
        "estimate": _SHARES["estimate"],
        "RMSE": lambda each: share(each.rmse),
        "MC error": lambda each: f"{each.rmse_monte_carlo_error:.5f}",
        "bias": lambda each: f"{each.bias:+.4f}",
        "naive": _SHARES["naive"],
        "naive SE": lambda each: share(each.naive_standard_error),
    }
    yield from _records("", bootstrap.classes, errors)
    terms: Columns = {
        "class": _SHARES["class"],
        "MSE": lambda each: f"{each.mse:.2e}",
        "deconvolution": lambda each: "" if each.mse_deconvolution is None else f"{each.mse_deconvolution:.2e}",
        "sampling": lambda each: "" if each.mse_sampling is None else f"{each.mse_sampling:.2e}",
        "total": lambda each: whole(each.total),
        "total's RMSE": lambda each: whole(each.total_rmse),
    }
    yield from _records("", bootstrap.classes, terms)
    redrawn = "the sample's design" if bootstrap.resampling == "rao-wu" else "the fitted efforts"
    yield f"{bootstrap.replicates:,} replicates, redrawn from {redrawn}; {bootstrap.failed_replicates:,} failed."


@_blocks.register
def _sensitivity_blocks(sensitivity: Sensitivity) -> Iterator[Block]:
    labels = [each.label for each in sensitivity.classes]
    names = [f"{variant.varied.replace('_', ' ')} {variant.value}" for variant in sensitivity.variants]
    rows = [
        ["naive", *(share(each.naive) for each in sensitivity.classes)],
        ["as estimated", *(share(each.estimate) for each in sensitivity.classes)],
        *(
            [name, *([share(each.estimate) for each in variant.classes] or ["-"] * len(labels))]
            for name, variant in zip(names, sensitivity.variants, strict=True)
        ),
        ["lowest", *(share(each.range[0]) for each in sensitivity.ranges)],
        ["highest", *(share(each.range[1]) for each in sensitivity.ranges)],
    ]
    yield from table("", ["shares", *labels], rows)
    if failures := [f"{name}: {v.error}" for name, v in zip(names, sensitivity.variants, strict=True) if v.error]:
        yield from (*failures, "")
    if sensitivity.back_test:
        yield from table(
            "Back-test: RMSE of the shares among all respondents, as the first attempts would have had them",
            ["first attempts", "naive", "corrected"],
            ([str(t.max_attempts), share(t.naive_rmse), share(t.predicted_rmse)] for t in sensitivity.back_test),
        )


def _fit_blocks(fitted: Fitted, bars: str) -> Iterator[Block]:
    points, covariates = fitted.kernel.points, list(fitted.cells[0].covariates)

    def drawn(cell: StoredCell) -> str:
        masses, _ = np.histogram(points, min(_BINS, len(points)), weights=cell.distribution)
        # Bins hold unequal numbers of points, so each shows its mean.
        masses /= np.maximum(np.histogram(points, len(masses))[0], 1)
        heights = np.ceil(masses / masses.max() * (len(bars) - 1) - 0.05).astype(int)
        return "|" + "".join(bars[height] for height in heights) + "|"

    yield from table(
        "",
        ["class", *covariates, "respondents", "inflation", f"chances, {points[0]:g} to {points[-1]:g}"],
        ([c.label, *c.covariates.values(), whole(c.respondents), share(c.inflation), drawn(c)] for c in fitted.cells),
        labels=1 + len(covariates),
    )
