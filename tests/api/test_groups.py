import numpy as np
import pandas as pd
import pytest

import mht_cli

OPTIONS = {"count": "n", "max_attempts": 4, "population_size": 700}


@pytest.fixture(scope="module")
def months():
    counts = np.random.default_rng(1).poisson([[160, 60, 30, 16], [120, 60, 34, 22]], (26, 2, 4))
    rows = [(f"m{month:02}", "ab"[label], 1 + attempt, n) for (month, label, attempt), n in np.ndenumerate(counts)]
    return pd.DataFrame(rows, columns=["month", "class", "attempts", "n"])


def test_a_group_gets_what_it_would_alone(months):
    among_others = mht_cli.estimate(months, by="month", **OPTIONS).groups[4]
    alone = mht_cli.estimate(months[months["month"] == "m04"], **OPTIONS).summary
    assert among_others.by == {"month": "m04"}
    assert among_others.classes[0].estimate == alone.classes[0].estimate
    assert among_others.classes[0].interval == pytest.approx(alone.classes[0].interval, abs=1e-5)
    assert among_others.warnings == alone.warnings


@pytest.mark.parametrize("analyse", [mht_cli.estimate, mht_cli.fit])
def test_the_jobs_do_not_change_the_result(months, analyse):
    one, two = (analyse(months, by="month", jobs=jobs, **OPTIONS).to_dict() for jobs in (1, 2))
    assert one == two


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_error_names_the_first_group_that_has_one(months, jobs):
    crowded = months.assign(n=np.where(months["month"].isin(["m04", "m20"]), 3, 1) * months["n"])
    with pytest.raises(mht_cli.UsageError, match=r"month .m04.: --population-size 700 is less"):
        mht_cli.estimate(crowded, by="month", jobs=jobs, **OPTIONS)
