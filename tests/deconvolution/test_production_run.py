"""Design weights, margins, a list and replicates, all at once."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.surveys import callback_list

SAMPLES = Path(__file__).parents[2] / "sample_data"
DESIGN = "--responded responded --weight weight --stratum stratum --psu psu --replicates 8 --seed 1 -o out.csv"
METHODS = ["moments", "mle", "mle-cd", "pooled"]


def weighted_shares(rows, column):
    sums = rows.filter(like="mht_").groupby(rows[column]).sum()
    return sums / sums.sum()


@pytest.mark.parametrize("method", METHODS)
def test_every_replicate_of_the_sample_data_is_kept_and_meets_the_margins(mht, method):
    line = f"weights --class status --max-attempts 6 --method {method} {DESIGN} --strict"
    assert mht(line, SAMPLES / "callbacks.csv", "--margins", SAMPLES / "margins.csv").code == 0
    rows = pd.read_csv("out.csv")
    assert len(rows.filter(like="mht_rep_").columns) == 8
    for variable, level, share in pd.read_csv(SAMPLES / "margins.csv").itertuples(index=False):
        assert weighted_shares(rows, variable).loc[level].to_numpy() == pytest.approx(share, abs=1e-5)
    if method == "pooled":
        assert weighted_shares(rows, "status").mht_weight["employed"] == pytest.approx(0.5765, abs=1e-4)


@pytest.mark.parametrize("method", ["moments", "pooled"])
def test_a_replicate_that_omits_all_of_a_level_is_kept_and_the_other_levels_share_its_part(mht, method):
    rows = callback_list(1, weighted=True)
    on_island = (rows.stratum == 0) & (rows.psu == 0)
    rows.assign(place=np.where(on_island, "island", rows.age)).to_csv("list.csv", index=False)
    margins = "--calibrate place=island:0.04 --calibrate place=old:0.48 --calibrate sex=female:0.5"
    outcome = mht(f"weights list.csv --max-attempts 4 --method {method} {margins} {DESIGN}")
    assert "failed_replicates" not in outcome.err
    rows = pd.read_csv("out.csv")
    places = weighted_shares(rows, "place")
    omitted = places.loc["island"] == 0
    assert (len(omitted), omitted.any()) == (9, True)
    assert places.loc["old"].to_numpy() == pytest.approx(np.where(omitted, 0.5, 0.48), abs=1e-5)
    assert weighted_shares(rows, "sex").loc["female"].to_numpy() == pytest.approx(0.5, abs=1e-5)
