"""The estimates under other settings."""

from collections.abc import Sequence
from dataclasses import dataclass

from markupsafe import Markup

from mht_cli.deconvolution.results import ClassEstimate, Estimate
from mht_cli.deconvolution.sensitivity import Sensitivity, Variant
from mht_cli.output.noted_table import Table, notes
from mht_cli.output.report.blocks import Figure, Mark, Panel
from mht_cli.output.report.comparison import OWN_SCALES
from mht_cli.output.report.drawing import COLOURS, CORRECTED, inline, new_axes, rule, share_limits
from mht_cli.output.report.limits import MOST_COMPARED_CLASSES, largest, left_out
from mht_cli.output.report.text import Percent, interval_name, label

_NAMES = {"floor": "Floor {}", "method": "Method {}", "max_attempts": "First {} attempts"}
_ROW_HEIGHT = 15
_GAP_BETWEEN_KINDS = 0.6
_FAILED = "no result"


@dataclass(frozen=True)
class Variants:
    figure: Figure
    table: Table
    failures: list[tuple[str, str]]
    """Each variant that has no result, and why."""


def variants(estimate: Estimate, sensitivity: Sensitivity, percent: Percent) -> Variants:
    classes, tried = estimate.classes, sensitivity.variants
    codes = largest(range(len(classes)), MOST_COMPARED_CLASSES, lambda code: classes[code].respondents)
    note = left_out(len(codes), len(classes), "classes")
    legend: dict[Mark, str] = {
        "corrected": "With one setting changed",
        "line": "As reported",
        "band": interval_name(estimate.level),
        "dashes": "Naive",
    }
    panels = [Panel(classes[code].label, _chart(classes[code], code, tried)) for code in codes]
    rows = [
        ["Naive", *(percent(classes[code].naive) for code in codes)],
        ["As reported", *(percent(classes[code].estimate) for code in codes)],
        *(
            [
                _name(variant) + _constraint(variant, estimate),
                *(percent(variant.classes[code].estimate) if variant.classes else _FAILED for code in codes),
            ]
            for variant in tried
        ),
        ["Lowest corrected", *(percent(sensitivity.ranges[code].range[0]) for code in codes)],
        ["Highest corrected", *(percent(sensitivity.ranges[code].range[1]) for code in codes)],
    ]
    title = "Corrected shares under other settings"
    return Variants(
        Figure(title, "half", legend, panels, notes(OWN_SCALES, note)),
        Table(f"{title}, %", ["Setting", *(classes[code].label for code in codes)], rows, note=note),
        [(_name(variant), variant.error) for variant in tried if variant.error],
    )


def _name(variant: Variant) -> str:
    return _NAMES[variant.varied].format(variant.value)


def _constraint(variant: Variant, estimate: Estimate) -> str:
    return "" if variant.list_constraint == estimate.list_constraint else f" (list: {variant.list_constraint})"


def _chart(share: ClassEstimate, code: int, tried: Sequence[Variant]) -> Markup:
    kinds = list(dict.fromkeys(variant.varied for variant in tried))
    places = [row + _GAP_BETWEEN_KINDS * kinds.index(variant.varied) for row, variant in enumerate(tried)]
    found = {place: each.classes[code].estimate for place, each in zip(places, tried, strict=True) if each.classes}
    axes = new_axes("half", _ROW_HEIGHT * (places[-1] + 1.4), left=122, top=2, right=24)
    limits = share_limits([share.naive, share.estimate, *(share.interval or ()), *found.values()])
    axes.set(xlim=limits, ylim=(places[-1] + 0.7, -0.7), yticks=[])
    rule(axes.xaxis, 4)
    for place, variant in zip(places, tried, strict=True):
        axes.text(-0.04, place + 0.27, _name(variant), ha="right", transform=axes.get_yaxis_transform())
        if variant.error:
            axes.text(0.02, place + 0.27, _FAILED, transform=axes.get_yaxis_transform())
    if share.interval:
        axes.axvspan(*share.interval, color=COLOURS["band"], linewidth=0, zorder=0)
    axes.axvline(share.estimate, color=COLOURS["corrected"], linewidth=1)
    axes.axvline(share.naive, color=COLOURS["naive"], linewidth=1.5, linestyle="--")
    axes.plot(list(found.values()), list(found), linestyle="", **CORRECTED)
    return inline(axes, f"Dot chart of the share of {label(share.label)} under each setting.")
