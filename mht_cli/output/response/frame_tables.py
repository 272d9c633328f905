"""Respondents against the list, and against what is known from outside."""

import math
from collections.abc import Iterator, Sequence

from mht_cli.fieldwork.response.results import (
    BenchmarkComparison,
    Coefficient,
    FrameComparison,
    NumberComparison,
    Regression,
    ResponseAnalysis,
)
from mht_cli.output.noted_table import Columns, Table, notes, p_value
from mht_cli.output.response.numbers import PERCENT, Scale, basis, fixed, freedom, p_of

_NAMED: Columns = {"Variable": lambda row: row[0].variable, "Level": lambda row: row[1].level}


def against_the_list(
    frame: Sequence[FrameComparison], numbers: Sequence[NumberComparison], weighted: bool
) -> Iterator[Table]:
    if rows := [(each, level) for each in frame for level in each.levels if level.listed]:
        columns: Columns = {
            **_NAMED,
            "List": lambda row: PERCENT.bare(row[1].list_share),
            "Respondents": lambda row: PERCENT.bare(row[1].respondent_share),
            "Bias, points": lambda row: PERCENT.signed(PERCENT.gap(row[1].respondent_share, row[1].list_share)),
            "Relative bias": lambda row: PERCENT.signed(row[1].relative_bias),
            "p": lambda row: p_of(row[1].difference),
        }
        note = "The bias is the respondents' share less the list's. The relative bias is that over the list's share."
        yield Table.of(f"Respondents against the list, {basis(weighted)} %", rows, columns, 2, note)
    if numbers:
        scaled = [(each, Scale.of("mean", [each.list_mean], each.difference.standard_error)) for each in numbers]
        columns = {
            "Variable": lambda row: row[0].variable,
            "List": lambda row: row[1](row[0].list_mean),
            "Respondents": lambda row: row[1](row[0].respondent_mean),
            "Bias": lambda row: row[1].signed(row[1].gap(row[0].respondent_mean, row[0].list_mean)),
            "Relative bias, %": lambda row: PERCENT.signed(row[0].relative_bias),
            "p": lambda row: p_of(row[0].difference),
        }
        yield Table.of(f"Respondents against the list, {basis(weighted)} means", scaled, columns)


def tests(variables: Sequence[FrameComparison | NumberComparison], model: Regression | None) -> Iterator[Table]:
    """Each frame variable alone, and given the others."""
    terms = {each.variable: each.test for each in model.terms} if model else {}
    columns: Columns = {
        "Variable": lambda each: each.variable,
        "F": lambda each: fixed(each.test and each.test.statistic, 2),
        "Degrees of freedom": lambda each: freedom(each.test),
        "p": lambda each: p_of(each.test),
        "p, given the others": lambda each: p_of(terms.get(each.variable)) if len(variables) > 1 else "",
    }
    if any(each.test for each in variables):
        note = "Rao and Scott's tests, which allow for the sample's design."
        yield Table.of("Does response depend on the variable?", variables, columns, note=note)


def partial_indicators(analysis: ResponseAnalysis) -> Iterator[Table]:
    if (found := analysis.r_indicator) and len(found.partial) > 1:
        columns: Columns = {
            "Variable": lambda each: each.variable,
            "Unconditional": lambda each: fixed(each.unconditional),
            "Conditional": lambda each: fixed(each.conditional),
        }
        note = (
            "The spread in the chance of responding that lies between a variable's levels: in all (unconditional), and "
            "among people who are alike on the other variables (conditional). Nearer 0 is better."
        )
        yield Table.of("Partial R-indicators", found.partial, columns, note=note)


def response_model(analysis: ResponseAnalysis) -> Iterator[Table]:
    model = analysis.response_model
    if not model or not (terms := [each for each in model.terms if each.coefficients]):
        return
    rows = []
    for term in terms:
        if term.reference is not None:
            rows.append((term.variable, term.reference, "reference", ""))
        for each in term.coefficients:
            level = "one unit more" if each.level is None else each.level
            rows.append((term.variable, level, _odds_ratio(each), p_value(each.p_value)))
    note = notes(
        f"From a logistic regression on these variables, {basis(analysis.weighted)}.",
        "A level has no ratio where all or none of it responded, or where other variables repeat it."
        * any(each.estimate is None for term in terms for each in term.coefficients),
    )
    yield Table("The odds of responding", ("Variable", "Level", "Odds ratio", "p"), rows, 2, note)


def against_margins(benchmarks: Sequence[BenchmarkComparison], weighted: bool) -> Iterator[Table]:
    if rows := [(each, level) for each in benchmarks for level in each.levels]:
        columns: Columns = {
            **_NAMED,
            "Known": lambda row: PERCENT.bare(row[1].benchmark),
            "Respondents": lambda row: PERCENT.bare(row[1].respondent_share),
            "Gap, points": lambda row: PERCENT.signed(PERCENT.gap(row[1].respondent_share, row[1].benchmark)),
            "p": lambda row: p_of(row[1].difference),
            "p, all levels": lambda row: p_of(row[0].test) if row[1] is row[0].levels[0] else "",
        }
        note = "Before any calibration. The population's shares are taken to be exact."
        yield Table.of(f"Respondents against the population, {basis(weighted)} %", rows, columns, 2, note)


def _odds_ratio(coefficient: Coefficient) -> str:
    """That of one unit of a number may be very near 1."""
    if coefficient.estimate is None or abs(coefficient.estimate) > 30:
        return ""
    error = coefficient.standard_error or 1
    return fixed(math.exp(coefficient.estimate), min(max(2, -math.floor(math.log10(error))), 9))
