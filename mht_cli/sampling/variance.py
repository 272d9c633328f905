"""The sampling covariance of estimated totals, as if PSUs were drawn with replacement.

    V = sum over strata of n / (n - 1) * sum over its n selections of (z - mean z)(z - mean z)'

where z is a selection's part of the totals. A stratum with one selection adds nothing.
"""

import numpy as np

from mht_cli.arrays import Floats, Ints
from mht_cli.sampling.design import Design


def sums_by(codes: Ints, values: Floats, size: int) -> Floats:
    """(columns, size): in each row of `values`, those that share a code, added up."""
    sums = np.empty((len(values), size))
    for column, row in enumerate(values):
        sums[column] = np.bincount(codes, row, size)
    return sums


def deviations(design: Design, draw_totals: Floats) -> Floats:
    """(columns, draws), in place. With D the result, the covariance is D D'."""
    sizes, stratum, multiplicity = design.stratum_sizes, design.stratum_of_draw, design.multiplicity
    scales = np.sqrt(np.where(sizes > 1, sizes / np.maximum(sizes - 1, 1), 0)[stratum] / multiplicity)
    for row in draw_totals:
        means = row.sum() / sizes if len(sizes) == 1 else (np.bincount(stratum, row) / sizes)[stratum]
        row -= multiplicity * means
        row *= scales
    return draw_totals


def covariance_of_totals(design: Design, parts: Floats) -> Floats:
    """`parts` is (entries, columns): what each entry, with all its units, adds to each total."""
    centred = deviations(design, sums_by(design.draw_of_entry, parts.T, len(design.multiplicity)))
    return centred @ centred.T
