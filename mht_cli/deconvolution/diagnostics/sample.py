"""Where the sample is too thin, or says too little about itself."""

from collections.abc import Iterator

from mht_cli.deconvolution.analysis import Analysis
from mht_cli.deconvolution.diagnostics.finding import Finding
from mht_cli.wording import listed

_SMALL = 30


def small_class(analysis: Analysis) -> Iterator[Finding]:
    counts = zip(analysis.cells.classes.levels, analysis.class_respondents, strict=True)
    if (small := [label for label, count in counts if count < _SMALL]) and not analysis.is_full_count:
        yield Finding(
            "small_class",
            f"Fewer than {_SMALL} respondents are in {listed(small)}, so a few people decide "
            f"{'its share' if len(small) == 1 else 'their shares'}.",
            "Merge small classes" + (", here and in the model's survey." if analysis.borrowed else "."),
        )


def list_weights_assumed(analysis: Analysis) -> Iterator[Finding]:
    listed_sample = analysis.listed
    unequal = listed_sample is not None and listed_sample.nonrespondent_dispersion > 1 + 1e-9
    if unequal and not (analysis.tally.whole_list or analysis.everyone_responded):
        yield Finding(
            "list_weights_assumed",
            "The nonrespondents' weights are not known, so they are taken to average what the respondents' do. If "
            "response depends on the weight, the weighted size of the list is wrong, and so is whatever rests on it.",
            "Give the nonrespondents' weights too, in a file of the whole list with --responded.",
        )
