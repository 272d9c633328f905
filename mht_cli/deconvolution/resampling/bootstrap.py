"""The mean squared error of each share."""

import math
from functools import partial

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.analysis import Analysis
from mht_cli.deconvolution.finite_population import calibrated_on, replicate_variance_kept, residual_squares
from mht_cli.deconvolution.resampling.replicates import Resampler
from mht_cli.deconvolution.results import Bootstrap, ClassError
from mht_cli.deconvolution.summary import fields_of, summarise
from mht_cli.parallel.runner import Runner

BOOTSTRAP_CAVEAT = (
    "The RMSE takes the fitted distributions for the true ones. It leaves out that others fit the same counts as "
    "well, and any failure of the model, so 1.96 RMSE is too narrow for an interval. Use that of `mht estimate`."
)


def measure_errors(resampler: Resampler, runner: Runner) -> Bootstrap:
    analysis = resampler.analysis
    chunks = runner.map(partial(_power_sums, resampler), resampler.chunks, "Replicates")
    sums = sum(chunks, start=np.zeros((5, len(analysis.shares))))
    fitted = round(sums[0, 0])
    failures = resampler.failures(fitted)
    _, bias, resampled, fourth, naive_variance = sums / fitted
    sampling = np.zeros_like(bias)
    if analysis.design is None:
        sampling, naive_variance = _sampling_variance(analysis), _naive_variance(analysis)
    noise = np.sqrt(np.maximum(fourth - resampled**2, 0) / (fitted - 1))
    if analysis.design:
        kept = replicate_variance_kept(analysis, resampled, naive_variance)
        bias, resampled, noise = bias * np.sqrt(kept), resampled * kept, noise * kept
    if analysis.is_full_count:
        naive_variance = np.zeros_like(bias)

    summary, population = summarise(analysis), analysis.population_size
    classes = []
    for code, share in enumerate(summary.classes):
        mse = float(resampled[code] + sampling[code])
        rmse = math.sqrt(mse)
        classes.append(
            ClassError(
                **fields_of(share),
                mse=mse,
                rmse=rmse,
                mse_deconvolution=None if analysis.design else float(resampled[code]),
                mse_sampling=None if analysis.design else float(sampling[code]),
                bias=float(bias[code]),
                standard_error=math.sqrt(max(mse - bias[code] ** 2, 0)),
                naive_standard_error=math.sqrt(naive_variance[code]),
                mse_monte_carlo_error=float(noise[code]),
                rmse_monte_carlo_error=float(noise[code]) / (2 * rmse) if rmse else 0.0,
                total_mse=population and population**2 * mse,
                total_rmse=population and population * rmse,
                total_bias=population and population * float(bias[code]),
            )
        )
    return Bootstrap(
        **fields_of(summary, classes=tuple(classes), warnings=summary.warnings + failures),
        resampling="rao-wu" if analysis.design else "parametric",
        replicates=resampler.replicates,
        failed_replicates=resampler.replicates - fitted,
    )


def _power_sums(resampler: Resampler, index: int) -> Floats:
    """Over one chunk: the errors to the powers 0, 1, 2 and 4, and the naive errors squared. Memory stays flat."""
    errors, naive_errors = resampler.chunk(index).errors(resampler.analysis)
    return np.asarray(np.sum([errors**0, errors, errors**2, errors**4, naive_errors**2], axis=1))


def _sampling_variance(analysis: Analysis) -> Floats:
    """The second term: the variance of the Horvitz-Thompson shares if each respondent's chance s were known.

    A respondent adds (1 - f s) / s^2 times the squared residual of the class's indicator, where f is the sampling
    fraction. Calibration leaves only the part of the indicator that the margins do not explain.
    """
    fit, inflated = analysis.model.fit, analysis.inflated
    fraction = 0.0
    if analysis.population_size:
        fraction = min((analysis.listed.units if analysis.listed else inflated.sum()) / analysis.population_size, 1)
    # A method may move an inflation beyond its distribution's mean; the spread about that mean still holds.
    spread = fit.distributions @ fit.kernel.inflations**2 - (fit.distributions @ fit.kernel.inflations) ** 2
    spread *= not analysis.everyone_responded
    squares = analysis.totals * (analysis.dispersion * (fit.inflations**2 + spread) - fraction * fit.inflations)
    predictors = calibrated_on(analysis)
    return residual_squares(analysis, predictors, inflated, np.maximum(squares, 0)) / float(inflated.sum()) ** 2


def _naive_variance(analysis: Analysis) -> Floats:
    totals, constant = analysis.totals, np.ones((1, len(analysis.cells)))
    return residual_squares(analysis, constant, totals, totals * analysis.dispersion) / float(totals.sum()) ** 2
