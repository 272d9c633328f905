"""The warnings. One cause gives one, which says what it means for the estimate; and their remedies never clash."""

from collections.abc import Iterator

from mht_cli.deconvolution.analysis import Analysis
from mht_cli.deconvolution.diagnostics import borrowed, evidence, floor, known_list, misfit, sample, waves
from mht_cli.deconvolution.diagnostics.finding import Finding, as_warnings
from mht_cli.notice import Notice


def diagnose(analysis: Analysis) -> tuple[Notice, ...]:
    inherited = analysis.model.warnings if analysis.borrowed else ()
    return (
        *(Notice(notice.code, f"When `mht fit` made the model, it warned: {notice.message}") for notice in inherited),
        *as_warnings(_findings(analysis)),
    )


def _findings(analysis: Analysis) -> Iterator[Finding]:
    if analysis.borrowed:
        yield from borrowed.covariate_mismatch(analysis)
        yield from borrowed.unseen_cells(analysis)
        yield from borrowed.list_mismatch(analysis)
    elif analysis.model.is_a_plain_count:
        yield from misfit.nobody_missing(analysis)
        yield from known_list.exceeds_list(analysis)
    else:
        yield from evidence.no_information(analysis)
        yield from waves.waves_not_exchangeable(analysis)
        yield from misfit.model_misfit(analysis)
        yield from known_list.exceeds_list(analysis)
        yield from known_list.unexplained_nonresponse(analysis)
        yield from floor.low_floor(analysis.model)
        yield from floor.mass_at_floor(analysis)
        yield from evidence.weak_evidence(analysis)
    yield from sample.small_class(analysis)
    yield from sample.list_weights_assumed(analysis)
