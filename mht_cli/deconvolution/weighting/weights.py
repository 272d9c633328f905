"""Adjusted weights and replicate weights, as factors on each row's design weight."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from mht_cli.arrays import Floats, Ints
from mht_cli.deconvolution.analysis import Analysis
from mht_cli.deconvolution.counts import mean_weight
from mht_cli.deconvolution.finite_population import replicate_variance_kept
from mht_cli.deconvolution.resampling.replicates import Resampler
from mht_cli.deconvolution.results import Summary
from mht_cli.deconvolution.summary import fields_of, summarise
from mht_cli.deconvolution.weighting.capping import capped
from mht_cli.errors import NoSolutionError, UsageError
from mht_cli.notice import Notice
from mht_cli.parallel.runner import Runner

_MOST_REPLICATE_VALUES = 500_000_000


@dataclass(frozen=True, kw_only=True)
class WeightSummary(Summary):
    """The figures are over respondents, for one unit each."""

    weight_sum: float
    least_weight: float | None = None
    greatest_weight: float | None = None
    """Known once the rows have been written."""
    least_adjustment: float
    greatest_adjustment: float
    design_effect: float
    """Kish's, from unequal weights alone."""
    effective_sample_size: float


@dataclass(frozen=True)
class ReplicateFactors:
    fitted: Ints
    """The numbers of the replicates that could be fitted."""
    selections: Ints
    adjustments: Floats
    """(fitted, own cells, efforts)."""
    spread: float
    """The part of each replicate's departure from the full sample's weights that the sampling fraction leaves."""


@dataclass(frozen=True)
class Weights:
    analysis: Analysis
    summary: WeightSummary
    factors: Floats
    """One for each entry of the tally."""
    replicates: ReplicateFactors | None = None

    def replicate_factors(self, entries: Ints, numbers: Ints) -> Floats:
        """(entries, replicates), for the replicates with these numbers."""
        analysis, replicates, design = self.analysis, self.replicates, self.analysis.design
        assert replicates
        assert design
        efforts = analysis.tally.effort[entries]
        adjustments = replicates.adjustments[:, analysis.own_cell_of_entry[entries], efforts - 1] * (efforts > 0)
        factors = adjustments * design.rescaled(replicates.selections, design.draw_of_entry[entries])
        if replicates.spread < 1:
            factors = replicates.spread * factors + (1 - replicates.spread) * self.factors[entries]
        return np.asarray(factors[np.searchsorted(replicates.fitted, numbers)].T)


def adjust_weights(analysis: Analysis, cap: float | None) -> Weights:
    tally, counts, listed = analysis.tally, analysis.own_observed.counts, analysis.listed
    list_size = None if listed is None else np.array(listed.weighted)
    uncapped = _adjustments(analysis, counts, analysis.model.fit.inflations, list_size)
    adjustments, warnings = (uncapped, ()) if cap is None else _cap(analysis, uncapped, cap)
    factors = analysis.by_entry(adjustments * _population_scale(analysis, counts, adjustments))
    total, squares = float(tally.weight @ factors), float(tally.weight_squares @ factors**2)
    summary = summarise(analysis)
    weight_summary = WeightSummary(
        **fields_of(summary, warnings=summary.warnings + warnings),
        weight_sum=total,
        least_adjustment=float(adjustments[counts > 0].min()),
        greatest_adjustment=float(adjustments[counts > 0].max()),
        design_effect=summary.respondents * squares / total**2,
        effective_sample_size=total**2 / squares,
    )
    return Weights(analysis, weight_summary, factors)


def with_replicates(weights: Weights, resampler: Resampler, cap: float | None, runner: Runner) -> Weights:
    analysis = resampler.analysis
    assert analysis.design
    values = resampler.replicates * (len(analysis.design.multiplicity) + 8 * analysis.own_observed.counts.size)
    if values > _MOST_REPLICATE_VALUES:
        raise UsageError(
            f"{resampler.replicates:,} replicates of {len(analysis.design.multiplicity):,} PSUs or rows are too many "
            "to hold in memory.",
            "ask for fewer --replicates, or group the rows at random into PSUs and pass --psu.",
        )
    chunks = runner.map(partial(_replicate_chunk, resampler, cap), resampler.chunks)
    fitted, selections, adjustments, squares = (np.concatenate(parts) for parts in zip(*chunks, strict=True))
    summary = replace(weights.summary, warnings=weights.summary.warnings + resampler.failures(len(fitted)))
    spread = _spread(analysis, squares.mean(axis=0))
    return replace(weights, summary=summary, replicates=ReplicateFactors(fitted, selections, adjustments, spread))


def _spread(analysis: Analysis, variances: Floats) -> float:
    """One factor serves all classes, so it is that of the class whose variance the sampling fraction lowers least."""
    return float(np.sqrt(replicate_variance_kept(analysis, *variances).max()))


def _replicate_chunk(resampler: Resampler, cap: float | None, index: int) -> tuple[Ints, Ints, Floats, Floats]:
    analysis, chunk = resampler.analysis, resampler.chunk(index)
    assert chunk.selections is not None
    adjustments = _adjustments(analysis, chunk.counts, chunk.inflations, chunk.list_sizes)
    if cap is not None and len(adjustments):
        adjustments = capped(adjustments, chunk.counts, cap)
    selections = chunk.selections.astype(np.min_scalar_type(chunk.selections.max(initial=0)))
    adjustments = adjustments * _population_scale(analysis, chunk.counts, adjustments)
    return chunk.numbers, selections, adjustments, np.stack(chunk.errors(analysis), axis=1) ** 2


def _adjustments(analysis: Analysis, counts: Floats, inflations: Floats, list_sizes: Floats | None) -> Floats:
    """Under at-most, those who never respond are taken to be like the rest, so all weights grow to cover them."""
    adjustments = analysis.adjustments(counts, inflations)
    if analysis.borrowed or list_sizes is None or analysis.model.problem.constraints.list_constraint != "at-most":
        return adjustments
    return np.asarray(adjustments * (list_sizes / (adjustments * counts).sum(axis=(-2, -1)))[..., None, None])


def _population_scale(analysis: Analysis, counts: Floats, adjustments: Floats) -> Floats | float:
    if analysis.population_size is None:
        return 1.0
    total = mean_weight(analysis.tally) * (adjustments * counts).sum(axis=(-2, -1), keepdims=True)
    return np.asarray(analysis.population_size / total)


def _cap(analysis: Analysis, adjustments: Floats, cap: float) -> tuple[Floats, tuple[Notice, ...]]:
    observed = analysis.own_observed
    inflated = (adjustments * observed.counts).sum(axis=1)
    harmless, least = float((inflated / observed.totals).max()), float(inflated.sum() / observed.totals.sum())
    calibrated = bool(analysis.model.problem.constraints.margins) and not analysis.borrowed
    if cap < (needed := harmless if calibrated else least) * (1 - 1e-12):
        raise NoSolutionError(
            f"--cap {cap:g} cannot be met while the weights keep {'the margins' if calibrated else 'their total'}.",
            f"the cap can be {np.ceil(needed * 1000) / 1000:g} or more.",
        )
    adjustments = capped(adjustments, observed.counts, cap)
    if cap >= harmless * (1 - 1e-12):
        return adjustments, ()
    shares = analysis.cells.shares(analysis.on_model_cells((adjustments * observed.counts).sum(axis=1)))
    message = (
        f"--cap {cap:g} is too low for some classes to keep their weight, so the weighted shares differ from the "
        f"estimates by up to {100 * np.abs(shares - analysis.shares).max():.2f} points. A cap of "
        f"{np.ceil(harmless * 1000) / 1000:g} or more leaves them as they are."
    )
    return adjustments, (Notice("cap_moves_shares", message),)
