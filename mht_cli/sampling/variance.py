"""The sampling covariance of estimated totals, as if PSUs were drawn with replacement.

    V = sum over strata of n / (n - 1) * sum over its n selections of (z - mean z)(z - mean z)'

where z is a selection's part of the totals. A stratum with one selection adds nothing.
"""

import numpy as np

from mht_cli.arrays import Floats, Ints
from mht_cli.sampling.design import Design


def sums_by(codes: Ints, values: Floats, size: int) -> Floats:
    """(size, columns): the rows of `values` that share a code, added up."""
    from scipy.sparse import csc_array

    entries = len(codes)
    return np.asarray(csc_array((np.ones(entries), codes, np.arange(entries + 1)), shape=(size, entries)) @ values)


def deviations(design: Design, draw_totals: Floats) -> Floats:
    """(draws, columns) in and out. With D the result, the covariance is D'D."""
    sizes, stratum, multiplicity = design.stratum_sizes, design.stratum_of_draw, design.multiplicity[:, None]
    means = sums_by(stratum, draw_totals, len(sizes)) / sizes[:, None]
    factors = np.where(sizes > 1, sizes / np.maximum(sizes - 1, 1), 0)[stratum, None]
    return np.asarray((draw_totals - multiplicity * means[stratum]) * np.sqrt(factors / multiplicity))


def covariance_of_totals(design: Design, parts: Floats) -> Floats:
    """`parts` is (entries, columns): what each entry, with all its units, adds to each total."""
    centred = deviations(design, sums_by(design.draw_of_entry, parts, len(design.multiplicity)))
    return centred.T @ centred
