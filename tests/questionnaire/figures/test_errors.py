from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import binomtest, t

from mht_cli.questionnaire.figures import estimands
from mht_cli.sampling.roster import Measure
from tests.questionnaire.rosters import counted, factor, figures_of, people, roster_of, survey, tabulated, two_rounds


def errors_of(found):
    totals = [each.total for base in (found, *found.domains) for each in (*base.questions[0].classes, *base.numbers)]
    figures = [figure for name, figure in figures_of(found).items() if "quantile" not in name]
    gaps = [each.difference for each in figures + totals if each.difference]
    return np.array([each.standard_error for each in figures + totals + gaps])


@pytest.mark.parametrize("population", [None, 1500])
@pytest.mark.parametrize("design", [{}, {"psus": None}])
def test_linearised_errors_are_those_of_the_bootstrap(population, design):
    roster = survey(1, **design)
    linearised, replicated = (tabulated(roster, population_size=population, replicates=each) for each in (None, 500))
    np.testing.assert_allclose(errors_of(linearised), errors_of(replicated), rtol=0.12)
    assert np.mean(errors_of(linearised) / errors_of(replicated)) == pytest.approx(1, abs=0.04)


def test_errors_match_the_spread_of_repeated_surveys_and_intervals_cover():
    rng = np.random.default_rng(4)
    truth = figures_of(tabulated(roster_of(rng, people(rng, 20_000, 5), everybody=True), level=None))
    found = [figures_of(tabulated(roster_of(rng, people(rng)))) for _ in range(100)]
    for name in ("work 0", "income mean", "income quantile 0.5", "rate", "sex 1: income mean"):
        estimates, errors, low, high = np.array(
            [(e[name].estimate, e[name].standard_error, *e[name].interval) for e in found]
        ).T
        assert errors.mean() == pytest.approx(estimates.std(), rel=0.2), name
        assert np.mean((low <= truth[name].estimate) & (truth[name].estimate <= high)) >= 0.93, name
    employed = np.mean(
        [(each["work 0"].naive, each["work 0"].calibrated, each["work 0"].estimate) for each in found], 0
    )
    assert (np.diff(np.abs(employed - truth["work 0"].estimate)) < 0).all()


def test_a_simple_sample_in_which_all_respond_gets_the_textbook_error_and_wilsons_interval():
    figure = tabulated(counted([[3000, 1000], [5000, 1000]]), list_size=10_000).questions[0].classes[0].figure
    assert (figure.estimate, figure.standard_error) == pytest.approx((0.4, np.sqrt(0.24 / 9999)))
    assert figure.interval == pytest.approx(binomtest(4000, 10_000).proportion_ci(method="wilson"), abs=1e-5)


def test_a_mean_gets_students_interval_less_the_sampling_fraction():
    values = np.arange(12.0) ** 2 + 100
    roster = replace(counted(np.ones((12, 1))), numbers=(Measure("x", values),))
    mean = tabulated(roster, list_size=12, population_size=48).numbers[0].mean
    assert mean.interval == pytest.approx(t.interval(0.95, 11, values.mean(), values.std(ddof=1) * np.sqrt(0.75 / 12)))


@pytest.mark.parametrize("replicates", [None, 20])
def test_a_census_has_no_error(replicates):
    roster = survey(1, everybody=True, weight=np.ones(1200))
    found = tabulated(roster, population_size=1200, replicates=replicates)
    for figure in figures_of(found).values():
        assert figure.interval == pytest.approx((figure.naive, figure.naive))
    assert found.questions[0].classes[0].total.interval == pytest.approx([(roster.questions[0].codes == 0).sum()] * 2)


def test_a_class_that_nobody_gave_still_has_an_interval():
    figure = tabulated(counted([[60, 40], [0, 0]]), list_size=100).questions[0].classes[1].figure
    assert figure.interval == pytest.approx(binomtest(0, 100).proportion_ci(method="wilson"), abs=1e-3)


def test_a_question_split_over_batches_gives_the_same_figures(monkeypatch):
    roster = survey(1)
    many = factor("many", np.where(roster.responded, np.arange(1200) % 20, -1))
    roster = replace(roster, questions=(*roster.questions, many))
    whole = figures_of(tabulated(roster, method="calibration"))
    monkeypatch.setattr(estimands, "_FLOATS_IN_A_BATCH", 1)
    for name, figure in figures_of(tabulated(roster, method="calibration")).items():
        assert (figure.estimate, figure.standard_error) == pytest.approx(
            (whole[name].estimate, whole[name].standard_error)
        )


@pytest.mark.parametrize("tie", ["psus", "ids", None])
def test_the_error_of_a_change_is_its_spread_over_repeated_surveys(tie):
    rng = np.random.default_rng(5)
    later = [tabulated(replace(two_rounds(rng, tie), domains=()), changes=True)[1] for _ in range(60)]
    changes = [figure.change for each in later for figure in figures_of(each).values()]
    assert np.std([each.estimate / each.standard_error for each in changes]) == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("tie", ["psus", "ids", None])
def test_the_bootstrap_ties_groups_together_as_linearisation_does(tie):
    roster = replace(two_rounds(np.random.default_rng(6), tie), domains=())
    found = [tabulated(roster, changes=True, replicates=each)[1].numbers[0] for each in (None, 300)]
    errors = [(each.mean.change.standard_error, each.total.change.standard_error) for each in found]
    assert errors[0] == pytest.approx(errors[1], rel=0.15)
