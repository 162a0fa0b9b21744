"""Lives on the calendar, and the age that each had on a given day."""

import polars as pl

from transforms.analyses.changes.reach import STILL_RUNS
from transforms.frames.labels import COHORT_KEY
from transforms.lifetimes.clocks import Clocks
from transforms.lifetimes.meters import read_meters
from transforms.night import Night

_MOMENT = pl.Datetime("us")
_FARTHEST_DAYS = 100_000

_running, _pace = pl.col("status") == "running", pl.col("age_per_day")


def lives_on_the_calendar(night: Night, changes: pl.DataFrame) -> tuple[pl.DataFrame, Clocks]:
    """The lives of cohorts with a change, as `reach` wants them. `row` is their place in `lives`.

    Each had its `last_age` at the moment `last_seen`. A missing date is told from the pace of use.
    """
    lives = night.table("lives")
    cohorts = lives.select(pl.col("cohort").unique())
    named = cohorts.filter(COHORT_KEY.is_in(changes["cohort_key"].implode()))["cohort"]
    last_age = pl.when(_running).then("age_now").otherwise("age")
    last_day = pl.when(_running).then("forecast_from").otherwise("removed_on").cast(_MOMENT)
    lasted = pl.when(_pace > 0).then(days_long(last_age / _pace))
    installed = pl.col("installed_on").cast(_MOMENT)
    last_seen = pl.coalesce(last_day, installed + lasted)
    placed = (
        lives.with_row_index("row")
        .filter(pl.col("cohort").is_in(named.implode()), pl.col("count") > 0)
        .select(
            *("row", "cohort", "asset", "status", "mode", "count", "used", "age_unit"),
            *("age", "age_from", "entry_age", "age_per_day"),
            began=pl.coalesce(installed, last_day - lasted),
            ended=pl.when(_running).then(STILL_RUNS).otherwise(last_seen),
            last_age=last_age,
            last_seen=last_seen,
        )
    )
    return placed, read_meters(night.records["meters"])[0]


def days_long(days: pl.Expr) -> pl.Expr:
    """The nearest whole number of days, as a duration."""
    return pl.duration(days=days.clip(0, _FARTHEST_DAYS).round().cast(pl.Int64, strict=False))


def age_on(day: str, lives: pl.DataFrame, clocks: Clocks) -> pl.Expr:
    """Each life's age on the day in that column: by its meter, else in proportion to its days."""
    spans = lives.select("asset", "age_unit", "began", "last_seen", day, hours_per_day=24.0)
    spans = clocks.attach(spans).with_columns(age_per_day=1.0)
    by_then, in_all = (
        clocks.gain(spans, pl.col("began"), pl.col(end)) for end in (day, "last_seen")
    )
    return pl.lit((by_then / in_all).fill_nan(1).clip(0, 1)) * pl.col("last_age")
