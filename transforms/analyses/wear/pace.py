"""What ties a measured part's age to the calendar."""

import polars as pl

from transforms.lifetimes.assets import asset_register
from transforms.lifetimes.clocks import days
from transforms.lifetimes.meters import read_meters
from transforms.night import Night


def seen_pace(age: str) -> pl.Expr:
    """Of a group of readings: the age gained in a day, as the dated ones show it."""
    day, dated_age = days(pl.col("at")), pl.when(pl.col("at").is_not_null()).then(age)
    pace = (dated_age.max() - dated_age.min()) / (day.max() - day.min())
    return pl.when(pace.is_finite() & (pace > 0)).then(pace)


def with_pace(stints: pl.DataFrame, night: Night) -> pl.DataFrame:
    """Adds `age_per_day`: as for any life, else as the part's own ages and dates show it."""
    clocks, _ = read_meters(night.records["meters"])
    assets = asset_register(night).select("asset", own_hours="hours_per_day")
    rows = (
        night.with_settings(stints, "hours_per_day")
        .join(assets, on="asset", how="left", maintain_order="left")
        .with_columns(hours_per_day=pl.coalesce("own_hours", "hours_per_day"))
    )
    pace = pl.coalesce("age_per_day", "seen_pace")
    return clocks.attach(rows).with_columns(age_per_day=pl.when(pace > 0).then(pace))
