"""Panel waves answered, by someone who answers the current one."""

import math

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.kernels.base import Kernel


def panel_kernel(chances: Floats, waves: int) -> Kernel:
    """Each wave is answered with the unit's own chance p, so the effort is 1 + Binomial(waves - 1, p)."""
    earlier = waves - 1
    rows = [float(math.comb(earlier, j)) * chances**j * (1 - chances) ** (earlier - j) for j in range(waves)]
    return Kernel("panel", chances, np.array(rows), chances)
