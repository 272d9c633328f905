"""Replicate surveys, each refitted. They come in chunks with seeds of their own, so any process can make any chunk."""

from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Floats, Ints
from mht_cli.deconvolution.analysis import Analysis
from mht_cli.deconvolution.counts import mean_weight
from mht_cli.deconvolution.inflating import refit_inflations
from mht_cli.deconvolution.problem import Replicates
from mht_cli.errors import NoSolutionError
from mht_cli.notice import Notice
from mht_cli.sampling.design import Design

_FLOATS_IN_A_CHUNK = 2_000_000
_CELLS_IN_A_CHUNK = 1000
_DESIGNS_IN_A_CHUNK = 50
_TOLERABLE_FAILURES = 0.01
_REMEDY = "Merge any level of a margin, or any --by group, whose respondents are few or all in a few PSUs."


def check_enough_fitted(replicates: int, fitted: int) -> None:
    if fitted < max(2, replicates / 2):
        raise NoSolutionError(
            f"{replicates - fitted:,} of {replicates:,} replicates could not be fitted, which leaves too few to trust.",
            _REMEDY[0].lower() + _REMEDY[1:],
        )


@dataclass(frozen=True)
class Chunk:
    """The replicates that could be fitted."""

    numbers: Ints
    counts: Floats
    """(replicates, own cells, efforts)."""
    list_sizes: Floats | None
    inflations: Floats
    """(replicates, the model's cells)."""
    selections: Ints | None
    """(replicates, draws): how often each of the design's draws was selected."""

    def errors(self, analysis: Analysis) -> tuple[Floats, Floats]:
        """(replicates, classes): how far the corrected shares, and the naive ones, are from the full sample's."""
        cells, totals = analysis.cells, analysis.on_model_cells(self.counts.sum(axis=2))
        corrected, naive = cells.shares(totals * self.inflations), cells.shares(totals)
        return corrected - analysis.shares, naive - cells.shares(analysis.totals)


@dataclass(frozen=True)
class Resampler:
    analysis: Analysis
    replicates: int
    seed: int
    stream: int = 0
    """Tells independent groups apart. Groups of one design get the same PSUs in each replicate."""

    @property
    def chunk_size(self) -> int:
        analysis = self.analysis
        if analysis.design is None:
            return max(1, _CELLS_IN_A_CHUNK // len(analysis.cells))
        entries = analysis.design.shared_entries or len(analysis.tally.units)
        return max(1, min(_FLOATS_IN_A_CHUNK // entries, _DESIGNS_IN_A_CHUNK))

    @property
    def chunks(self) -> range:
        return range(-(-self.replicates // self.chunk_size))

    def chunk(self, index: int) -> Chunk:
        """The design is resampled if there is one. Efforts are drawn from the fit if not, or if it is borrowed."""
        analysis, model, observed = self.analysis, self.analysis.model, self.analysis.own_observed
        size = min(self.chunk_size, self.replicates - index * self.chunk_size)
        shared = analysis.design and analysis.design.shared_entries
        random = np.random.default_rng([self.seed, 0 if shared else self.stream, index])
        counts, list_sizes, selections = np.broadcast_to(observed.counts, (size, *observed.counts.shape)), None, None
        if analysis.design:
            selections = analysis.design.select(size, random)
            counts, list_sizes = self._tabulate(analysis.design, selections, random)
        if analysis.design and not analysis.borrowed:
            batch = Replicates(counts, list_sizes)
        else:
            batch = Replicates(self._efforts_from_fit(size, random))
        inflations = refit_inflations(model.problem, model.method, batch)
        fitted = np.isfinite(inflations).all(axis=1) & counts.any(axis=(1, 2))
        return Chunk(
            index * self.chunk_size + np.flatnonzero(fitted),
            counts[fitted],
            None if list_sizes is None else list_sizes[fitted],
            inflations[fitted],
            None if selections is None else selections[fitted],
        )

    def failures(self, fitted: int) -> tuple[Notice, ...]:
        check_enough_fitted(self.replicates, fitted)
        failed = self.replicates - fitted
        if failed <= _TOLERABLE_FAILURES * self.replicates:
            return ()
        message = (
            f"{failed:,} of {self.replicates:,} replicates could not be fitted and are left out. They tend to be the "
            f"extreme ones, so the errors are too small. {_REMEDY}"
        )
        return (Notice("failed_replicates", message),)

    def _efforts_from_fit(self, size: int, random: np.random.Generator) -> Floats:
        """Each cell keeps its size, and gets the noise of its effective size."""
        model = self.analysis.model
        observed, fit = model.problem.observed, model.fit
        effective = np.maximum(np.round(observed.totals / observed.dispersion / model.design_effect.efforts), 1)
        chances = fit.distributions @ fit.kernel.probabilities.T
        chances /= chances.sum(axis=1, keepdims=True)
        draws = random.multinomial(effective.astype(np.int64), chances, (size, len(chances)))
        return np.asarray(draws * (observed.totals / effective)[:, None])

    def _tabulate(self, design: Design, selections: Ints, random: np.random.Generator) -> tuple[Floats, Floats | None]:
        analysis, tally = self.analysis, self.analysis.tally
        weights = design.rescaled(selections)[:, design.draw_of_entry] * tally.weight / mean_weight(tally)
        if not design.clustered:
            # An entry's units differ in weight, so the sum of those selected varies about its mean.
            relative_variance = np.maximum(tally.weight_squares * tally.units / tally.weight**2 - 1, 1e-30)
            shape = np.maximum(selections[:, design.draw_of_entry], 1) / relative_variance
            weights *= np.where(design.stratum_sizes[design.stratum_of_draw] > 1, random.gamma(shape) / shape, 1)
        cells, efforts = analysis.own_observed.counts.shape
        places = (analysis.own_cell_of_entry * efforts + tally.effort - 1)[tally.responded]
        counts = np.array([np.bincount(places, row[tally.responded], cells * efforts) for row in weights], dtype=float)
        list_sizes = None
        if tally.whole_list:
            list_sizes = weights.sum(axis=1)
        elif analysis.listed:
            list_sizes = counts.sum(axis=1) * analysis.listed.weighted / analysis.own_observed.totals.sum()
        return counts.reshape(-1, cells, efforts), list_sizes
