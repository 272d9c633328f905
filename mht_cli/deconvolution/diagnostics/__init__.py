"""The warnings. Each says what it means for the estimate, and what to do."""

from mht_cli.deconvolution.analysis import Analysis
from mht_cli.deconvolution.diagnostics import evidence, misfit, sample, waves
from mht_cli.notice import Notice


def diagnose(analysis: Analysis) -> tuple[Notice, ...]:
    model, profile = analysis.model, analysis.profile
    if analysis.borrowed:
        found = [Notice(notice.code, f"In the model's survey: {notice.message}") for notice in model.warnings]
        found += [*sample.unseen_cells(analysis), *sample.list_mismatch(analysis)]
    else:
        found = [
            *misfit.model_misfit(model, profile),
            *waves.waves_not_exchangeable(analysis.tally, analysis.design_effect.largest),
            *misfit.unexplained_nonresponse(model, profile),
            *misfit.mass_at_floor(model, profile),
            *misfit.low_floor(model),
            *evidence.lack_of_evidence(model, profile),
        ]
    return (*found, *sample.small_class(analysis), *sample.list_weights_assumed(analysis))
