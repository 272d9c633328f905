"""`mht simulate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from mht_cli.cli.arguments import keywords
from mht_cli.cli.delivery import Delivery, Views, seed_notes
from mht_cli.cli.messages import progress_bar
from mht_cli.cli.options import METHOD, OUTPUT, RANDOM, option, subject, takes
from mht_cli.errors import UsageError
from mht_cli.output.files import check_target, write_file, write_standard_output

if TYPE_CHECKING:
    from collections.abc import Iterable

    from mht_cli.output.terminal import Block

_TRIALS = subject(
    "Trials",
    option("scenario", list[str], "NAME", "A built-in population, as listed above. Default: uniform. Repeatable."),
    option("alpha", list[float], "A", "How much harder class 1 is to reach. Default: 0.2. Repeatable."),
    option("share", float, "P", "The true share of class 1. Default: 0.5."),
    option("max_attempts", list[int], "M0", "The most attempts that fieldwork allows. Default: 4. Repeatable."),
    option("waves", list[int], "W", "Simulate a panel of this many waves. Repeatable."),
    option("list_size", list[int], "I", "The size of the issued sample. Default: 1000. Repeatable."),
    option("paper", bool, None, "The paper's 96 trials."),
    option("scenario_file", str, "X.toml", "A population of your own."),
    option("from_model", str, "FILE", "Take a saved fit for the population, with its fieldwork and its method."),
)
_BUDGET = subject(
    "Planning",
    option("budget", float, "B", "Name the best attempts and list size that this pays for."),
    option("cost_per_attempt", float, "C", "The cost of each attempt, or of each member in each wave."),
    option("cost_per_case", float, "C", "The cost of each case on the list."),
    option("cost_per_interview", float, "C", "The further cost of each interview. Default: 0."),
)
_STUDY = subject(
    "The study",
    option("method", list[str], "moments|mle|mle-cd|pooled", "Default: moments. Repeatable."),
    option("list_constraint", str, "equal|at-most|off", "How the list size binds. Default: off, as published."),
    *(each for each in METHOD if each.name != "method"),
    option("replicates", int, "K", "The number of samples of each trial. Default: 1000."),
    option("coverage", bool, None, "Also measure the intervals and the fit test, which takes longer."),
    option("level", float, "LEVEL", "The intervals' confidence level. Implies --coverage. Default: 0.95."),
)
_SAMPLE = subject(
    "A synthetic survey",
    option("sample", str, "X.csv", "Run no study: write one sample's respondents here, or to - for standard output."),
    option("whole_list", bool, None, "With --sample, write the nonrespondents too, and the column responded."),
)
_ONLY_FOR_STUDIES = (*(each.name for each in (*_BUDGET, *_STUDY)), "jobs", "scheduler")


@takes(_TRIALS, _BUDGET, _STUDY, _SAMPLE, RANDOM, OUTPUT)
def simulate(**options: Any) -> None:
    """Monte Carlo studies, planning for a budget, and synthetic microdata.

    It draws samples from a population whose truth is known, and reports the errors of the naive estimate, of an
    oracle and of the chosen methods. The study is the product of the repeatable options.

    \b
    Scenarios:
      the paper's      two-points, uniform, normal
      others           three-class, no-difference
      model-breaking   slow-first-attempt, never-responders, below-floor,
                       never-responders-nonignorable, panel-dropout

    \b
    Examples:
      mht simulate --scenario normal --max-attempts 4 --max-attempts 6 --seed 1
      mht simulate --budget 50000 --cost-per-attempt 2 --cost-per-case 5
      mht simulate --paper --jobs 2 -o paper.csv
      mht simulate --from-model model.json --list-size 5000 --sample rows.csv

    \b
    A scenario file, with two or more classes:
      schema_version = 1
      [[classes]]
      label = "employed"
      share = 0.6
      chances = { distribution = "uniform", low = 0.2, high = 0.4 }
    """
    if (sample := options.pop("sample")) is not None:
        _write_sample(sample, options)
    elif options.pop("whole_list"):
        raise UsageError("--whole-list cannot apply without --sample.", "pass --sample X.csv, or drop it.")
    else:
        _run_study(options)


def _run_study(options: dict[str, Any]) -> None:
    delivery = Delivery.take(options)
    from mht_cli.api import simulate as api

    with progress_bar("Samples", delivery.quiet):
        result = api.simulate(**keywords(options))

    delivery.show(Views(result.to_dict, result.rows, result.blocks))
    delivery.finish(result.warnings, seed_notes(result.study.seed, recorded=delivery.format == "json"))


def _write_sample(target: str, options: dict[str, Any]) -> None:
    _check_sample_options(target, options)
    delivery = Delivery.take(options)
    from mht_cli.api.simulate_sample import draw_sample
    from mht_cli.output.study_rows import sample_rows

    result = draw_sample(**{name: value for name, value in keywords(options).items() if name not in _ONLY_FOR_STUDIES})
    if target == "-":
        write_standard_output(result.csv())
    else:
        write_file(Path(target), result.csv())

    def tables() -> "Iterable[Block]":
        from mht_cli.output.study_tables import sample_blocks

        return sample_blocks(result.summary)

    # The truth behind the rows must not be mixed in with them.
    shown = target != "-" or delivery.path is not None
    if shown:
        delivery.show(Views(result.to_dict, lambda: sample_rows(result.summary), tables))
    delivery.finish(notes=seed_notes(result.record["seed"], recorded=shown and delivery.format == "json"))


def _check_sample_options(target: str, options: dict[str, Any]) -> None:
    for name in _ONLY_FOR_STUDIES:
        if options[name] is not None and options[name] is not False:
            raise UsageError(f"--{name.replace('_', '-')} cannot apply with --sample, which runs no study.", "drop it.")
    path, output = Path(target), options["output"]
    if target == "-":
        if output == "-" or (output is None and options["format"] is not None):
            raise UsageError("--sample - takes standard output for its rows.", "name a file with -o for their truth.")
    elif path.suffix.lower() not in (".csv", ".txt", ""):
        raise UsageError(f"--sample writes CSV, not a {path.suffix} file.", "name a .csv file.")
    elif output is not None and Path(output).resolve() == path.resolve():
        raise UsageError("--sample and -o name the same file.", "drop -o, which is for the truth behind the sample.")
    else:
        check_target(path, [options["scenario_file"], options["from_model"]])
