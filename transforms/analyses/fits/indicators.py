"""From the fits to `life_indicators`, `gamma_lives`, `life_curves` and `remaining_life`."""

import numpy as np
import polars as pl

from models import renewal, weibull
from transforms.analyses.fits.remaining import remaining_life
from transforms.analyses.fits.weibull_fits import GAMMAS
from transforms.frames.conversion import as_columns, numbers
from transforms.frames.notes import join_notes, note_if
from transforms.night import Findings, Night

_FITS_PER_BATCH = 1_000
_KEY = ("cohort", "mode", "age_unit")


def derive_indicators(night: Night) -> Findings:
    fits = night.table("life_fits")
    if fits.is_empty():
        return Findings()
    drawn = fits.select(*_KEY, "shape", "scale").hstack(night.table("curve_ages"))
    curves = night.map_batches(_life_curves, list(drawn.iter_slices(_FITS_PER_BATCH)))
    return Findings(
        {
            "life_indicators": _life_indicators(fits),
            "gamma_lives": pl.concat(_gamma_lives(fits, gamma) for gamma in GAMMAS),
            "life_curves": pl.concat(curves),
            "remaining_life": remaining_life(night, fits),
        }
    )


def _why_null(*bounds: str) -> pl.Expr:
    unbounded = pl.any_horizontal(pl.col(bounds).is_null())
    return pl.coalesce("why_unfitted", note_if(unbounded, "The data are too weak to bound life."))


@np.errstate(all="ignore")
def _life_indicators(fits: pl.DataFrame) -> pl.DataFrame:
    shape, scale = numbers(fits, "shape"), numbers(fits, "scale")
    lag = renewal.repair_lag(shape, scale)
    values = as_columns(
        mean_life=weibull.mean_life(shape, scale),
        life_cv=weibull.life_cv(shape),
        median_life=weibull.gamma_life(shape, scale, 0.5),
        b10=weibull.gamma_life(shape, scale, 0.9),
        critical_life=weibull.gamma_life(shape, scale, numbers(fits, "required_reliability")),
        repair_lag_until=lag.until,
        repair_lag_area=lag.area,
    )
    no_lag = pl.col("scale").is_not_null() & pl.col("repair_lag_until").is_null()
    return fits.with_columns(values).select(
        *_KEY,
        *(each.name for each in values),
        "quality",
        "required_reliability",
        "confidence",
        "critical_life_lo",
        b10_lo="life_lo_90",
        note=join_notes(
            _why_null("life_lo_90", "critical_life_lo"),
            note_if(no_lag, "Lives scatter so widely (life_cv over 1.73) that repairs never lag."),
        ),
    )


@np.errstate(all="ignore")
def _gamma_lives(fits: pl.DataFrame, gamma: int) -> pl.DataFrame:
    life = weibull.gamma_life(numbers(fits, "shape"), numbers(fits, "scale"), gamma / 100)
    bound = f"life_lo_{gamma}"
    return fits.select(
        *_KEY,
        *as_columns(life=life),
        gamma=pl.lit(gamma, pl.Int64),
        life_lo=bound,
        note=_why_null(bound),
    )


@np.errstate(all="ignore")
def _life_curves(fits: pl.DataFrame) -> pl.DataFrame:
    age, shape, scale = fits["age"].to_numpy(), numbers(fits, "shape"), numbers(fits, "scale")
    renewals = renewal.renewals(shape, scale, age)
    curve = shape[:, None], scale[:, None], age
    hazard = weibull.hazard(*curve)
    asymptotic = renewal.asymptotic_renewals(*curve)
    tables = {
        "age": age,
        "reliability": weibull.reliability(*curve),
        "observed_reliability": fits["observed"].to_numpy(),
        "density": weibull.density(*curve),
        "hazard": hazard,
        "renewals": renewals.expected,
        "replacement_rate": renewals.rate,
        "renewals_asymptotic": asymptotic,
        "repair_lag_rate": hazard * asymptotic,
    }
    listed = ~np.isnan(age)
    columns = as_columns(**{name: table[listed] for name, table in tables.items()})
    return fits.select(_KEY)[np.nonzero(listed)[0]].hstack(columns)
