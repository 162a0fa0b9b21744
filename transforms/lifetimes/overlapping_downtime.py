"""A machine that stands for two reasons at once stands only once."""

import polars as pl


def overlap_h(stops: pl.DataFrame, *keys: str) -> pl.Series:
    """For each row, the part of its `downtime_h` from `at` that earlier rows of its keys cover."""
    start = pl.col("start")
    spans = (
        stops.select(*keys, "downtime_h", start=pl.col("at").dt.epoch("s") / 3600)
        .with_row_index()
        .filter(pl.col("downtime_h") > 0)
        .sort("start", "downtime_h")
    )
    covered_until = (start + pl.col("downtime_h")).cum_max().shift().over(keys)
    covered = spans.select((covered_until - start).round(6).clip(0, "downtime_h").fill_null(0))
    return pl.zeros(stops.height, eager=True).scatter(spans["index"], covered.to_series())
