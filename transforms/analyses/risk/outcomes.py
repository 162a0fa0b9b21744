"""Which past days a cohort can be tested from, and what happened after them."""

from datetime import date

import polars as pl

from transforms.frames.origin import ORIGIN
from transforms.night import FROM_A_LOG, Night

_QUARTERS = 4

# A log knows a part by its place, and a list of lives by its row.
PART_KEY = (
    *(pl.when(FROM_A_LOG).then(name).alias(name) for name in ("asset", "position")),
    *(pl.when(~FROM_A_LOG).then(name).alias(name) for name in ORIGIN),
)
KEY_NAMES = ("cohort", "asset", "position", *ORIGIN)

_running = pl.col("status") == "running"


def dated_lives(night: Night) -> pl.DataFrame:
    """The lives, with `ended_on`: the day of their end, or the last on which they are known to run.

    It is null for a life that a replay cannot cut soundly.
    """
    seen = night.records["lives"].select(*ORIGIN, "observed_on", "delivered_on")
    lasted = (pl.col("age") / pl.col("age_per_day")).round(6).floor()
    by_age = pl.col("installed_on").cast(pl.Int32) + pl.when(lasted < 100_000).then(lasted)
    end = pl.coalesce("removed_on", by_age.cast(pl.Int32).cast(pl.Date), "observed_on")
    ended_on = pl.when(_running).then(pl.coalesce("observed_on", "delivered_on")).otherwise(end)
    logs = night.table("log_ends").with_columns(pl.col("log_ends").dt.date())
    return (
        night.table("lives")
        .lazy()
        .filter(pl.col("count") > 0)
        .join(seen.lazy(), on=ORIGIN, how="left")
        .join(logs.lazy(), on="cohort", how="left")
        .select(
            *KEY_NAMES,
            *("status", "count", "installed_on", "dated"),
            ended_on=pl.when(FROM_A_LOG & _running)
            .then(pl.coalesce("log_ends", "installed_on"))
            .when("dated")
            .then(ended_on),
        )
        .collect()
    )


def plan_cutoffs(lives: pl.DataFrame, night: Night) -> tuple[pl.DataFrame, int]:
    """Each dated cohort's cutoffs with its horizon_days, and the number of partly dated cohorts.

    The cutoffs are the last four first days of a quarter whose horizon the records cover in full.
    `hindsight` marks a list without running parts, whose very rows tell which parts were to fail.
    """
    ends = pl.col("ended_on")
    by_file = lives.group_by("cohort", "source").agg(
        last=ends.max(), every=ends.is_not_null().all(), some=pl.any("dated"), runs=_running.any()
    )
    # A list of lives goes on to its last date, also for a cohort that had a quiet year.
    last = pl.when(FROM_A_LOG).then("last").otherwise(pl.max("last").over("source"))
    cohorts = (
        by_file.with_columns(last=last)
        .group_by("cohort")
        .agg(
            pl.max("last").clip(upper_bound=night.as_of),
            pl.all("every"),
            pl.any("some"),
            hindsight=~(pl.col("runs") | FROM_A_LOG).any(),
        )
    )
    dated = night.with_settings(cohorts.filter("every"), "horizon_days")
    # The records' last day may still be filling, so a horizon ends before it.
    latest = (pl.col("last") - pl.duration(days=pl.col("horizon_days") + 1)).dt.truncate("1q")
    cutoffs = pl.concat(
        dated.select("cohort", "horizon_days", "hindsight", cutoff=latest.dt.offset_by(f"-{back}q"))
        for back in range(_QUARTERS)
    )
    partly = cohorts.filter(~pl.col("every") & pl.col("some")).height
    return cutoffs.filter(pl.col("cutoff").dt.year() >= 1), partly


def ended_within(lives: pl.DataFrame, cohorts: pl.DataFrame, cutoff: date) -> pl.DataFrame:
    """The lives that ended in their cohort's horizon, with whether they `were_in_place` before."""
    days = (pl.col("ended_on") - cutoff).dt.total_days()
    return (
        lives.filter(~_running, days > 0)
        .join(cohorts.select("cohort", "horizon_days"), on="cohort")
        .filter(days <= pl.col("horizon_days"))
        .select(
            "cohort",
            *PART_KEY,
            "count",
            failed=pl.col("status") == "failed",
            were_in_place=(pl.col("installed_on") <= cutoff).fill_null(True),
        )
    )
