"""How the cases ended, and the rates that follow."""

from collections.abc import Iterator, Sequence
from typing import Any

from mht_cli.fieldwork.response.rates import FORMULAS, LETTERS, NONRESPONDENT
from mht_cli.fieldwork.response.results import ResponseAnalysis
from mht_cli.output.noted_table import Columns, Table, notes
from mht_cli.output.response.numbers import PERCENT, basis, fixed
from mht_cli.output.terminal import whole

OUTCOMES = {
    "interview": "Interview",
    "partial": "Partial",
    "refusal": "Refusal",
    "noncontact": "No contact",
    "other": "Other",
    "unknown": "Unknown",
    "ineligible": "Not eligible",
}
_FAMILIES = {"rr": "Response", "coop": "Cooperation", "ref": "Refusal", "con": "Contact", "loc": "Location"}
_BESIDE_RESPONSE = {"con2": "Contact", "coop2": "Cooperation", "ref2": "Refusal"}


def has_statuses(analysis: ResponseAnalysis) -> bool:
    return "refusal" in analysis.statuses


def has_weighted_rate(analysis: ResponseAnalysis) -> bool:
    return analysis.weighted and bool(analysis.weighted_fractions)


def rate_name(analysis: ResponseAnalysis) -> str:
    """AAPOR's name for respondents over the list."""
    partials_respond = analysis.respondents > analysis.statuses["interview"] or not analysis.statuses.get("partial")
    return "rr4" if partials_respond else "rr3"


def outcome_tables(analysis: ResponseAnalysis) -> Iterator[Table]:
    if has_statuses(analysis):
        yield _statuses(analysis)
        yield _rates(analysis)
    elif NONRESPONDENT in analysis.statuses:
        yield _statuses(analysis)


def level_rates(analysis: ResponseAnalysis) -> Iterator[Table]:
    rows = [(each.variable, level) for each in analysis.frame for level in each.levels if level.listed]
    columns: Columns = {
        "Variable": lambda row: row[0],
        "Level": lambda row: row[1].level,
        "Listed, unweighted": lambda row: whole(row[1].listed),
        **{heading: lambda row, text=text: text(row[1]) for heading, text in _response_columns(analysis).items()},
        "Standard error": lambda row: PERCENT.bare(row[1].response_rate_error) * (0 < row[1].response_rate < 1),
    }
    if rows:
        yield Table.of("Response rates by frame level, %", rows, columns, 2)
    if rows and has_statuses(analysis):
        others = {heading: lambda row, text=text: text(row[1]) for heading, text in _other_columns(analysis).items()}
        title = f"Other rates by frame level, {basis(analysis.weighted)} %"
        yield Table.of(title, rows, dict(list(columns.items())[:2]) | others, 2)


def group_rates(groups: Sequence[ResponseAnalysis]) -> Iterator[Table]:
    by = " and ".join(groups[0].by)
    named: Columns = {"Group": group_title}
    columns: Columns = {
        "Listed, unweighted": lambda group: whole(group.list_size),
        **_response_columns(groups[0]),
        "R-indicator": lambda group: fixed(group.r_indicator and group.r_indicator.estimate),
    }
    yield Table.of(f"Response by {by}; rates in %", groups, {**named, **columns})
    if has_statuses(groups[0]):
        title = f"Other rates by {by}, {basis(groups[0].weighted)} %"
        yield Table.of(title, groups, {**named, **_other_columns(groups[0])})


def group_title(group: ResponseAnalysis) -> str:
    return " / ".join(group.by.values())


def _response_columns(analysis: ResponseAnalysis) -> Columns:
    return {
        "Respondents, unweighted": lambda each: whole(each.respondents),
        "Rate, unweighted": lambda each: PERCENT.bare(each.unweighted_response_rate),
        "Rate, weighted": lambda each: PERCENT.bare(each.response_rate) if analysis.weighted else "",
    }


def _other_columns(analysis: ResponseAnalysis) -> Columns:
    def column(name: str) -> Any:
        return lambda each: PERCENT.bare(each.weighted_rates[name])

    return {f"{meaning} ({name.upper()})": column(name) for name, meaning in _BESIDE_RESPONSE.items()}


def _statuses(analysis: ResponseAnalysis) -> Table:
    letters = {status.word: letter for status, letter in LETTERS.items()}
    names = {word: f"{name} ({letters[word]})" for word, name in OUTCOMES.items()}
    if not has_statuses(analysis):
        names = {"interview": "Responded", NONRESPONDENT: "Did not respond"}
    rows = [(name, analysis.statuses[word], analysis.weighted_statuses.get(word)) for word, name in names.items()]
    cases, weighted = sum(analysis.statuses.values()), sum(analysis.weighted_statuses.values())
    columns: dict[str, Any] = {
        "Outcome": lambda row: row[0],
        "Cases, unweighted": lambda row: whole(row[1]),
        "%, unweighted": lambda row: PERCENT.bare(row[1] / cases),
    }
    if has_weighted_rate(analysis):
        columns["Cases, weighted"] = lambda row: whole(row[2])
        columns["%, weighted"] = lambda row: PERCENT.bare(row[2] / weighted)
    note = "Other cases were eligible and reached, but gave no interview. Unknown ones may or may not be eligible."
    rows.append(("All issued", cases, weighted))
    return Table.of("How the cases ended", rows, columns, note=note * has_statuses(analysis))


def _rates(analysis: ResponseAnalysis) -> Table:
    def formula(name: str) -> str:
        top, base = (f"({terms})" if "+" in terms else terms for terms in FORMULAS[name])
        return f"{top} / {base}"

    columns: Columns = {
        "Rate": lambda name: _FAMILIES[name[:-1]],
        "Name": str.upper,
        "Unweighted": lambda name: PERCENT.bare(analysis.rates[name]),
        "Weighted": lambda name: PERCENT.bare(analysis.weighted_rates[name]) if analysis.weighted else "",
        "Formula": formula,
    }
    plain, weighted = (PERCENT(rates["eligibility"]) for rates in (analysis.rates, analysis.weighted_rates))
    name, differs = rate_name(analysis), plain != weighted
    note = notes(
        f"e is the share of the unknown cases taken to be eligible: {plain}{f', or {weighted} weighted' * differs}."
        * bool(plain),
        f"Elsewhere the unweighted e is used, so the weighted response rate is not quite {name.upper()}."
        * (differs and PERCENT(analysis.weighted_rates[name]) != PERCENT(analysis.response_rate)),
        "The location rates are not AAPOR's.",
    )
    return Table.of("AAPOR's outcome rates, %", list(FORMULAS), columns, 2, note)
