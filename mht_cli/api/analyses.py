"""The analyses of a survey. `data` is a path, "-" or a data frame; `options` are the command line's flags."""

from collections.abc import Callable, Sequence
from typing import Unpack

import numpy as np

from mht_cli.api.checks import check_level, check_whole_number, names
from mht_cli.api.margins import distinct_columns
from mht_cli.api.options import Data, Names, SurveyOptions
from mht_cli.api.result import Result
from mht_cli.api.sizes import check_tied_domains
from mht_cli.api.survey import open_survey
from mht_cli.deconvolution.domains import DOMAIN_CAVEAT
from mht_cli.deconvolution.estimate import INTERVAL_CAVEAT, estimate_shares, tabulate_caveats
from mht_cli.deconvolution.resampling.bootstrap import BOOTSTRAP_CAVEAT, measure_errors
from mht_cli.deconvolution.resampling.replicates import Resampler
from mht_cli.deconvolution.results import Bootstrap, Estimate
from mht_cli.deconvolution.saved_model import Fitted, describe_model
from mht_cli.deconvolution.sensitivity import Choices, Sensitivity, vary
from mht_cli.errors import UsageError
from mht_cli.limits import MAX_REPLICATES
from mht_cli.parallel.runner import Runner
from mht_cli.sampling.seeds import draw_seed


def estimate(
    data: Data,
    *,
    level: float | None = 0.95,
    domains: Names = (),
    jobs: int = 1,
    scheduler: str | None = None,
    **options: Unpack[SurveyOptions],
) -> Result[Estimate]:
    """Class shares corrected for nonresponse. `level=None` leaves out the intervals. `jobs` share the groups."""
    if level is not None:
        check_level(level)
    columns, runner = distinct_columns(names(domains)), Runner(jobs, scheduler)
    with open_survey(data, options, columns) as survey:
        if columns and level is not None and survey.ties_cells:
            check_tied_domains(survey.reading.tally)
        groups = survey.each_group(lambda group: estimate_shares(group.analysis, level), runner)
        caveats = [INTERVAL_CAVEAT] * (level is not None) + [DOMAIN_CAVEAT] * bool(columns)
        caveats += tabulate_caveats([found for _, found in groups])
        return survey.result("estimate", groups, {"level": level, "domains": columns}, caveats)


def fit(data: Data, *, jobs: int = 1, scheduler: str | None = None, **options: Unpack[SurveyOptions]) -> Result[Fitted]:
    """The fitted distributions of response probability. Saved, the result is a model file."""
    if options.get("model") is not None:
        raise UsageError("--model cannot apply to fit, which makes a model.", "use it with estimate.")
    runner = Runner(jobs, scheduler)
    with open_survey(data, options) as survey:
        return survey.result("fit", survey.each_group(lambda group: describe_model(group.analysis), runner), {})


def bootstrap_mse(
    data: Data,
    *,
    replicates: int = 1000,
    seed: int | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
    **options: Unpack[SurveyOptions],
) -> Result[Bootstrap]:
    """The estimates' mean squared error. A seed fixes the result, whatever `jobs` is.

    `progress` is called with the chunks of replicates done, and their number.
    """
    check_whole_number("replicates", replicates, 2, MAX_REPLICATES)
    check_whole_number("seed", seed, 0)
    used_seed, runner = draw_seed() if seed is None else int(seed), Runner(jobs, scheduler, progress)
    with open_survey(data, options) as survey:
        groups = survey.each_group(
            lambda group: measure_errors(Resampler(group.analysis, int(replicates), used_seed, group.number), runner)
        )
        settings = {"replicates": int(replicates), "seed": used_seed}
        return survey.result("bootstrap-mse", groups, settings, [BOOTSTRAP_CAVEAT])


def sensitivity(
    data: Data,
    *,
    floors: Sequence[float] = (),
    cuts: Sequence[int] = (),
    jobs: int = 1,
    scheduler: str | None = None,
    **options: Unpack[SurveyOptions],
) -> Result[Sensitivity]:
    """The estimates across grid floors, methods, and fieldwork cut at fewer attempts; and the back-test."""
    choices = Choices(np.atleast_1d(floors).tolist(), np.atleast_1d(cuts).tolist(), options.get("list_constraint"))
    runner = Runner(jobs, scheduler)
    with open_survey(data, options) as survey:
        groups = survey.each_group(lambda group: vary(group.analysis, choices), runner)
        return survey.result("sensitivity", groups, {"floors": choices.floors, "cuts": choices.cuts})
