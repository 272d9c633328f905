import pytest

from mht_cli.errors import InputError


def test_a_long_panel_gives_wave_columns_and_the_last_waves_answers(run, rows):
    log = "id,wave,r,sex,job|a,10,yes,f,out|a,9,1,f,in|b,9,I,m,in|b,10,R,,|c,9,yes,f,in|d,9,NE,m,|e,10,P,m,in"
    result = run(log, wave="wave", outcome="r")
    assert list(result.to_frame())[4:] == ["wave_9", "wave_10", "sex", "job"]
    assert rows(result).split("|") == [
        *("a,interview,,2,1,1,f,out", "b,refusal,,2,1,0,m,", "c,noncontact,,1,1,0,f,"),
        *("d,ineligible,,1,0,0,m,", "e,partial,,1,0,1,m,in"),
    ]


@pytest.mark.parametrize(
    "waves",
    [
        *(["w2", "w10"], ["2024-12", "2025-01"], ["Q4 2024", "Q1 2025"], ["Dec 2024", "Jan 2025", "Feb 2025"]),
        *(["13/12/2024", "01/02/2025"], ["11/2024", "01/2025"], ["12.2024", "01.2025"], ["2024.9", "2024.10"]),
        *(["122024", "12025"], ["Dec-24", "Jan-25"]),
    ],
)
def test_waves_are_put_in_the_order_of_time(run, waves):
    result = run("id,wave|" + "|".join(f"{at},{wave}" for at, wave in reversed(list(enumerate(waves)))), wave="wave")
    assert result.to_frame().iloc[:, 4:].to_numpy().diagonal().tolist() == [1] * len(waves)
    assert not result.warnings


def test_waves_without_an_order_get_a_warning_or_take_it_from_the_times(run):
    log = "id,wave,day|1,post,2025-03-01|1,pre,2025-01-01"
    assert [each.code for each in run(log, wave="wave").warnings] == ["wave_order_guessed"]
    result = run(log, wave="wave", time="day")
    assert (list(result.to_frame())[4:], result.warnings) == (["wave_pre", "wave_post"], ())


def test_a_column_that_says_who_responded_is_not_passed_over(run):
    assert "--outcome responded" in run("id,wave,responded|1,1,0", wave="wave").warnings[0].message


def test_a_unit_twice_in_a_wave_is_refused(run):
    with pytest.raises(InputError, match="line 4: the id 'a' in wave '1' is there twice, first at line 2"):
        run("id,wave|a,1|a,2|a,1.0", wave="wave")


@pytest.mark.parametrize("waves", [["98", "99", "00"], ["5 Jan", "20 Jan", "3 Feb"]])
def test_names_that_only_seem_to_sort_keep_the_files_order_with_a_warning(run, waves):
    result = run("id,wave|" + "|".join(f"{at},{wave}" for at, wave in enumerate(waves)), wave="wave")
    assert result.to_frame().iloc[:, 4:].to_numpy().diagonal().tolist() == [1, 1, 1]
    assert [each.code for each in result.warnings] == ["wave_order_guessed"]


def test_a_kept_column_is_each_units_first_value_so_that_dropouts_have_it(run):
    log = "id,wave,region|a,2,west|a,1,east|b,1,north|c,1,|c,2,south"
    assert run(log, wave="wave", keep="Region").to_frame().region.tolist() == ["east", "north", "south"]
