"""What the report counts as overdue, and as due soon."""

from datetime import date
from typing import Any

import polars as pl

_TO_CHANGE = pl.col("action").eq_missing("change")


def is_overdue(day: date) -> pl.Expr:
    """For the watchlist: a part to change, whose day has passed."""
    return _TO_CHANGE & _is_past(day)


def _is_past(day: date) -> pl.Expr:
    """A part that is past its limit may have no date for it."""
    return (pl.col("due_on") < day).fill_null(pl.col("failure_probability") >= 1).fill_null(False)


def count_due(watchlist: pl.DataFrame, day: date) -> dict[str, Any]:
    """Parts, not rows. `horizon_days` is null unless all have the same."""
    days_left, horizon = (pl.col("due_on") - day).dt.total_days(), pl.col("horizon_days")
    count, action = pl.col("count"), pl.col("action")
    return watchlist.select(
        n_parts=count.sum(),
        overdue=count.filter(is_overdue(day)).sum(),
        soon=count.filter(_TO_CHANGE & days_left.is_between(0, horizon)).sum(),
        keep_spare=count.filter(
            action == "keep_spare", _is_past(day) | (days_left <= horizon)
        ).sum(),
        check=count.filter(action == "check").sum(),
        unjudged=count.filter(pl.col("rank").is_null()).sum(),
        n_unranked_rows=pl.col("rank").null_count(),
        horizon_days=pl.when(horizon.min() == horizon.max()).then(horizon.min()),
    ).row(0, named=True)
