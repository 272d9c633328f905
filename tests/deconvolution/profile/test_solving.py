import numpy as np
import pytest

from mht_cli.deconvolution.kernels import Fieldwork
from mht_cli.deconvolution.profile import dual, solving
from mht_cli.deconvolution.profile.curve import trace
from mht_cli.deconvolution.profile.pearson import CellFit
from mht_cli.deconvolution.profile.surface import Counts, Surface

MEMBERS = np.array([[1, 1, 0, 0, 0, 0], [0, 0, 1, 1, 1, 0]], dtype=bool)


def surface_of(seed):
    """Seeds in turn have no list, a full one and one with never-responders; every other has a margin."""
    random, kernel = np.random.default_rng(seed), Fieldwork.of("attempts", 4).kernel()
    counts = 1 + random.poisson(10 ** random.uniform(1, 4, (6, 1)) * np.array([0.5, 0.2, 0.1, 0.06]))
    curves = [trace(CellFit.of(kernel.probabilities, row), kernel.inflations, 30) for row in counts]
    totals, women = counts.sum(axis=1).astype(float), np.arange(6) % 2
    margins = (women - 0.97 * (women @ totals) / totals.sum())[None][: seed % 2]
    missed = Counts(np.array([random.uniform(0.1, 0.3) * totals.sum()]), np.ones(1)) if seed % 3 else None
    return Surface(Counts(totals, np.ones(6)), curves, margins, missed, seed % 3 == 2)


def solved(surfaces):
    bottoms = solving.find_bottoms(surfaces)
    wanted = [solving.Shares(*pair, MEMBERS, np.array([3.84, 2.7])) for pair in zip(surfaces, bottoms, strict=True)]
    return [bottom.cost for bottom in bottoms], np.array(solving.find_ranges(wanted))


def test_the_prices_give_what_the_cone_programs_do(monkeypatch):
    surfaces = [surface_of(seed) for seed in range(12)]
    with monkeypatch.context() as patch:
        patch.setattr(solving, "conic", None)
        costs, ranges = solved(surfaces)
    monkeypatch.setattr(dual, "_ITERATIONS_A_PRICE", 0)
    conic_costs, conic_ranges = solved(surfaces)
    assert costs == pytest.approx(conic_costs, abs=1e-3)
    assert (np.abs(ranges - conic_ranges).max(axis=2) < 1e-3 * np.ptp(ranges, axis=2)).all()
