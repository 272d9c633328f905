import json
from pathlib import Path

import numpy as np
import pytest

from tests.surveys import callback_list, counted_frame

FIXTURES = Path(__file__).parents[1] / "fixtures"
WHOLE_LIST = "list.csv --max-attempts 4 --responded responded"


def column(document, key):
    return [each[key] for each in document["classes"]]


@pytest.fixture
def model(mht):
    mht("fit worked.csv --count n --max-attempts 4 -o model.json")
    Path("later.csv").write_text("class,n\nA,600\nb ,400\n")
    return json.loads(Path("model.json").read_text())


def test_a_later_file_needs_only_a_class(mht, model):
    assert [cell["counts"] for cell in model["cells"]] == [[2750, 900, 439, 255], [2075, 765, 429, 288]]
    later = mht("estimate later.csv --count n --model model.json").json
    assert column(later, "class") == ["a", "b"]
    assert column(later, "estimate")[1] == pytest.approx(400 * 1.3316 / (600 * 1.1566 + 400 * 1.3316), abs=2e-5)
    assert later["model"]["name"] == "model.json"


@pytest.mark.parametrize("method", ["moments", "mle-cd", "pooled"])
def test_a_model_gives_back_its_own_surveys_estimates(mht, method):
    fitting = f"{WHOLE_LIST} --weight weight --calibrate sex=male:0.5 --method {method}"
    mht(f"fit {fitting} -o model.json")
    direct = mht(f"estimate {fitting}").json
    through = mht("estimate list.csv --responded responded --weight weight --model model.json").json
    assert column(through, "estimate") == pytest.approx(column(direct, "estimate"), abs=1e-12)
    assert through["fit_test"] == direct["fit_test"]
    assert through.get("pooling") == direct.get("pooling")
    assert np.array(column(through, "interval")) == pytest.approx(np.array(column(direct, "interval")), abs=0.01)


@pytest.mark.usefixtures("model")
def test_the_error_holds_the_uncertainty_of_both_files(mht):
    Path("large.csv").write_text("class,n\na,600000\nb,400000\n")
    small, large = (
        mht(f"bootstrap-mse {name}.csv --count n --model model.json --replicates 100 --seed 1").json["classes"][1]
        for name in ("later", "large")
    )
    assert small["mse_deconvolution"] == pytest.approx(large["mse_deconvolution"])
    assert small["mse_deconvolution"] > 1e-5
    assert small["mse_sampling"] == pytest.approx(1000 * large["mse_sampling"])


@pytest.mark.usefixtures("model")
def test_a_class_may_be_absent_later_but_not_new(mht):
    Path("only_a.csv").write_text("class\n" + "a\n" * 50)
    b = mht("estimate only_a.csv --model model.json").json["classes"][1]
    assert (b["respondents"], b["estimate"], b["interval"][0]) == (0, 0, 0)
    assert 0.05 < b["interval"][1] < 0.15
    Path("new.csv").write_text("class\na\nc\n")
    refused = mht("estimate new.csv --model model.json")
    assert refused.code == 3
    assert "line 3" in refused.err


def test_a_cell_that_the_model_never_saw_takes_its_classs_inflation(mht):
    callback_list(1).query("not (`class` == 'a' and sex == 'male')").to_csv("old.csv", index=False)
    mht("fit old.csv --max-attempts 4 --responded responded --split sex -o model.json")
    later = mht("estimate list.csv --responded responded --model model.json").json
    assert column(later, "inflation")[0] == pytest.approx(
        column(json.loads(Path("model.json").read_text()), "inflation")[0]
    )
    assert "unseen_cell" in [warning["code"] for warning in later["warnings"]]


def test_the_models_warnings_travel_with_it(mht):
    counted_frame({"a": [200, 600, 300], "b": [150, 450, 430]}).to_csv("slow.csv", index=False)
    mht("fit slow.csv --count n --max-attempts 3 -o model.json")
    assert "[model_misfit]" in mht("estimate worked.csv --count n --model model.json").err


def test_a_model_for_each_group_is_matched_by_group(mht):
    mht(f"fit {WHOLE_LIST} --by sex -o model.json")
    direct = mht(f"estimate {WHOLE_LIST} --by sex --no-interval").json["groups"]
    through = mht("estimate list.csv --responded responded --by sex --model model.json --no-interval").json["groups"]
    assert [group["classes"] for group in through] == [group["classes"] for group in direct]
    assert "pass --by sex" in mht("estimate list.csv --responded responded --model model.json").err


@pytest.mark.parametrize(
    ("path", "value", "says"),
    [
        (["schema_version"], 2, "newer"),
        (["command"], "estimate", "not a model file"),
        (["method"], "best", "no method"),
        (["cells"], [], "damaged"),
        (["cells"], 3, "damaged"),
        (["groups"], [], "groups are missing"),
        (["cells", 0, "class"], "b", "twice"),
        (["cells", 0, "class"], 1, "damaged"),
        (["cells", 0, "inflation"], 1.2, "inflation"),
        (["cells", 0, "inflation"], float("nan"), "finite"),
        (["cells", 0, "counts", 1], -900, "damaged"),
        (["cells", 0, "counts", 1], 90, "add up"),
        (["cells", 0, "counts"], [1, 2], "too few"),
        (["cells", 1, "distribution", 0], 0.5, "add up to 1"),
        (["classes", 1, "inflation"], 1.5, "agree"),
        (["kernel", "grid", "step"], 0.01, "grid"),
        (["kernel", "grid", "start"], -1, "grid"),
        (["kernel", "max_effort"], 10**9, "damaged"),
        (["constraints", "list_constraint"], "equal", "no list size"),
        (["constraints"], {"list_size": 20_000, "list_constraint": "equal"}, "do not meet the list size"),
        (["constraints"], {"list_size": 8000, "list_constraint": "at-most"}, "do not meet the list size"),
        (["constraints", "list_size"], 100, "below the respondents"),
        (["cells", 0, "dispersion"], 1e-300, "dispersion"),
        (["design_effect", "degrees_of_freedom"], 0, "design effect"),
        (["pooling"], "much", "pooling"),
        (["attempt_effects"], ["late"], "attempt_effects"),
    ],
)
def test_a_damaged_or_newer_model_is_refused(mht, model, path, value, says):
    part = model
    for key in path[:-1]:
        part = part[key]
    part[path[-1]] = value
    Path("model.json").write_text(json.dumps(model))
    refused = mht("estimate later.csv --model model.json")
    assert refused.code == 3
    assert says in refused.err


def test_a_changed_margin_is_blamed_on_the_model(mht):
    mht(f"fit {WHOLE_LIST} --calibrate sex=male:0.5 -o model.json")
    Path("model.json").write_text(Path("model.json").read_text().replace('"share": 0.5', '"share": 0.9'))
    refused = mht("estimate list.csv --responded responded --model model.json")
    assert (refused.code, "do not meet the margin sex=male:0.9" in refused.err) == (3, True)


def test_a_model_that_another_program_saved_again_opens(mht, model):
    before = mht("estimate later.csv --count n --model model.json").json["classes"]
    Path("model.json").write_text(json.dumps(json.loads(json.dumps(model), parse_int=float)), encoding="utf-16")
    assert mht("estimate later.csv --count n --model model.json").json["classes"] == before


@pytest.mark.usefixtures("model")
def test_a_model_cut_short_is_refused(mht):
    whole = Path("model.json").read_bytes()
    for length in (0, 1, len(whole) // 2, len(whole) - 3):
        Path("cut.json").write_bytes(whole[:length])
        assert mht("estimate later.csv --model cut.json").code == 3


@pytest.mark.parametrize(
    "name", ["model-v1.json", "model-v1-pooled-by.json", "model-v1-design.json", "model-v1-panel.json"]
)
def test_model_files_of_version_1_open_whole(mht, name):
    stored = json.loads((FIXTURES / name).read_text())
    groups = stored.get("groups", [stored])
    cells = [group.get("by", {}) | cell["covariates"] | cell for group in groups for cell in group["cells"]]
    cells = [cell | {"weight": sum(cell["counts"]) / cell["respondents"]} for cell in cells]
    keys = [*groups[0].get("by", {}), *cells[0]["covariates"], "class", "respondents", "weight"]
    Path("rows.csv").write_text("\n".join([",".join(keys), *(",".join(str(cell[k]) for k in keys) for cell in cells)]))
    by = [f"--by={key}" for key in groups[0].get("by", {})]
    opened = mht("estimate rows.csv --count respondents --weight weight --model", FIXTURES / name, *by).json
    for group, again in zip(groups, opened.get("groups", [opened]), strict=True):
        assert column(again, "estimate") == pytest.approx(column(group, "estimate"))
        for cell, before in zip(again["fit_test"]["cells"], group["fit_test"]["cells"], strict=True):
            assert cell["observed"] + cell["fitted"] == pytest.approx(before["observed"] + before["fitted"])
        assert again.get("attempt_effects") == group.get("attempt_effects")


@pytest.mark.usefixtures("model")
def test_a_later_list_does_not_bind_but_is_checked(mht):
    usual, collapsed = (mht(f"estimate later.csv --count n --model model.json --list-size {n}") for n in (1250, 2500))
    assert (usual.json["list_constraint"], usual.err) == ("off", "")
    assert "[list_mismatch]" in collapsed.err
    assert column(collapsed.json, "estimate") == column(usual.json, "estimate")
