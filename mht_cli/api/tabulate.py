"""A whole questionnaire under one weight."""

from typing import Unpack

from mht_cli.api.options import Data
from mht_cli.api.plan import PlanOptions, open_questionnaire
from mht_cli.api.sizes import check_figures
from mht_cli.api.tables import Tables, tables_of
from mht_cli.errors import UsageError
from mht_cli.parallel.runner import Runner
from mht_cli.questionnaire.tabulation import tabulate_roster


def tabulate(
    data: Data,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    **options: Unpack[PlanOptions],
) -> Tables:
    """Shares, means, totals, quantiles and ratios under one weight: each naive, calibrated and corrected.

    `data` is a path, "-" or a data frame. `options` are the command's flags, with `questions`, `numbers`, `ratios`,
    `frame_numbers`, `domains`, `quantiles` and `id_column` for --question and its like. `level=None` leaves out the
    intervals.
    """
    if all(options.get(name) is None for name in ("questions", "numbers", "ratios")):
        raise UsageError(
            "nothing is asked for.",
            'name columns of categories with --question (a,b,c or "q*"), numbers with --number, or a --ratio.',
        )
    if options.get("id_column") and not options.get("by"):
        raise UsageError("--id cannot apply without --by, whose groups it ties together.", "pass --by, or drop it.")
    runner = Runner(jobs, scheduler)
    with open_questionnaire(data, options) as asked:
        check_figures(asked.opened.roster, asked.plan.level is not None)
        return tables_of(asked, tabulate_roster(asked.opened.roster, asked.plan, runner))
