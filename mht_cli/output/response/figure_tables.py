"""The survey's own figures: corrected, attempt by attempt, checked against what is known, and under what-ifs."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from mht_cli.fieldwork.response.results import HiddenCheck, KeyFigure, ResponseAnalysis, Stage, StageFigure
from mht_cli.output.noted_table import Columns, Table, notes
from mht_cli.output.response.numbers import PERCENT, Scale, basis, fixed, p_of
from mht_cli.output.terminal import whole

_MOST_STAGE_COLUMNS = 7
IN_POINTS = "Differences between shares are in percentage points."


@dataclass(frozen=True)
class Steps:
    """Which corrections were made."""

    calibrated: bool
    efforts: bool

    @classmethod
    def of(cls, analyses: Sequence[ResponseAnalysis], method: str) -> "Steps":
        """Efforts that are all alike correct nothing."""
        known = any(each.frame or each.frame_numbers or each.benchmarks for each in analyses)
        return cls(known, method == "continuum" and any(len(each.stages) > 1 for each in analyses))

    @property
    def any(self) -> bool:
        return self.calibrated or self.efforts

    @property
    def both(self) -> bool:
        """Only then does the calibrated figure differ from both the naive and the corrected."""
        return self.calibrated and self.efforts


def answer_of(figure: KeyFigure) -> str:
    return figure.kind if figure.label is None else figure.label


def figure_table(title: str, figures: Sequence[KeyFigure], columns: dict[str, Any], note: str = "") -> Table:
    """Each column is a function of a figure and its scale."""

    def scaled(text: Callable[[KeyFigure, Scale], str]) -> Callable[[KeyFigure], str]:
        return lambda figure: text(figure, Scale.of_figure(figure))

    named: Columns = {"Question": lambda figure: figure.variable, "Answer": answer_of}
    return Table.of(title, figures, {**named, **{name: scaled(text) for name, text in columns.items()}}, 2, note)


def change(figure: KeyFigure) -> float | None:
    return None if figure.estimate is None else Scale.of_figure(figure).gap(figure.estimate, figure.naive)


def estimate_columns(steps: Steps, interval: str) -> dict[str, Any]:
    return {
        "Naive": lambda figure, scale: scale(figure.naive),
        "Calibrated": lambda figure, scale: scale(figure.calibrated) * steps.both,
        "Corrected": lambda figure, scale: scale(figure.estimate) * steps.any,
        interval: lambda figure, scale: scale.span(figure.interval),
        "Change": lambda figure, scale: scale.signed(change(figure)) * steps.any,
    }


def estimates(analysis: ResponseAnalysis, steps: Steps, interval: str) -> Iterator[Table]:
    if analysis.estimates:
        title = "The figures before and after the correction" if steps.any else "The figures, with no correction"
        yield figure_table(title, analysis.estimates, estimate_columns(steps, interval), IN_POINTS * steps.any)


def calibration_shifts(analysis: ResponseAnalysis) -> Iterator[Table]:
    explained = {(each.variable, each.label): each.explained for each in analysis.outcome_models}
    columns = {
        "Base, unweighted": lambda figure, _: whole(figure.respondents),
        "Shift": lambda figure, scale: scale.signed(scale.gap(figure.calibrated, figure.naive)),
        "Standard error": lambda figure, scale: scale.bare(figure.calibration_shift.standard_error),
        "p": lambda figure, _: p_of(figure.calibration_shift),
        "Explained, %": lambda figure, _: PERCENT.bare(explained.get((figure.variable, figure.label))),
    }
    if figures := [each for each in analysis.estimates if each.calibration_shift]:
        note = notes(
            "The shift is the calibrated figure less the naive one.",
            "Explained is the part of the answer's variance that the frame accounts for. Calibration removes little "
            "bias where that is small." * bool(explained),
        )
        yield figure_table("What calibration alone does", figures, columns, note)


def outside_figures(analysis: ResponseAnalysis, steps: Steps) -> Iterator[Table]:
    columns = {
        "Benchmark": lambda figure, scale: scale(figure.benchmark.value),
        "Naive": lambda figure, scale: scale(figure.naive),
        "p, naive": lambda figure, _: p_of(figure.benchmark.naive_difference),
        "Corrected": lambda figure, scale: scale(figure.estimate) * steps.any,
        "p, corrected": lambda figure, _: p_of(figure.benchmark.corrected_difference) * steps.any,
    }
    if figures := [each for each in analysis.estimates if each.benchmark]:
        note = "Nothing was calibrated to these. The tests allow for any standard error given with a benchmark."
        yield figure_table("The figures against other sources", figures, columns, note)


def stage_name(analysis: ResponseAnalysis) -> str:
    return "Attempts, at most" if analysis.effort == "attempts" else "Waves answered, at least"


def stage_rates(analysis: ResponseAnalysis) -> Iterator[Table]:
    columns: Columns = {
        stage_name(analysis): lambda stage: str(stage.effort),
        "Respondents, unweighted": lambda stage: whole(stage.respondents),
        f"Rate, {basis(analysis.weighted)} %": lambda stage: PERCENT.bare(stage.response_rate),
        "R-indicator": lambda stage: fixed(stage.r_indicator),
    }
    if len(analysis.stages) > 1:
        title = "Response after each attempt" if analysis.effort == "attempts" else "Response, by waves answered"
        yield Table.of(title, analysis.stages, columns)


def stage_figures(analysis: ResponseAnalysis, steps: Steps) -> Iterator[Table]:
    if len(analysis.stages) < 2 or not analysis.estimates:
        return

    def table(title: str, stages: Sequence[Stage], field: str) -> Table:
        def column(stage: Stage) -> Callable[[KeyFigure, Scale], str]:
            at = stage_lookup(stage)
            return lambda figure, scale: scale(getattr(at[figure.variable, figure.label], field))

        shown = _spread(stages)
        note = f"Only {len(shown)} of the {len(analysis.stages)} stages are shown." * (
            len(shown) < len(analysis.stages)
        )
        return figure_table(title, analysis.estimates, {str(stage.effort): column(stage) for stage in shown}, note)

    if analysis.effort != "attempts":
        yield table("The naive figures, by the fewest waves answered", analysis.stages, "naive")
        return
    yield table("The naive figures after each number of attempts", analysis.stages, "naive")
    corrected = [stage for stage in analysis.stages if any(each.estimate is not None for each in stage.estimates)]
    if steps.any and len(corrected) > 1:
        yield table("The corrected figures, had fieldwork stopped there", corrected, "estimate")


def stage_lookup(stage: Stage) -> dict[tuple[str, str | None], StageFigure]:
    return {(each.variable, each.label): each for each in stage.estimates}


def hidden_scale(check: HiddenCheck) -> Scale:
    if check.kind == "share":
        return Scale(2, True)
    return Scale.of(check.kind, [check.levels[0].known], check.naive_error)


def hidden_errors(analysis: ResponseAnalysis, steps: Steps) -> Iterator[Table]:
    columns: Columns = {
        "Hidden variable": lambda check: check.variable + " (mean)" * (check.kind != "share"),
        "Known from": lambda check: "the list" if check.known_from == "frame" else "the margins",
        "Naive": lambda check: hidden_scale(check).bare(check.naive_error),
        "Calibrated": lambda check: hidden_scale(check).bare(check.calibrated_error) * steps.both,
        "Corrected": lambda check: hidden_scale(check).bare(check.estimate_error),
    }
    if analysis.hidden:
        note = "The mean distance from the known shares, in points; for a number, from its known mean, in its units."
        yield Table.of("Error when each variable is hidden from the correction", analysis.hidden, columns, 2, note)


def hidden_levels(analysis: ResponseAnalysis, steps: Steps) -> Iterator[Table]:
    rows = [
        (check, level, PERCENT if check.kind == "share" else hidden_scale(check))
        for check in analysis.hidden
        for level in check.levels
    ]
    columns: Columns = {
        "Hidden variable": lambda row: row[0].variable,
        "Level": lambda row: "mean" if row[1].level is None else row[1].level,
        "Known": lambda row: row[2](row[1].known),
        "Naive": lambda row: row[2](row[1].naive),
        "Calibrated": lambda row: row[2](row[1].calibrated) * steps.both,
        "Corrected": lambda row: row[2](row[1].estimate),
    }
    if rows:
        yield Table.of("The hidden variables, as known and as estimated", rows, columns, 2)


def what_if(analysis: ResponseAnalysis, steps: Steps, bounds: bool = False) -> Iterator[Table]:
    figures = [each for each in analysis.estimates if each.what_if]
    columns = {
        "Naive": lambda figure, scale: scale(figure.naive),
        "Move": lambda figure, scale: scale.bare(figure.what_if.move),
        "To lower it": lambda figure, scale: scale(figure.what_if.to_lower) or "none",
        "To raise it": lambda figure, scale: scale(figure.what_if.to_raise) or "none",
        "As corrected": lambda figure, scale: (
            scale(figure.naive + figure.what_if.corrected_gap) if steps.any and figure.estimate is not None else ""
        ),
        "Bounds": lambda figure, scale: scale.span(figure.what_if.bounds) * bounds,
    }
    if figures:
        note = notes(
            "The nonrespondents' own figure that would lower or raise the naive one by the move",
            "(in points, for a share)" + (", and the one that the correction implies." if steps.any else "."),
            "The bounds are the list's share if no nonrespondent, and if every one, gave that answer."
            * (bounds and any(each.kind == "share" for each in figures)),
        )
        yield figure_table("What the nonrespondents would have to be", figures, columns, note)


def scenarios(analysis: ResponseAnalysis) -> Iterator[Table]:
    if not (figures := [each for each in analysis.estimates if each.what_if]):
        return
    assert figures[0].what_if

    def column(place: int) -> Callable[[Any, Scale], str]:
        return lambda figure, scale: scale(figure.what_if.scenarios[place].value)

    multiples = [each.multiple for each in figures[0].what_if.scenarios if each.multiple is not None]
    columns = {f"{multiple:g} times": column(place) for place, multiple in enumerate(multiples)}
    yield figure_table("The list's figure, if the nonrespondents' is a multiple of the respondents'", figures, columns)


def _spread(stages: Sequence[Stage]) -> list[Stage]:
    """All of a few. Of many, the first ones and then ever larger steps, since most respondents come early."""
    chosen = [0]
    for left in range(min(_MOST_STAGE_COLUMNS, len(stages)) - 1, 0, -1):
        step = round((chosen[-1] + 1) * (len(stages) / (chosen[-1] + 1)) ** (1 / left)) - 1
        chosen.append(min(max(step, chosen[-1] + 1), len(stages) - left))
    return [stages[place] for place in chosen]
