"""What five margins add to `pooled`, on a synthetic telephone poll. Whole process, with intervals.

It has the shape of Pew's of May 2013: about 1,400 respondents in four classes, seven attempts, and margins of 2 to 6
levels that the respondents miss by more than their efforts explain. Where the attempt effects fit poorly, a search
for better ones takes more time, so several polls are drawn.
"""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measuring import MHT, median_costs, ratio

_LISTED = 3000
_ATTEMPTS = 7
_CLASSES = (0.36, 0.33, 0.27, 0.04)
_MARGINS = {
    "sex": (0.5, 0.5),
    "age": (0.14, 0.17, 0.18, 0.19, 0.16, 0.16),
    "education": (0.4, 0.32, 0.28),
    "race": (0.67, 0.14, 0.11, 0.08),
    "region": (0.37, 0.22, 0.22, 0.19),
}


def _synthetic_poll(seed):
    """The young and the less educated are the likelier never to respond."""
    random = np.random.default_rng(seed)
    shares = {"class": _CLASSES, **_MARGINS}
    people = pd.DataFrame({name: random.choice(len(each), _LISTED, p=each) for name, each in shares.items()})
    people["attempts"] = random.geometric(random.uniform(0.25, 0.55, _LISTED) + 0.03 * people["class"])
    willing = random.random(_LISTED) < 0.25 + 0.06 * people["age"] + 0.08 * people["education"]
    return people[willing & (people["attempts"] <= _ATTEMPTS)]


def rows():
    known = [(name, level, share) for name, shares in _MARGINS.items() for level, share in enumerate(shares)]
    with tempfile.TemporaryDirectory() as folder:
        poll, margins = Path(folder) / "poll.csv", Path(folder) / "margins.csv"
        pd.DataFrame(known, columns=["variable", "level", "share"]).to_csv(margins, index=False)
        command = [MHT, "estimate", poll, "--max-attempts", _ATTEMPTS, "--method", "pooled"]
        pairs = []
        for seed in range(1, 6):
            _synthetic_poll(seed).to_csv(poll, index=False)
            pairs.append([cost.seconds for cost in median_costs([[*command, "--margins", margins], command], 3)])
    pairs.sort(key=lambda pair: pair[0] / pair[1])
    return [
        ("pooled with five margins, over the same without: median of 5 polls", ratio(*pairs[2]), "at most 3"),
        ("the worst of them", ratio(*pairs[-1]), ""),
    ]
