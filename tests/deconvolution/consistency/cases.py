"""Random synthetic surveys under random flags."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

_KINDS = ("plain", "plain", "alike", "hard", "slow", "refusals", "one effort", "everyone")


def random_list(random, size, most, kind, panel):
    """A whole list from a population that is half female, in fieldwork of the named `kind`."""
    classes = random.choice(3, size, p=[0.55, 0.35, 0.1])
    female = random.random(size) < np.array([0.4, 0.6, 0.7])[classes]
    chances = random.choice([0.5, 0.9], size) - (kind != "alike") * np.array([0, 0.25, 0.1])[classes]
    chances *= 0.45 if kind == "hard" else 1
    refuses = (kind in ("refusals", "one effort")) & (random.random(size) < np.where(female, 0.2, 0.5))
    responded, efforts = (_waves if panel else _attempts)(random, chances, refuses, most, kind)
    return pd.DataFrame(
        {
            "class": np.where(responded, np.array(["a", "b", "c"])[classes], ""),
            "responded": responded.astype(int),
            "sex": np.where(female, "female", "male"),
            "age": random.choice(["old", "young"], size),
            "month": np.arange(size) // 20 % 2,
            "weight": random.choice([1.0, 2.5, 4.0], size),
            "stratum": np.arange(size) % 5,
            "psu": np.arange(size) // 5 % 4,
            **efforts,
        }
    )


def _attempts(random, chances, refuses, most, kind):
    attempts = random.geometric(chances) + ((kind == "slow") & (random.random(len(chances)) < 0.6))
    responded = (kind == "everyone") | ((attempts <= most) & ~refuses)
    return responded, {"attempts": 1 if kind == "one effort" else np.minimum(attempts, most)}


def _waves(random, chances, refuses, most, kind):
    present = (random.random((len(chances), most)) < chances[:, None]) & ~refuses[:, None]
    present[:, 0] &= (kind != "slow") | (random.random(len(chances)) < 0.5)
    present[:, -1] |= kind == "everyone"
    if kind == "one effort":
        present = np.logical_and.accumulate(present | (random.random(present.shape) < 0.8), axis=1)
    waves = {f"w{wave}": present[:, wave].astype(int) for wave in range(most)}
    return present[:, -1], {"responses": present.sum(axis=1), **waves}


@dataclass(frozen=True)
class Case:
    kind: str
    rows: pd.DataFrame
    later: pd.DataFrame
    """Another sample of the same kind."""
    options: dict

    @classmethod
    def drawn(cls, seed, sizes=(120, 400, 3000)):
        random = np.random.default_rng(seed)

        def one_of(*choices):
            return choices[random.integers(len(choices))]

        size, kind, panel = one_of(*sizes), one_of(*_KINDS), one_of(False, False, True)
        most = one_of(2, 3, 5) if panel else one_of(1, 2, 4, 4, 7, 12)
        rows, later = (random_list(random, size, most, kind, panel) for _ in range(2))
        options = {"method": one_of("moments", "moments", "mle", "mle-cd", "pooled", "pooled")}
        wave_columns = {"wave_columns": [f"w{wave}" for wave in range(most)]}
        options |= one_of({"waves": most}, wave_columns) if panel else {"max_attempts": most}
        if "wave_columns" not in options:
            options |= one_of({"responded": "responded"}, {"responded": "responded"}, {"list_size": size}, {})
        if not (whole_list := bool({"responded", "wave_columns"} & set(options))):
            rows, later = rows[rows.responded == 1], later[later.responded == 1]
        if whole_list or "list_size" in options:
            options |= one_of({}, *({"list_constraint": each} for each in ("equal", "at-most", "off")))
        options |= one_of({}, {}, {"calibrate": ["sex=female:0.5"]}, {"calibrate": ["sex=female:0.5", "age=old:0.5"]})
        options |= one_of({}, {}, {"split": "age"})
        options |= one_of({}, {}, {"weight": "weight"}, {"weight": "weight", "stratum": "stratum", "psu": "psu"})
        options |= one_of({}, {}, {"population_size": size}, {"population_size": 3 * size})
        options |= one_of({}, {}, {}, {"grid": "0.02:1:0.04"})
        if "list_size" not in options:
            options |= one_of({}, {}, {}, {"by": "month"})
        if one_of(False, False, False, True):
            rows = rows.assign(**{"class": rows["class"].where(random.random(len(rows)) > 0.03, "")})
            options["missing"] = "drop"
        return cls(kind, rows, later, options)

    def changed(self, **options):
        return replace(self, options=self.options | options)

    def only(self, *names):
        return {name: self.options[name] for name in names if name in self.options}

    @property
    def flags(self):
        for name, value in self.options.items():
            values = [",".join(value)] if name == "wave_columns" else np.atleast_1d(value)
            yield from (f"--{name.replace('_', '-')}={each}" for each in values)
