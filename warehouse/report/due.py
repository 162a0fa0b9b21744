"""What the report counts as overdue, and as due soon."""

from datetime import date
from typing import Any

import polars as pl


def is_overdue(day: date) -> pl.Expr:
    """For the watchlist. A part that is past its limit may have no date for it."""
    return (pl.col("due_on") < day).fill_null(pl.col("failure_probability") >= 1).fill_null(False)


def count_due(watchlist: pl.DataFrame, day: date) -> dict[str, Any]:
    """Parts, not rows. `horizon_days` is null unless all have the same."""
    days_left, horizon = (pl.col("due_on") - day).dt.total_days(), pl.col("horizon_days")
    count = pl.col("count")
    return watchlist.select(
        n_parts=count.sum(),
        overdue=count.filter(is_overdue(day)).sum(),
        soon=count.filter(days_left.is_between(0, horizon)).sum(),
        unjudged=count.filter(pl.col("rank").is_null()).sum(),
        n_unranked_rows=pl.col("rank").null_count(),
        horizon_days=pl.when(horizon.min() == horizon.max()).then(horizon.min()),
    ).row(0, named=True)
