"""The law that governs each fit, as later steps get it: by the protocol, without its formula.

`fits` holds it in the columns `law` and `parameters`. `law_quality` says how far it can be trusted.
"""

import numpy as np
import polars as pl

from models.demand import Doubt
from models.laws import LAWS, Assorted, Law
from models.replacement import wear_out_p
from transforms.analyses.fits.batches import IS_ALL
from transforms.frames.conversion import arrays, as_columns, numbers

_WORST_FIRST = pl.Enum(["no_fit", "assumed_shape", "poor_fit", "thin", "ok"])
_BY_MODES = IS_ALL & pl.col("modes_complete")


def laws_of(fits: pl.DataFrame) -> Law:
    """The law of each row. A row without one answers NaN."""
    rows = fits.select("law", "parameters").with_row_index().drop_nulls()
    sized = rows.with_columns(size=pl.col("parameters").list.len())
    groups = []
    for (name, size), alike in sized.group_by("law", "size", maintain_order=True):
        parameters = alike["parameters"].list.to_array(size).to_numpy().T.copy()
        groups.append((alike["index"].to_numpy().astype(np.intp), LAWS[name](parameters)))
    return Assorted.of(len(fits), groups)


def part_laws(fits: pl.DataFrame, cohorts: pl.Series) -> Law:
    """The law of failure by any cause, for each entry of `cohorts`."""
    listed = fits.select("cohort", "mode", "law", "parameters").filter(IS_ALL).with_row_index()
    found = cohorts.to_frame("cohort").join(
        listed.select("cohort", "index"), on="cohort", how="left", maintain_order="left"
    )
    which = found["index"].fill_null(len(listed)).to_numpy().astype(np.intp)
    return laws_of(pl.concat([listed, listed.clear(1)])).take(which)


def fit_doubt(fits: pl.DataFrame) -> Doubt:
    """The error of each row's fit. One by moments may lack it: then the scale alone is in doubt."""
    return Doubt(
        *arrays(
            fits,
            "shape",
            "scale",
            pl.col("var_log_scale").fill_null(1 / pl.col("n_failures") / pl.col("shape") ** 2),
            pl.col("var_log_shape").fill_null(0),
            pl.col("cov_log_scale_shape").fill_null(0),
        )
    )


def with_weibull_law(fits: pl.DataFrame) -> pl.DataFrame:
    fitted = pl.when(pl.col("shape").is_not_null())
    return fits.with_columns(
        law=fitted.then(pl.lit("weibull")), parameters=fitted.then(pl.concat_list("shape", "scale"))
    )


def with_laws(fits: pl.DataFrame) -> pl.DataFrame:
    """A cohort follows the product of its modes where they are complete."""
    fits = with_weibull_law(fits)
    products = (
        fits.filter(~IS_ALL, pl.col("modes_complete"))
        .select("cohort", "parameters")
        .explode("parameters")
        .group_by("cohort")
        .agg(product="parameters")
    )
    return (
        fits.join(products, on="cohort", how="left", maintain_order="left")
        .with_columns(
            law=pl.when(_BY_MODES).then(pl.lit("modes")).otherwise("law"),
            parameters=pl.when(_BY_MODES).then("product").otherwise("parameters"),
        )
        .drop("product")
    )


def with_verdicts(fits: pl.DataFrame) -> pl.DataFrame:
    """Adds `law_quality`, and whether the cohort `wears_out`."""
    # A product of curves is as doubtful as the most doubtful of them.
    worst = pl.when(~IS_ALL).then("quality").cast(_WORST_FIRST).min().over("cohort").cast(pl.String)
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
    return fits.join(wear, on="cohort", maintain_order="left").with_columns(
        law_quality=pl.when(_BY_MODES).then(worst).otherwise("quality")
    )
