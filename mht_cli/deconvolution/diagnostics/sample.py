"""Where the sample is too thin, or says too little about itself."""

from collections.abc import Iterator

import numpy as np

from mht_cli.deconvolution.analysis import Analysis
from mht_cli.notice import Notice
from mht_cli.sampling.tally import Tally
from mht_cli.wording import counted, listed

_SMALL = 30
_MANY_DROPPED = 20
_LARGE_PART_DROPPED = 0.02
_MISMATCH = 0.15


def small_class(analysis: Analysis) -> Iterator[Notice]:
    cells = analysis.cells
    respondents = np.round(cells.by_class(analysis.on_model_cells(analysis.own_observed.respondents)))
    if small := [label for label, count in zip(cells.classes.levels, respondents, strict=True) if count < _SMALL]:
        pooling = "" if analysis.borrowed or analysis.model.method == "pooled" else ", or use --method pooled"
        yield Notice(
            "small_class",
            f"Fewer than {_SMALL} respondents are in {listed(small)}. A few people then decide the class's share, "
            f"and its interval is rough. Merge small classes{pooling}.",
        )


def unseen_cells(analysis: Analysis) -> Iterator[Notice]:
    observed, unseen = analysis.own_observed, np.flatnonzero(analysis.model_cell_of_own_cell < 0)
    if len(unseen):
        names = listed([" / ".join(observed.cells.labels(cell)) for cell in unseen.tolist()], most=5)
        people = counted(observed.respondents[unseen].sum(), "respondent")
        yield Notice(
            "unseen_cell",
            f"The model saw nobody in {names}, where this file has {people}. They take their class's mean "
            "inflation. If they are many, fit the model to more data or fewer covariates.",
        )


def list_weights_assumed(analysis: Analysis) -> Iterator[Notice]:
    listed_sample = analysis.listed
    if listed_sample and not analysis.tally.whole_list and listed_sample.nonrespondent_dispersion > 1 + 1e-9:
        yield Notice(
            "list_weights_assumed",
            "--list-size does not give the nonrespondents' weights, so they are taken to average what the "
            "respondents' do. If response depends on the weight, the list constraint and the bounds are off. Put "
            "the nonrespondents in the file with their weights, and pass --responded.",
        )


def many_dropped(tally: Tally, dropped: int) -> Iterator[Notice]:
    part = dropped / (float(tally.units.sum()) + dropped)
    if dropped >= _MANY_DROPPED and part > _LARGE_PART_DROPPED:
        yield Notice(
            "many_dropped",
            f"--missing drop left out {dropped:,} units, {part:.0%} of the file, and nothing corrects for them. If "
            "they differ from the rest, the shares are biased; if they are mostly respondents, or mostly "
            "nonrespondents, so is the response rate. Fill the blanks in, or give them a label such as 'unknown'.",
        )


def list_mismatch(analysis: Analysis) -> Iterator[Notice]:
    """A borrowed model is not held to this survey's list, but should account for as much of it as of its own."""
    problem, inflations = analysis.model.problem, analysis.model.fit.inflations
    if analysis.listed is None:
        return
    own = float(problem.observed.totals @ inflations)
    implied = float(analysis.totals @ inflations) * (problem.constraints.list_size or own) / own
    noise = 3 / np.sqrt((analysis.totals / analysis.dispersion).sum())
    if abs(np.log(implied / analysis.listed.weighted)) > max(_MISMATCH, noise):
        responded = float(analysis.totals.sum())
        yield Notice(
            "list_mismatch",
            f"{responded / analysis.listed.weighted:.0%} of this list responded, where the model expects "
            f"{responded / implied:.0%}. Its inflations may not describe this survey. Check the list size, or fit "
            "the model to newer data.",
        )
