"""How far strata and clusters raise variances beyond what unequal weights alone do."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from statistics import fmean

import numpy as np

from mht_cli.arrays import Bools, Floats, Ints
from mht_cli.sampling.design import Design
from mht_cli.sampling.factor import Factor
from mht_cli.sampling.tally import Tally

_MOST_LEVELS = 20


@dataclass(frozen=True)
class DesignEffect:
    """Each is at least 1: a gain from stratification is not counted on."""

    shares: Mapping[str, float] = field(default_factory=dict)
    """By class."""
    efforts: float = 1.0
    response: float = 1.0
    degrees_of_freedom: float | None = None
    covariates: float = 1.0
    """Of the levels' shares, for the covariate that clusters most."""

    @classmethod
    def of(cls, tally: Tally, design: Design | None, within: Bools | None = None) -> "DesignEffect":
        """`within` marks the respondents of a domain, if the shares are among them."""
        if design is None:
            return cls()
        responded = tally.responded if within is None else within
        codes, everyone = tally.classes.codes, np.zeros(len(responded), dtype=np.int64)
        shares = {
            tally.classes.levels[code]: _ratio(tally, design, _centred(tally, codes == code, responded, everyone))
            for code in np.unique(codes[responded])
        }
        # The classes' mean efforts drive the correction, whether they move together or apart.
        efforts = _centred(tally, tally.effort, tally.responded, codes + 1)
        by_class = [_ratio(tally, design, efforts * (codes == code)) for code in np.unique(codes[tally.responded])]
        response = _centred(tally, tally.responded, everyone == 0, everyone)
        return cls(
            {label: max(ratio, 1) for label, ratio in shares.items()},
            max(float(np.mean(by_class)), _ratio(tally, design, efforts), 1),
            max(_ratio(tally, design, response), 1),
            max(design.degrees_of_freedom, 1),
            max([1.0, *(_of_levels(tally, design, factor) for factor in tally.covariates if within is None)]),
        )

    def of_share(self, label: str) -> float:
        """A corrected share rests on the class's count, the efforts and the response rate; the worst one counts."""
        return max(self.shares.get(label, 1), self.efforts, self.response)

    @property
    def largest(self) -> float:
        return max(float(np.mean([*self.shares.values()] or [1])), self.efforts, self.response)

    def and_efforts_of(self, fitted: "DesignEffect") -> "DesignEffect":
        """For shares among these respondents, with inflations from a survey whose design effect is `fitted`."""
        degrees = [each.degrees_of_freedom for each in (self, fitted) if each.degrees_of_freedom is not None]
        return replace(
            self, efforts=fitted.efforts, response=fitted.response, degrees_of_freedom=min(degrees, default=None)
        )


def _of_levels(tally: Tally, design: Design, factor: Factor) -> float:
    """The mean over its commonest levels."""
    responded, everyone = tally.responded, np.zeros(len(tally.units), dtype=np.int64)
    sizes = np.bincount(factor.codes[responded], tally.weight[responded])
    commonest = np.argsort(-sizes, kind="stable")[: min(_MOST_LEVELS, np.count_nonzero(sizes))]
    return fmean(
        _ratio(tally, design, _centred(tally, factor.codes == code, responded, everyone)) for code in commonest
    )


def _centred(tally: Tally, values: Floats | Ints | Bools, counted: Bools, groups: Ints) -> Floats:
    """Each counted entry's value less its group's weighted mean; zero for the others."""
    totals = np.bincount(groups, tally.weight * counted)
    means = np.bincount(groups, tally.weight * counted * values) / np.where(totals > 0, totals, 1)
    return np.asarray(counted * (values - means[groups]))


def _ratio(tally: Tally, design: Design, values: Floats) -> float:
    independent = float(tally.weight_squares @ values**2)
    return design.variance(tally, values) / independent if independent > 1e-18 * tally.weight_squares.sum() else 1.0
