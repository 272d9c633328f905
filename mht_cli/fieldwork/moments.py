"""When things happened, as precisely as the records say."""

from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Bools, Floats

DAY = 86_400


@dataclass(frozen=True)
class Moments:
    local: Floats
    """Seconds since 1970 by the clock on the wall, or a plain number; NaN where there is none."""
    offset: Floats
    """Seconds ahead of UTC; NaN where no time zone is given."""
    whole_day: Bools
    """Whether it is a date without a time of day."""

    @classmethod
    def of_numbers(cls, numbers: Floats) -> "Moments":
        return cls(numbers, np.full(len(numbers), np.nan), np.zeros(len(numbers), dtype=bool))

    @property
    def known(self) -> Bools:
        return ~np.isnan(self.local)

    @property
    def instant(self) -> Floats:
        return np.where(np.isnan(self.offset), self.local, self.local - self.offset)

    def at_or_before(self, other: "Moments") -> Bools:
        """By the day where either has no time of day, and by the wall clock where either has no time zone."""
        both_zoned = ~np.isnan(self.offset + other.offset)
        exactly = np.where(both_zoned, self.instant <= other.instant, self.local <= other.local)
        return np.where(self.whole_day | other.whole_day, self.local // DAY <= other.local // DAY, exactly)
