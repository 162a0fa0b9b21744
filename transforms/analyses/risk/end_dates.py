"""The day on which each life ended."""

import polars as pl

from transforms.frames.origin import ORIGIN
from transforms.night import FROM_A_LOG, Night


def with_end_dates(night: Night) -> Night:
    """Gives the lives `ended_on`, or the last day on which they are known to run."""
    lives, running = night.table("lives"), pl.col("status") == "running"
    if "ended_on" in lives.columns:
        return night
    seen = night.records["lives"].select(*ORIGIN, "observed_on", "delivered_on")
    lasted = (pl.col("age") / pl.col("age_per_day")).round(6).floor()
    by_age = pl.col("installed_on").cast(pl.Int32) + pl.when(lasted < 100_000).then(lasted)
    end = pl.coalesce("removed_on", by_age.cast(pl.Int32).cast(pl.Date), "observed_on")
    last_seen = pl.coalesce("observed_on", "delivered_on").clip(upper_bound=night.as_of)
    logs = night.table("log_ends").with_columns(pl.col("log_ends").dt.date())
    lives = (
        lives.join(seen, on=ORIGIN, how="left", maintain_order="left")
        .join(logs, on="cohort", how="left", maintain_order="left")
        .select(
            *lives.columns,
            watched_from=pl.lit(None, pl.Date),
            ended_on=pl.when(FROM_A_LOG & running)
            .then(pl.coalesce("log_ends", "installed_on"))
            .when("dated")
            .then(pl.when(running).then(last_seen).otherwise(end)),
        )
    )
    return night.with_tables({"lives": lives})
