"""Where the sample is too thin, or says too little about itself."""

from collections.abc import Iterator

import numpy as np

from mht_cli.inference.analysis import Analysis
from mht_cli.model.notice import Notice
from mht_cli.wording import counted, listed

_SMALL = 30


def small_class(analysis: Analysis) -> Iterator[Notice]:
    cells = analysis.cells
    respondents = np.round(cells.by_class(analysis.on_model_cells(analysis.own_table.respondents)))
    if small := [label for label, count in zip(cells.classes.levels, respondents, strict=True) if count < _SMALL]:
        pooling = "" if analysis.borrowed or analysis.model.method == "pooled" else ", or use --method pooled"
        yield Notice(
            "small_class",
            f"Fewer than {_SMALL} respondents are in {listed(small)}. A few people then decide the class's share, "
            f"and its interval is rough. Merge small classes{pooling}.",
        )


def unseen_cells(analysis: Analysis) -> Iterator[Notice]:
    table, unseen = analysis.own_table, np.flatnonzero(analysis.model_cell_of_own_cell < 0)
    if len(unseen):
        names = listed([" / ".join(table.cells.labels(cell)) for cell in unseen.tolist()], most=5)
        people = counted(table.respondents[unseen].sum(), "respondent")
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
