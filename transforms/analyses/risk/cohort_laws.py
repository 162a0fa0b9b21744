"""Each cohort's law of life as the decisions use it, and how far it can be trusted."""

import numpy as np
import polars as pl

from models.replacement import wear_out_p
from transforms.analyses.fits.batches import IS_ALL
from transforms.analyses.fits.remaining import cohort_quality, part_curves
from transforms.frames.conversion import as_columns, numbers
from transforms.frames.notes import note_if

FITTED = pl.col("mean_life").is_not_null()

_DOUBTS = {
    "assumed_shape": "the shape is assumed",
    "poor_fit": "the fit is poor",
    "thin": "the fit is thin",
}


def cohort_laws(fits: pl.DataFrame) -> pl.DataFrame:
    """Each cohort's fit for mode `all`, with the mean and critical life of its governing curve."""
    laws = fits.filter(IS_ALL).rename({"age_unit": "fit_unit"}).sort("cohort")
    curves = part_curves(fits, laws["cohort"])
    return laws.with_columns(
        as_columns(
            mean_life=curves.mean_remaining(np.zeros(len(curves))),
            critical_life=curves.critical_life(numbers(laws, "required_reliability")),
        )
    )


def cohort_verdicts(fits: pl.DataFrame) -> pl.DataFrame:
    """For each cohort: the worst `quality` behind its curve, and whether it `wears_out`."""
    # A mode that has all of the failures is the test of mode `all` once more.
    failures = pl.col("n_failures")
    tests = fits.filter(IS_ALL | (failures < failures.max().over("cohort")))
    p = wear_out_p(*(numbers(tests, name) for name in ("shape", "shape_lo", "confidence")))
    # One failure has no spread to judge a shape by, and its bound is too bold.
    holm = pl.when(failures > 1).then("p").min() * pl.col("scale").count()
    assumed = (pl.col("method") == "assumed_shape") & (pl.col("shape") > 1)
    wear = (
        tests.with_columns(as_columns(p=p))
        .group_by("cohort")
        .agg(wears_out=(holm < 1 - pl.col("confidence").first()).fill_null(False) | assumed.any())
    )
    return cohort_quality(fits).join(wear, on="cohort")


def doubt() -> pl.Expr:
    """The clause that admits a `quality` short of `ok`."""
    return pl.col("quality").replace_strict(_DOUBTS, default=None, return_dtype=pl.String)


def why_no_law() -> pl.Expr:
    """A clause on why a cohort has no life, with the cure."""
    unfailed, assumed = pl.col("n_failures") == 0, pl.col("method") == "assumed_shape"
    return pl.coalesce(
        note_if(unfailed & assumed, "no failure yet, so life has only a bound (see life_fits)"),
        pl.lit("its cohort has no fitted life (see life_fits)"),
    )


def how_to_pace(unit: pl.Expr) -> pl.Expr:
    """A clause on what it takes to put ages in this unit on the calendar."""
    return pl.coalesce(
        note_if(unit.is_null(), "ages have no unit, so name it in the header or set age_unit"),
        note_if(unit == "h", "the pace of use is unknown, so set hours_per_day"),
        pl.format("the pace of use is unknown, so add the asset's readings in {} to meters", unit),
    )


def percent(share: pl.Expr) -> pl.Expr:
    """ "43 %". Rounding never makes a chance look like none, or like a certainty."""
    return (
        pl.when(share < 0.01)
        .then(pl.lit("under 1 %"))
        .when(share > 0.99)
        .then(pl.lit("over 99 %"))
        .otherwise(pl.format("{} %", (100 * share).round().cast(pl.Int64, strict=False)))
    )
