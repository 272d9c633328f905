"""The page for one question, under the paper's estimator."""

from mht_cli.deconvolution.diagnostics.misfit import LEVEL
from mht_cli.deconvolution.domains import DOMAIN_CAVEAT
from mht_cli.deconvolution.estimate import INTERVAL_CAVEAT
from mht_cli.output.report import cautions, representation, settings, text
from mht_cli.output.report.content import Content
from mht_cli.output.report.rendering import fill
from mht_cli.output.report.sections import (
    back_test,
    chances,
    efforts,
    known_list,
    sensitivity,
    series,
    shares,
    summary,
)
from mht_cli.output.response import frame_tables
from mht_cli.output.survey_tables import pooling_words


def render(content: Content) -> str:
    model = content.details[0].model
    # With a model file these are no options, but they still shape the result.
    implied = {"method": model.method, "kernel": model.kernel.kind, "grid": str(model.kernel.grid)}
    return fill(
        "page.html",
        content.record,
        *(back_test, chances, efforts, known_list, sensitivity, series, shares, summary),
        *(cautions, frame_tables, representation, settings),
        content=content,
        title=content.title or "Survey shares corrected for nonresponse",
        options=implied | content.record["settings"] | {"solver": sorted({each.solver for each in content.groups})},
        borrowed="model" in content.record,
        interval=text.interval_name(content.groups[0].level),
        percent=text.Percent.suited_to(content.groups),
        pooling_words=pooling_words,
        INTERVAL_CAVEAT=INTERVAL_CAVEAT,
        DOMAIN_CAVEAT=DOMAIN_CAVEAT,
        MISFIT_LEVEL=LEVEL,
    )
