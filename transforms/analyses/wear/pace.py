"""What ties a measured part's age to the calendar."""

import polars as pl

from transforms.lifetimes.assets import asset_register
from transforms.lifetimes.meters import read_meters
from transforms.night import Night


def with_pace(stints: pl.DataFrame, night: Night) -> pl.DataFrame:
    """Adds `age_per_day`: as for any life, else as the part's own ages and dates show it."""
    clocks, _ = read_meters(night.records["meters"])
    assets = asset_register(night).select("asset", own_hours="hours_per_day")
    rows = (
        night.with_settings(stints, "hours_per_day")
        .join(assets, on="asset", how="left", maintain_order="left")
        .with_columns(hours_per_day=pl.coalesce("own_hours", "hours_per_day"))
    )
    seen = pl.when(pl.col("seen_pace").is_finite()).then("seen_pace")
    pace = pl.coalesce("age_per_day", seen)
    return clocks.attach(rows).with_columns(age_per_day=pl.when(pace > 0).then(pace))
