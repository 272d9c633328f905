from dataclasses import replace

import numpy as np
import pytest

from mht_cli.errors import InputError
from mht_cli.questionnaire import tabulation
from mht_cli.sampling.roster import Efforts, Measure
from mht_cli.sampling.status import Status
from tests.questionnaire.rosters import counted, factor, figures_of, survey, tabulated


def summary(found):
    return np.array([(each.estimate, each.standard_error, *each.interval) for each in figures_of(found).values()])


def codes(found):
    return [each.code for each in found.warnings]


def test_a_group_gives_what_its_rows_give_alone():
    roster = survey(1, strata=None, psus=None, groups=(factor("half", np.arange(1200) % 2),))
    alone = tabulated(replace(roster.take(np.arange(1, 1200, 2)), groups=()))
    np.testing.assert_allclose(summary(tabulated(roster)[1]), summary(alone))


def test_changes_run_along_the_last_column_and_across_tasks(monkeypatch):
    monkeypatch.setattr(tabulation, "_GROUPS_IN_A_RUN", 2)
    roster = survey(1, groups=(factor("area", np.arange(1200) % 2), factor("month", np.arange(1200) % 3)))
    means = [each.numbers[0].mean for each in tabulated(roster, changes=True)]
    assert [each.change is None for each in means] == [True, False, False] * 2
    assert means[2].change.estimate == pytest.approx(means[2].estimate - means[1].estimate)


def test_the_order_of_the_rows_and_the_scale_of_the_weights_do_not_matter():
    roster = survey(2)
    shuffled = replace(roster, weight=roster.weight * 1e6).take(np.random.default_rng(1).permutation(1200))
    np.testing.assert_allclose(summary(tabulated(shuffled)), summary(tabulated(roster)), rtol=1e-7)


def test_ineligible_cases_leave_the_list_and_unknown_ones_count_in_part():
    roster = survey(1, frame=())
    status = np.where(roster.responded, Status.INTERVIEW, Status.NONCONTACT)
    missing = np.flatnonzero(~roster.responded)
    status[missing[:50]], status[missing[50:90]] = Status.INELIGIBLE, Status.UNKNOWN
    assert tabulated(replace(roster, status=status, eligibility=0.75)).list_size == 1200 - 50 - 10


@pytest.mark.parametrize(
    ("roster", "note"),
    [
        (survey(1, everybody=True), "Everybody on the list responded"),
        (survey(1, efforts=Efforts("attempts", 6, 2 * survey(1).responded)), "the same effort"),
    ],
)
def test_efforts_that_can_say_nothing_move_nothing(roster, note):
    found = tabulated(roster)
    assert all(each.estimate == each.calibrated for each in figures_of(found).values())
    assert any(note in each for each in found.notes)


def test_attempts_that_were_allowed_but_never_made_change_nothing():
    roster = survey(1)
    found = tabulated(replace(roster, efforts=replace(roster.efforts, most=8)))
    np.testing.assert_array_equal(summary(found), summary(tabulated(roster)))
    assert any("after attempt 6 of 8" in each for each in found.notes)


def test_a_question_that_nobody_answered_has_no_figure():
    roster = survey(1, numbers=(Measure("blank", np.full(1200, np.nan)),))
    found = tabulated(replace(roster, questions=(factor("none", np.full(1200, -1), ("a",)), *roster.questions)))
    assert found.questions[0].classes[0].figure.estimate is None
    assert (found.numbers[0].mean.estimate, found.numbers[0].quantiles["0.5"].interval) == (None, None)
    assert any("Nobody is in the base of 'none', 'blank'" in each for each in found.notes)


def test_a_group_with_no_respondent_is_refused_by_name():
    roster = survey(1)
    with pytest.raises(InputError, match="nobody responded in month 0"):
        tabulated(replace(roster, groups=(factor("month", roster.responded),)))


def test_a_domain_within_one_psu_has_no_interval():
    roster = survey(1)
    found = tabulated(replace(roster, domains=(factor("town", roster.psus.codes > 0),)))
    assert [each.numbers[0].mean.interval is None for each in found.domains] == [True, False]
    assert any("No interval is given within 'town 0'" in each for each in found.notes)


def test_a_steep_trend_widens_the_interval_and_names_pooled():
    flat, steep = ([[900, 600, 300, 200], late] for late in ([900, 600, 300, 200], [100, 300, 700, 900]))
    found = [tabulated(counted(each), list_size=6000) for each in (flat, steep)]
    widths = [np.ptp(each.questions[0].classes[1].figure.interval) for each in found]
    assert widths[1] > 2 * widths[0]
    assert (codes(found[0]), codes(found[1])) == ([], ["steep_trend"])
    assert "pooled" in found[1].warnings[0].message


def test_a_clear_trend_is_warned_of_only_where_the_papers_model_fits():
    geometric = 5000 * np.array([[chance * (1 - chance) ** missed for missed in range(4)] for chance in (0.4, 0.33)])
    assert codes(tabulated(counted(geometric.round()), list_size=10_000)) == ["steep_trend"]
    assert codes(tabulated(counted(geometric.round()), list_size=16_000)) == []


def test_a_poll_is_warned_of_and_admits_the_gap_seen_in_real_ones():
    found = tabulated(counted([[234, 156, 117, 78], [366, 244, 183, 122]]), list_size=20_000)
    assert codes(found) == ["response_rate_outside_range"]
    assert found.questions[0].classes[0].figure.interval[0] < 0.28


def test_a_rare_answer_in_a_poll_is_unknown_in_proportion():
    rare = tabulated(counted([[4, 3, 2, 1], [596, 397, 298, 199]]), list_size=20_000).questions[0].classes[0].figure
    assert rare.estimate / 4 < rare.interval[0] < rare.interval[1] < 4 * rare.estimate


def test_cohorts_that_entered_a_panel_late_are_warned_of():
    rng, cohort = np.random.default_rng(1), np.arange(1200) % 2
    presence = rng.random((1200, 3)) < 0.7
    for late, expected in ((False, []), (True, ["waves_not_exchangeable"])):
        presence[cohort == 1, 0] &= not late
        presence[cohort == 1, 1] |= late
        responded = presence[:, -1]
        efforts = Efforts("panel", 3, presence.sum(axis=1) * responded, presence)
        question = factor("cohort", np.where(responded, cohort, -1))
        roster = survey(1, responded=responded, efforts=efforts, questions=(question,), numbers=(), ratios=())
        assert [code for code in codes(tabulated(roster)) if code != "steep_trend"] == expected
