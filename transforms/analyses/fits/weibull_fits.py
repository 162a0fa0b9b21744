"""From lifetimes to `life_fits`.

For later steps the table also carries, unpublished:

- `var_log_scale`, `var_log_shape`, `cov_log_scale_shape`: the covariance of the estimates;
- `modes_complete`: the cohort has several modes, every failure has one, and each has a fit;
- `critical_life_lo`, and `life_lo_<gamma>` for each of GAMMAS.

`curve_ages` holds, row for row, the ages of each fit's curves and the reliability observed there.
`plot_points` are for the report.
"""

from dataclasses import replace

import numpy as np
import polars as pl

from models import sample_checks, survival, weibull
from models.life_table import LifeTable
from models.samples import Samples
from models.weibull_bounds import LOWER, UPPER, life_bound, scale_bound, shape_bound
from transforms.analyses.fits.batches import IS_ALL, Batch, plan_batches
from transforms.analyses.fits.curve_ages import curve_ages
from transforms.analyses.fits.fit_notes import with_fit_notes
from transforms.analyses.fits.governing import with_laws, with_verdicts
from transforms.analyses.fits.plot_points import most_points, plot_points
from transforms.frames.conversion import as_columns, numbers
from transforms.night import Findings, Night
from transforms.steps import analysis

GAMMAS = (50, 80, 90, 95, 99)


@analysis(needs=["lives", "cohort_notes"], gives=["fits", "curve_ages", "plot_points", "outliers"])
def fit_lives(night: Night) -> Findings:
    lifetimes = night.table("lives")
    if lifetimes.is_empty():
        return Findings()
    batches = plan_batches(night, lifetimes)
    most = most_points(batches)
    batches = [replace(each, fits=each.fits.with_columns(most_points=most)) for each in batches]
    results = night.map_batches(_fit_in_full, batches)
    fits, curves, points, outliers = (pl.concat(frames) for frames in zip(*results, strict=True))
    fits = with_verdicts(with_fit_notes(with_laws(_with_modes_complete(fits)), outliers, night))
    return Findings(
        {"fits": fits, "curve_ages": curves, "plot_points": points, "outliers": outliers}
    )


def estimate_lives(night: Night, lifetimes: pl.DataFrame) -> pl.DataFrame:
    """The cheap part of `life_fits`, for any lifetimes with at least one row.

    It has cohort, mode, age_unit, method, n_units, n_failures, shape, scale, log_likelihood, the
    covariance and `modes_complete`, and no bounds, checks or notes.
    """
    fits = pl.concat(night.map_batches(_estimate, plan_batches(night, lifetimes)))
    return with_laws(_with_modes_complete(fits))


def _estimate(batch: Batch) -> pl.DataFrame:
    samples, _ = batch.samples()
    return _estimates(batch, samples, batch.fit(samples))


def _fit_in_full(batch: Batch) -> tuple[pl.DataFrame, ...]:
    """The fits with their bounds and checks, their curves' ages, their points, and outliers."""
    samples, life = batch.samples()
    fit, table = batch.fit(samples), LifeTable.of(samples)
    confidence = numbers(batch.fits, "confidence")
    goodness = sample_checks.goodness_of_fit(table, fit)
    results = as_columns(
        shape_lo=shape_bound(fit, confidence, LOWER),
        shape_hi=shape_bound(fit, confidence, UPPER),
        scale_lo=scale_bound(fit, confidence, LOWER),
        scale_hi=scale_bound(fit, confidence, UPPER),
        critical_life_lo=life_bound(fit, numbers(batch.fits, "required_reliability"), confidence),
        **{f"life_lo_{gamma}": life_bound(fit, gamma / 100, confidence) for gamma in GAMMAS},
        gof_p=goodness.p,
        failures_needed=sample_checks.failures_needed(fit.shape, confidence),
    )
    fits = _estimates(batch, samples, fit).with_columns(results, gof_lenient=goodness.lenient)
    fits = fits.with_columns(pl.col("failures_needed").cast(pl.Int64, strict=False))

    ages = curve_ages(fit.shape, fit.scale, samples.rows.max(samples.age))
    observed, listed = np.full_like(ages, np.nan), ~np.isnan(ages)
    observed[listed] = survival.observed_reliability(table, np.nonzero(listed)[0], ages[listed])

    early, late = sample_checks.outliers(samples, fit)
    odd = (early | late) & samples.rows.each(batch.fits.select(IS_ALL).to_series().to_numpy())
    outliers = pl.DataFrame({"life": life[odd], "early": early[odd]})
    curves = pl.DataFrame({"age": ages, "observed": observed})
    return fits, curves, plot_points(fits, table), outliers


def _estimates(batch: Batch, samples: Samples, fit: weibull.Fit) -> pl.DataFrame:
    method = np.select([fit.shape_assumed, fit.by_moments], [0, 1], 2)
    return batch.fits.with_columns(
        *as_columns(
            shape=fit.shape,
            scale=fit.scale,
            log_likelihood=fit.log_likelihood,
            var_log_scale=fit.var_log_scale,
            var_log_shape=fit.var_log_shape,
            cov_log_scale_shape=fit.cov_log_scale_shape,
        ),
        method_asked="method",
        method=pl.Series(["assumed_shape", "moments", "mle"]).gather(method),
        outcome=pl.Series(fit.outcome),
        n_units=pl.Series(samples.units).cast(pl.Int64, strict=False),
        n_failures=pl.Series(samples.failures).cast(pl.Int64, strict=False),
    )


def _with_modes_complete(fits: pl.DataFrame) -> pl.DataFrame:
    n_modes = pl.len().over("cohort") - 1
    each_fitted = (pl.col("scale").is_not_null() | IS_ALL).all().over("cohort")
    complete = (n_modes > 1) & each_fitted & (pl.col("n_without_mode") == 0)
    return fits.with_columns(n_modes=n_modes, modes_complete=complete)
