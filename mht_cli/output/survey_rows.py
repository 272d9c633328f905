"""A survey's results as flat rows, for CSV and data frames."""

from collections.abc import Iterator, Mapping, Sequence
from functools import singledispatch
from typing import Any

from mht_cli.deconvolution.results import Estimate, Summary
from mht_cli.deconvolution.saved_model import Fitted
from mht_cli.deconvolution.sensitivity import Sensitivity
from mht_cli.output.json_text import plain

Row = dict[str, Any]
_RANGES = ("interval", "total_interval", "bounds")


def rows_of(groups: Sequence[Summary]) -> list[Row]:
    """Each row carries its group's warning codes, since a CSV file travels without the messages."""
    return [
        _with_labels(group.by, row | {"warnings": " ".join(dict.fromkeys(w.code for w in group.warnings))})
        for group in groups
        for row in _rows(group)
    ]


def _with_labels(labels: Mapping[str, str], row: Row) -> Row:
    """The user's columns come first, renamed if they would hide one of ours."""
    return {f"by_{name}" if name in row else name: level for name, level in labels.items()} | row


def _flat(record: object) -> Row:
    row = {}
    for key, value in plain(record).items():
        if key in _RANGES:
            row[f"{key}_low"], row[f"{key}_high"] = value or (None, None)
        else:
            row[key] = value
    return row


@singledispatch
def _rows(summary: Summary) -> Iterator[Row]:
    return map(_flat, summary.classes)


@_rows.register
def _estimate_rows(estimate: Estimate) -> Iterator[Row]:
    whole = {"domain": None, "domain_level": None} if estimate.domains else {}
    yield from (whole | _flat(share) for share in estimate.classes)
    for domain in estimate.domains:
        yield from ({"domain": domain.variable, "domain_level": domain.level} | _flat(each) for each in domain.classes)


@_rows.register
def _fit_rows(fitted: Fitted) -> Iterator[Row]:
    for cell in fitted.cells:
        for chance, mass in zip(fitted.kernel.points, cell.distribution, strict=True):
            row = {"class": cell.label, "respondents": cell.respondents, "inflation": cell.inflation}
            yield _with_labels(cell.covariates, row | {"chance": chance, "mass": mass})


@_rows.register
def _sensitivity_rows(sensitivity: Sensitivity) -> Iterator[Row]:
    tests = {test.max_attempts: test.classes for test in sensitivity.back_test}
    for variant in sensitivity.variants:
        for code, share in enumerate(sensitivity.classes):
            row: Row = {"varied": variant.varied, "value": variant.value, "list_constraint": variant.list_constraint}
            row |= {"class": share.label, "estimate": variant.classes[code].estimate if variant.classes else None}
            test = tests[int(variant.value)][code] if variant.varied == "max_attempts" and variant.classes else None
            row |= {f"back_test_{key}": test and getattr(test, key) for key in ("actual", "naive", "predicted")}
            yield row | {"error": variant.error}
