"""How the estimates move with choices that the data cannot settle, and a back-test on fieldwork cut short."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mht_cli.arrays import Bools, Floats
from mht_cli.deconvolution.analysis import Analysis
from mht_cli.deconvolution.bounds import breaches
from mht_cli.deconvolution.constraints import ListConstraint
from mht_cli.deconvolution.counts import EffortCounts
from mht_cli.deconvolution.diagnostics.known_list import contradiction
from mht_cli.deconvolution.inflating import fit_inflations
from mht_cli.deconvolution.kernels import Fieldwork
from mht_cli.deconvolution.kernels.attempts import attempts_kernel
from mht_cli.deconvolution.methods import METHODS
from mht_cli.deconvolution.problem import Fit, Problem
from mht_cli.deconvolution.results import Range, Summary
from mht_cli.deconvolution.summary import fields_of, summarise
from mht_cli.errors import NoSolutionError, UsageError
from mht_cli.notice import Notice
from mht_cli.wording import quoted

FLOORS = (0.02, 0.05, 0.1, 0.2, 0.3)
_MOST_CUTS = 8


@dataclass(frozen=True, kw_only=True)
class Share:
    label: str
    estimate: float


@dataclass(frozen=True, kw_only=True)
class Variant:
    """The estimates with one setting changed; or, in `error`, why there are none."""

    varied: str
    """One of floor, method and max_attempts."""
    value: float | str
    list_constraint: str
    classes: tuple[Share, ...]
    error: str | None = None


@dataclass(frozen=True, kw_only=True)
class Prediction:
    label: str
    actual: float
    """Among all respondents."""
    naive: float
    predicted: float


@dataclass(frozen=True, kw_only=True)
class BackTest:
    """The shares among all respondents, as the first attempts alone would have had them."""

    max_attempts: int
    classes: tuple[Prediction, ...]
    naive_rmse: float
    predicted_rmse: float


@dataclass(frozen=True, kw_only=True)
class Spread:
    label: str
    range: Range


@dataclass(frozen=True, kw_only=True)
class Sensitivity(Summary):
    variants: tuple[Variant, ...]
    ranges: tuple[Spread, ...]
    back_test: tuple[BackTest, ...]


@dataclass(frozen=True)
class Choices:
    """Whatever is empty or None takes its default."""

    floors: Sequence[float] = ()
    cuts: Sequence[int] = ()
    list_constraint: ListConstraint | None = None
    """Where the analyst named none, each method takes its own."""


def vary(analysis: Analysis, choices: Choices) -> Sensitivity:
    model = analysis.model
    fieldwork, problem = model.fieldwork, model.problem
    variants, back_test = [], []
    for floor in _floors(fieldwork, choices.floors):
        step = max(fieldwork.grid.step, (fieldwork.grid.stop - floor) / 900)
        kernel = replace(fieldwork, grid=replace(fieldwork.grid, start=floor, step=step)).kernel()
        variants.append(_variant(analysis, "floor", floor, replace(problem, kernel=kernel), model.method)[0])
    for name, method in METHODS.items():
        constraints = problem.constraints
        if constraints.list_size is not None and name != model.method:
            constraint = choices.list_constraint or method.default_list_constraint
            constraints = replace(constraints, list_constraint=constraint)
        variants.append(_variant(analysis, "method", name, replace(problem, constraints=constraints), name)[0])
    for cut in _cuts(fieldwork, choices.cuts):
        early = problem.observed.counts[:, :cut]
        reached = early.sum(axis=1) > 0
        kernel = replace(fieldwork, max_effort=cut).kernel()
        shorter = replace(problem, observed=_table(problem.observed, early, reached), kernel=kernel)
        variant, fit = _variant(analysis, "max_attempts", cut, shorter, model.method, reached)
        variants.append(variant)
        if fit is not None:
            back_test.append(_back_test(problem.observed, shorter.observed, fit))

    estimates = np.array([analysis.shares, *([c.estimate for c in v.classes] for v in variants if v.classes)])
    ranges = tuple(
        Spread(label=label, range=(float(column.min()), float(column.max())))
        for label, column in zip(analysis.cells.classes.levels, estimates.T, strict=True)
    )
    summary = summarise(analysis)
    warnings = (*summary.warnings, *_ruled_out(analysis, variants))
    return Sensitivity(
        **fields_of(summary, warnings=warnings), variants=tuple(variants), ranges=ranges, back_test=tuple(back_test)
    )


def _ruled_out(analysis: Analysis, variants: Sequence[Variant]) -> Iterator[Notice]:
    """A cut is left out: it has more nonrespondents, and so wider bounds. So is a breach that has its own warning."""
    found = [
        (variant, breach)
        for variant in variants
        if variant.classes and variant.varied != "max_attempts"
        for breach in breaches(analysis, np.array([each.estimate for each in variant.classes]))
    ]
    if found and not contradiction(analysis):
        variant, breach = max(found, key=lambda pair: abs(pair[1].share - pair[1].limit))
        yield Notice(
            "exceeds_list",
            f"The ranges are wider than is possible. With the {variant.varied} {variant.value}, the estimate of "
            f"{quoted(breach.label)} is {breach.share:.2%}, but {breach.rule}. Disregard variants that go so far.",
        )


def _floors(fieldwork: Fieldwork, asked: Sequence[float]) -> list[float]:
    grid = fieldwork.grid
    if wrong := [floor for floor in asked if not 1e-4 <= floor < grid.stop]:
        raise UsageError(f"--floor is {wrong[0]:g}.", f"give a chance from 0.0001 to below {grid.stop:g}.")
    return sorted({grid.start, *(asked or (floor for floor in FLOORS if floor < grid.stop))})


def _cuts(fieldwork: Fieldwork, asked: Sequence[int]) -> list[int]:
    most = fieldwork.max_effort
    if fieldwork.kind != "attempts":
        if asked:
            raise UsageError("--cut cannot apply to a panel, whose effort is not a number of attempts.", "drop it.")
        return []
    if wrong := [cut for cut in asked if not 1 <= cut < most]:
        raise UsageError(f"--cut is {wrong[0]}.", f"give a number of attempts that is at least 1 and below {most}.")
    usual = range(2, most) if most - 2 <= _MOST_CUTS else np.geomspace(2, most - 1, _MOST_CUTS).round()
    return sorted({int(cut) for cut in asked or usual})


def _table(observed: EffortCounts, counts: Floats, kept: Bools) -> EffortCounts:
    respondents = observed.respondents * counts.sum(axis=1) / observed.totals
    return EffortCounts(observed.cells.take(kept), counts[kept], respondents[kept], observed.dispersion[kept])


def _variant(
    analysis: Analysis, varied: str, value: float | str, problem: Problem, method: str, kept: Bools | None = None
) -> tuple[Variant, Fit | None]:
    """`kept` says which of the model's cells the problem still has."""
    failed = Variant(varied=varied, value=value, list_constraint=problem.constraints.list_constraint, classes=())
    if not len(problem.observed.cells):
        return replace(failed, error="nobody had responded by then."), None
    try:
        fit = fit_inflations(problem, method, analysis.model.design_effect)
    except NoSolutionError as error:
        return replace(failed, error=error.message), None
    # A borrowed model's survey and this one are taken to lose the same part of each cell to a cut.
    scale = (analysis.totals / analysis.model.problem.observed.totals)[slice(None) if kept is None else kept]
    inflated = scale * problem.observed.totals * fit.inflations
    if not inflated.any():
        return replace(failed, error="nobody of these classes had responded by then."), None
    cells = problem.observed.cells
    shares = zip(cells.classes.levels, cells.shares(inflated).tolist(), strict=True)
    return replace(failed, classes=tuple(Share(label=label, estimate=share) for label, share in shares)), fit


def _back_test(whole: EffortCounts, early: EffortCounts, fit: Fit) -> BackTest:
    """Those fitted at chance p stand for s(all attempts) / s(first attempts) times as many respondents in the end."""
    in_the_end = attempts_kernel(fit.kernel.grid, whole.counts.shape[1], fit.attempt_effects).response_probability
    growth = fit.distributions @ (in_the_end * fit.kernel.inflations)
    actual, naive = whole.cells.shares(whole.totals), early.cells.shares(early.totals)
    predicted = early.cells.shares(early.totals * growth)
    return BackTest(
        max_attempts=early.counts.shape[1],
        classes=tuple(
            Prediction(
                label=label, actual=float(actual[code]), naive=float(naive[code]), predicted=float(predicted[code])
            )
            for code, label in enumerate(whole.cells.classes.levels)
        ),
        naive_rmse=float(np.sqrt(np.mean((naive - actual) ** 2))),
        predicted_rmse=float(np.sqrt(np.mean((predicted - actual) ** 2))),
    )
