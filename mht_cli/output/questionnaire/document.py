"""A questionnaire's results as JSON."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from mht_cli.output.json_text import envelope, plain
from mht_cli.output.questionnaire.content import Content
from mht_cli.output.questionnaire.entries import Scope, count, finite, number_or_none
from mht_cli.questionnaire.results import (
    Difference,
    Figure,
    NumberFigures,
    QuestionFigures,
    RatioFigures,
    Tabulation,
)

Keys = dict[str, Any]


def document_of(content: Content) -> Keys:
    groups = [_group(group, content.variable_labels) for group in content.groups]
    if content.groups[0].by:
        body = {"method": groups[0]["method"], "groups": groups}
        body |= plain({"warnings": content.input_warnings, "notes": content.input_notes})
    else:
        del groups[0]["by"]
        body = groups[0] | plain({"warnings": content.warnings, "notes": content.notes})
    rest = {"level": content.level, "caveats": content.caveats, **content.record}
    return envelope(content.command, body | plain(rest))


def _group(group: Tabulation, labels: Mapping[str, str]) -> Keys:
    return {
        "by": dict(group.by),
        "method": group.method,
        "respondents": count(group.respondents),
        "list_size": group.list_size and count(group.list_size),
        "response_rate": number_or_none(group.response_rate),
        "population_size": number_or_none(group.population_size),
        "variance": group.variance,
        "degrees_of_freedom": number_or_none(group.degrees_of_freedom),
        "weighting": {key: number_or_none(value) for key, value in asdict(group.weighting).items()},
        **_figures(group, labels),
        "domains": [
            {"variable": each.variable, "level": each.level, "respondents": count(each.respondents)}
            | _figures(each, labels)
            for each in group.domains
        ],
        "warnings": plain(group.warnings),
        "notes": list(group.notes),
    }


def _figures(scope: Scope, labels: Mapping[str, str]) -> Keys:
    return {
        "questions": [
            {"question": each.question, "label": labels.get(each.question), **_base(each), "classes": _classes(each)}
            for each in scope.questions
        ],
        "numbers": [
            {"variable": each.variable, "label": labels.get(each.variable), **_base(each), **_statistics(each)}
            for each in scope.numbers
        ],
        "ratios": [{"ratio": each.ratio, **_base(each), **_figure(each.figure)} for each in scope.ratios],
    }


def _base(figures: QuestionFigures | NumberFigures | RatioFigures) -> Keys:
    return {"respondents": count(figures.respondents), "missing": count(figures.missing)}


def _classes(question: QuestionFigures) -> list[Keys]:
    return [
        {
            "class": each.label,
            "respondents": count(each.respondents),
            **_figure(each.figure),
            "total": each.total and _figure(each.total),
        }
        for each in question.classes
    ]


def _statistics(number: NumberFigures) -> Keys:
    return {
        "mean": _figure(number.mean),
        "total": number.total and _figure(number.total),
        "quantiles": {probability: _figure(figure) for probability, figure in number.quantiles.items()},
    }


def _figure(figure: Figure) -> Keys:
    figure = finite(figure)
    keys = {"naive": figure.naive, "calibrated": figure.calibrated, **_estimate(figure)}
    if figure.difference:
        keys["difference"] = _estimate(figure.difference)
    if figure.change:
        keys["change"] = _estimate(figure.change)
    return keys


def _estimate(found: Figure | Difference) -> Keys:
    interval = found.interval and list(found.interval)
    return {"estimate": found.estimate, "standard_error": found.standard_error, "interval": interval}
