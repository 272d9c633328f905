"""One synthetic survey, as CSV that the other commands read."""

from collections.abc import Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np

from mht_cli.api.checks import check_whole_number
from mht_cli.api.simulate_trials import TrialOptions, plan_trials
from mht_cli.errors import UsageError
from mht_cli.output.csv_text import csv_bytes
from mht_cli.output.json_text import envelope, plain
from mht_cli.sampling.seeds import draw_seed
from mht_cli.simulation.microdata import MAX_ROWS, Microdata
from mht_cli.simulation.results import SampleClass, SampleSummary, identify
from mht_cli.simulation.sampling import draw, generator


@dataclass(frozen=True)
class SampleResult:
    summary: SampleSummary
    record: Mapping[str, Any]
    """What is needed to draw it again."""
    _microdata: Microdata
    _shuffler: np.random.Generator

    def to_dict(self) -> dict[str, Any]:
        """The JSON that the command prints."""
        return envelope("simulate", plain(self.summary) | plain(self.record))

    def csv(self) -> Iterator[bytes]:
        """The rows, in random order. Labels are spelled as given, so that they match their source's."""
        yield csv_bytes([self._microdata.header], escape_formulas=False)
        lines = [csv_bytes([kind], escape_formulas=False) for kind in self._microdata.kinds]
        for block in self._microdata.shuffled(deepcopy(self._shuffler)):
            yield b"".join(lines[kind] for kind in block.tolist())


def draw_sample(*, whole_list: bool = False, seed: int | None = None, **options: Unpack[TrialOptions]) -> SampleResult:
    """The respondents of one trial. `whole_list` adds its nonrespondents, and the column `responded`."""
    check_whole_number("seed", seed, 0)
    plan = plan_trials(options)
    if len(plan.trials) > 1:
        raise UsageError(
            f"--sample writes one trial's sample, but there are {len(plan.trials):,} trials.",
            "give one scenario, one --alpha, one --list-size, and one --max-attempts or --waves.",
        )
    (trial,) = plan.trials
    check_whole_number("list_size", trial.list_size, 1, MAX_ROWS)
    used_seed = draw_seed() if seed is None else int(seed)
    rng, scenario = generator(used_seed, trial, chunk=0), trial.scenario
    samples = draw(trial, 1, rng)
    microdata = Microdata.of(trial, samples, whole_list)
    respondents = scenario.cells.by_class(samples.counts[0].sum(axis=1)).astype(int)
    classes = tuple(map(SampleClass, scenario.labels, scenario.true_shares.tolist(), respondents.tolist()))
    settings = {**plan.settings, "whole_list": whole_list, "seed": used_seed}
    record = {"seed": used_seed, "settings": settings, "input": plan.input}
    return SampleResult(SampleSummary(*identify(trial), int(microdata.counts.sum()), classes), record, microdata, rng)
