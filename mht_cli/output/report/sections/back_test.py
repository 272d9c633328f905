"""How well the first attempts would have predicted the shares among all respondents."""

from collections.abc import Sequence
from dataclasses import dataclass

from mht_cli.deconvolution.sensitivity import BackTest
from mht_cli.output.noted_table import Columns, Table
from mht_cli.output.report.blocks import Figure, Panel
from mht_cli.output.report.drawing import CORRECTED, NAIVE, inline, new_axes, rule
from mht_cli.output.report.text import Percent
from mht_cli.wording import counted


@dataclass(frozen=True)
class Errors:
    figure: Figure
    table: Table


def errors(tests: Sequence[BackTest], percent: Percent) -> Errors:
    finer = _finer(percent)
    columns: Columns = {
        "Attempts used": lambda test: str(test.max_attempts),
        "Naive": lambda test: finer(test.naive_rmse),
        "Corrected": lambda test: finer(test.predicted_rmse),
    }
    title = "Error in predicting all respondents' shares, points"
    return Errors(
        Figure(title, "wide", {"naive": "Naive", "corrected": "Corrected"}, [_panel(tests)]),
        Table.of(title, tests, columns, note="The error is the root mean square over the classes."),
    )


def verdict(tests: Sequence[BackTest], percent: Percent) -> str:
    """How the correction did. A difference too small for the table to show is a tie."""
    finer = _finer(percent)
    gains = [finer.gap(test.naive_rmse, test.predicted_rmse) for test in tests]
    better, worse = sum(gain > 0 for gain in gains), sum(gain < 0 for gain in gains)
    losses = f", and worse in {worse}" if worse else ""
    return f"better than the naive shares in {better} of {counted(len(tests), 'back-test')}{losses}"


def _finer(percent: Percent) -> Percent:
    return Percent(percent.decimals + 1)


def _panel(tests: Sequence[BackTest]) -> Panel:
    naive, corrected = [100 * test.naive_rmse for test in tests], [100 * test.predicted_rmse for test in tests]
    places = range(len(tests))
    axes = new_axes("wide", 120, left=72, bottom=56, right=40)
    axes.set(xlim=(-0.5, len(tests) - 0.5), ylim=(0, 1.1 * max(*naive, *corrected, 0.01)))
    axes.set_xlabel("Attempts used", labelpad=12)
    axes.set_xticks(places, [str(test.max_attempts) for test in tests])
    rule(axes.yaxis, 4, percent=False)
    axes.plot(places, naive, linestyle="--", linewidth=1, **NAIVE)
    axes.plot(places, corrected, linewidth=1.8, **CORRECTED)
    return Panel("", inline(axes, "Line chart of the naive and corrected errors, by the number of attempts used."))
