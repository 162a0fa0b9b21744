"""Failures, downtime and cost: the plant's sums by month, and where most of them arise."""

import polars as pl

from warehouse.outputs.report.packing import Tables, first_of_each

_MEASURES = ("n_failures", "downtime_h", "cost")
_MOST_MONTHS, _MOST_BARS = 360, 10


def loss_listings(tables: Tables) -> dict[str, pl.DataFrame]:
    months = (
        tables["monthly_kpis"]
        .group_by("month")
        .agg(*map(_known_sum, _MEASURES), n_assets=pl.len())
        .sort("month")
    )
    return {"months": months.tail(_MOST_MONTHS), "pareto": _pareto(tables["events"])}


def _known_sum(name: str) -> pl.Expr:
    """Unknown, and not 0, where no row records it."""
    return pl.when(pl.col(name).count() > 0).then(pl.col(name).sum())


def _pareto(events: pl.DataFrame) -> pl.DataFrame:
    """The largest of each measure, by part and by machine, in all the logs and in their last year.

    `total` is of all `n_names`. What is `unnamed` stands apart: in most real logs it would dwarf
    every part.
    """
    at = pl.col("at")
    failures = events.lazy().filter("counted").with_columns(n_failures=pl.lit(1))
    periods = {"year": failures.filter(at > at.max().dt.offset_by("-1y")), "all": failures}
    sums = pl.concat(
        rows.group_by(name=by)
        .agg(*map(_known_sum, _MEASURES), first=at.min(), last=at.max())
        .with_columns(pl.col(_MEASURES).cast(pl.Float64), period=pl.lit(period), by=pl.lit(by))
        .with_columns(pl.col("first").min().dt.date(), pl.col("last").max().dt.date())
        for period, rows in periods.items()
        for by in ("position", "asset")
    )
    chart, value = ("period", "by", "measure"), pl.col("value")
    return (
        sums.unpivot(
            _MEASURES, index=("period", "by", "name", "first", "last"), variable_name="measure"
        )
        .filter(value > 0)
        .with_columns(unnamed=value.filter(pl.col("name").is_null()).sum().over(chart))
        .drop_nulls("name")
        .sort(-value, "name")
        .with_columns(total=value.sum().over(chart), n_names=pl.len().over(chart))
        .collect(engine="in-memory")
        .pipe(first_of_each, chart, _MOST_BARS)
    )
