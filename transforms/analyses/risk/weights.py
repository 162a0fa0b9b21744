"""What a part's failure weighs, beside the chance that it happens."""

import polars as pl

from transforms.night import Night

_WEIGHTS = {"A": 4.0, "B": 2.0, "C": 1.0}


def weight(cohorts: pl.DataFrame, night: Night) -> pl.Expr:
    """What a part's failure weighs, by its `failure_cost` among the cohorts' or `criticality`."""
    costs = night.with_settings(cohorts.select("cohort").unique(), "failure_cost")["failure_cost"]
    by_criticality = pl.col("criticality").replace_strict(
        _WEIGHTS, default=1.0, return_dtype=pl.Float64
    )
    return pl.coalesce(pl.col("failure_cost") / pl.lit(costs.median(), pl.Float64), by_criticality)
