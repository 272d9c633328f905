"""The analysis as flat rows: one wide table for each part, or every part in one long table."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from mht_cli.errors import UsageError
from mht_cli.fieldwork.response.results import ResponseAnalysis
from mht_cli.output.json_text import plain
from mht_cli.output.response.content import Content

Row = dict[str, Any]

_NAMING = ("variable", "level", "predictor", "predictor_level", "effort", "item")
"""The columns that say what a row is about."""
_RENAMED = {"class": "level", "status": "item", "rate": "item", "scenario": "item"}
_ENDS = {"degrees_of_freedom": ("numerator", "denominator")}
_WHOLE_FILE = "(all)"


def check_part(part: str | None) -> None:
    if part is not None and part not in PARTS:
        raise UsageError(f"--part is {part!r}.", f"choose from {', '.join(PARTS)}.")


def rows_of(content: Content, part: str | None = None) -> list[Row]:
    check_part(part)
    if part:
        rows = [by | row for by, analysis in _placed(content) for row in PARTS[part](analysis)]
        if not rows:
            raise UsageError(f"this analysis has no part {part!r}.", f"it needs {_NEEDS[part]}.")
        return rows
    return [
        by | {"part": name} | long
        for by, analysis in _placed(content)
        for name, rows_in in PARTS.items()
        for row in rows_in(analysis)
        for long in _lengthened(row)
    ]


def _placed(content: Content) -> Iterator[tuple[Row, ResponseAnalysis]]:
    columns = content.groups[0].by if content.groups else ()
    for analysis in (content.summary, *content.groups):
        yield {f"by_{column}": analysis.by.get(column, _WHOLE_FILE) for column in columns}, analysis


def _lengthened(row: Row) -> Iterator[Row]:
    values = {_RENAMED.get(key, key): value for key, value in row.items()}
    names = {key: values.pop(key, None) for key in _NAMING}
    numbers = {key: value for key, value in values.items() if isinstance(value, int | float)}
    return (names | {"statistic": key, "value": value} for key, value in numbers.items())


def _flat(record: object, *skipped: str) -> Row:
    return dict(_fields({key: value for key, value in plain(record).items() if key not in skipped}))


def _fields(record: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """A record within a record lends its name to its fields, and its estimate goes by that name alone."""
    for key, value in record.items():
        name = prefix.removesuffix("_") if prefix and key == "estimate" else prefix + key
        if isinstance(value, Mapping):
            yield from _fields(value, "weighted_" if key == "weighted_rates" else "" if key == "rates" else f"{name}_")
        elif isinstance(value, list):
            ends = _ENDS.get(key, ("low", "high"))
            yield from ((f"{name}_{end}", each) for end, each in zip(ends, value, strict=True))
        elif value is not None or key in ("class", "level"):
            yield name, value


def _summary(analysis: ResponseAnalysis) -> Iterator[Row]:
    names = ("respondents", "list_size", "response_rate", "unweighted_response_rate")
    indicator = _flat(analysis.r_indicator, "partial") if analysis.r_indicator else None
    yield _flat({name: getattr(analysis, name) for name in names} | {"r_indicator": indicator})


def _statuses(analysis: ResponseAnalysis) -> Iterator[Row]:
    for status, cases in analysis.statuses.items():
        yield {"status": status, "unweighted": cases, "weighted": analysis.weighted_statuses.get(status)}


def _rates(analysis: ResponseAnalysis) -> Iterator[Row]:
    for name, rate in analysis.rates.items():
        if rate is not None:
            row = {"rate": name, "unweighted": rate, "weighted": analysis.weighted_rates[name]}
            for kind, fractions in (("unweighted", analysis.fractions), ("weighted", analysis.weighted_fractions)):
                row |= dict(zip((f"{kind}_numerator", f"{kind}_denominator"), fractions.get(name, ()), strict=False))
            yield row


def _levels_of(field: str) -> Callable[[ResponseAnalysis], Iterator[Row]]:
    """Each level's row repeats what is said of its variable."""

    def rows(analysis: ResponseAnalysis) -> Iterator[Row]:
        for variable in getattr(analysis, field):
            for level in variable.levels:
                yield {"variable": variable.variable} | _flat(level) | _flat(variable, "levels")

    return rows


def _partials(analysis: ResponseAnalysis) -> Iterator[Row]:
    for partial in analysis.r_indicator.partial if analysis.r_indicator else ():
        for each in (partial, *partial.levels):
            yield {"variable": partial.variable, "level": None} | _flat(each, "levels")


def _regressions(analysis: ResponseAnalysis) -> Iterator[Row]:
    for model in filter(None, (analysis.response_model, *analysis.outcome_models)):
        for term in model.terms:
            for each in term.coefficients:
                names = {"variable": model.variable, "class": model.label}
                names |= {"predictor": term.variable, "predictor_level": each.level}
                yield names | _flat(each, "level") | _flat(term, "variable", "coefficients") | _flat(model, "terms")


def _stages(analysis: ResponseAnalysis) -> Iterator[Row]:
    for stage in analysis.stages:
        yield {"effort": stage.effort, "variable": None, "class": None} | _flat(stage, "estimates", "frame")
        yield from ({"effort": stage.effort} | _flat(each) for each in (*stage.estimates, *stage.frame))


def _what_if(analysis: ResponseAnalysis) -> Iterator[Row]:
    for figure in analysis.estimates:
        if figure.what_if:
            yield {"variable": figure.variable, "class": figure.label} | _flat(figure.what_if, "scenarios")


def _scenarios(analysis: ResponseAnalysis) -> Iterator[Row]:
    for figure in analysis.estimates:
        for each in figure.what_if.scenarios if figure.what_if else ():
            name = f"percentile {each.percentile:g}" if each.multiple is None else f"multiple {each.multiple:g}"
            yield {"variable": figure.variable, "class": figure.label, "scenario": name} | _flat(each)


PARTS: dict[str, Callable[[ResponseAnalysis], Iterator[Row]]] = {
    "summary": _summary,
    "statuses": _statuses,
    "rates": _rates,
    "frame": _levels_of("frame"),
    "frame_numbers": lambda analysis: map(_flat, analysis.frame_numbers),
    "r_indicator": _partials,
    "benchmarks": _levels_of("benchmarks"),
    "regressions": _regressions,
    "estimates": lambda analysis: (_flat(each, "what_if") for each in analysis.estimates),
    "stages": _stages,
    "hidden": _levels_of("hidden"),
    "what_if": _what_if,
    "scenarios": _scenarios,
}
_NEEDS = {
    "rates": "--status, --responded or --list-size",
    **dict.fromkeys(("frame", "r_indicator", "regressions"), "--frame, and some nonrespondents"),
    "frame_numbers": "--frame-number",
    "benchmarks": "--margins",
    "estimates": "--question, --number or --ratio",
    "stages": "--max-attempts, --waves or --wave-columns",
    "hidden": "--frame or --margins",
    **dict.fromkeys(("what_if", "scenarios"), "--question, --number or --ratio, and a response rate below 100%"),
}
