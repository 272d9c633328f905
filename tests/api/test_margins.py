import pandas as pd
import pyreadstat
import pytest

from mht_cli.errors import MhtError
from tests.reading.roster.helpers import opened

SURVEY = "age,sex\nyoung,f\nmid,m\nold,m\n"


def margins(*rows, heading="share", survey=SURVEY, delimiter=",", **options):
    text = "\n".join([delimiter.join(["variable", "level", heading]), *rows])
    return opened(survey, margins=text, **options)


def shares(found):
    return {margin.level: margin.share for margin in found.margins}


def refused(*rows, **options):
    with pytest.raises(MhtError) as caught:
        margins(*rows, **options)
    return f"{caught.value.message}\n{caught.value.hint}"


def ages(*amounts):
    return [f"age,{level},{amount}" for level, amount in zip(("young", "mid", "old", "Total"), amounts, strict=False)]


@pytest.mark.parametrize("share", ["33%", "0.33", "0.333", "33.3 %"])
def test_shares_that_miss_one_by_their_rounding_are_scaled(share):
    found = margins(*ages(share, share, share))
    assert list(shares(found).values()) == pytest.approx([1 / 3] * 3)
    assert "were scaled" in found.notes[0]


@pytest.mark.parametrize("amounts", [("0.32",) * 3, ("0.330", "0.330", "0.331"), ("0.3",) * 3])
def test_shares_that_miss_it_by_more_are_refused(amounts):
    assert "must add up to 1" in refused(*ages(*amounts))


def test_shares_that_leave_a_level_nothing_are_refused_by_its_name():
    assert "leaves nothing for 'old'" in refused(*ages(0.5, 0.5))
    assert shares(margins(*ages(0.5, 0.5), na_values="age=old")) == {"young": 0.5, "mid": 0.5}


@pytest.mark.parametrize(
    ("heading", "amounts", "population"),
    [
        ("count", (2000, 3000, 5000), 10_000),
        ("share", (2000, 3000, 5000), 10_000),
        ("Population", ('"2,000"', '"3,000"', '"5,000"'), 10_000),
        ("count", (2000, 3000, 5000, 10_000), 10_000),
        ("count", (0.6, 0.9, 1.5), None),
        ("percent", (20, 30, 50, 100), None),
        ("percent", (0.2, 0.3, 0.5), None),
    ],
)
def test_counts_percentages_and_their_totals_give_the_same_shares(heading, amounts, population):
    found = margins(*ages(*amounts), heading=heading)
    assert shares(found) == pytest.approx({"young": 0.2, "mid": 0.3, "old": 0.5})
    assert found.population_size == population


def test_counts_must_be_whole_tables_of_one_population():
    assert "give none for age 'old'" in refused(*ages(200, 300), heading="count")
    assert "1,000 for age and 1,200 for sex" in refused(*ages(200, 300, 500), "sex,f,600", "sex,m,600", heading="count")
    assert margins(*ages(200, 300, 500), heading="count", population_size=5000).population_size == 5000


def test_a_lone_small_percentage_is_ambiguous():
    assert "percentages or fractions" in refused("sex,f,0.51", heading="percent")


def test_a_level_is_found_in_spite_of_a_spreadsheets_typography():
    rows = ["r,Côte d\u2019Azur,0.2", "r,18\u201324,0.3", "r,1,0.5"]
    assert shares(margins(*rows, survey="r\nCôte d'Azur\n18-24\n01\n")) == {"Côte d'Azur": 0.2, "18-24": 0.3, "01": 0.5}


def test_a_code_names_its_level(tmp_path):
    path = tmp_path / "coded.sav"
    pyreadstat.write_sav(pd.DataFrame({"sex": [1, 2]}), path, variable_value_labels={"sex": {1: "Male", 2: "Female"}})
    assert shares(opened(path, calibrate="sex=1:0.4")) == {"Male": 0.4}
    assert "two margins for one level" in refused("sex,1,0.4", "sex,male,0.5", survey=path)


def test_a_respondent_with_a_blank_is_of_no_level():
    found = margins("sex,m,0.4", survey="sex,z\nf,1\n,1\nm,1\n")
    assert found.margins[0].members(found.roster.covariates).tolist() == [False, False, True]
