"""What the life fits say of each running part: its chance of failing and its due date."""

import numpy as np
import polars as pl

from models.arrays import Array
from models.laws import Law
from transforms.analyses.fits.governing import part_laws
from transforms.analyses.risk.cohort_laws import why_no_law
from transforms.frames.conversion import as_columns, numbers
from transforms.frames.origin import ORIGIN
from transforms.night import Night

SAME_UNIT = pl.col("age_unit").eq_missing(pl.col("fit_unit"))

_PARTS_PER_BATCH = 50_000
_FARTHEST_DAYS = 36_525
_OUTLIVED_HAZARD = 9.2  # One part in 10,000 lasts so long.

_age, _pace = pl.col("age"), pl.col("age_per_day")


def running_parts(lifetimes: pl.DataFrame) -> pl.DataFrame:
    """The parts in service, with their `age` on `forecast_from`."""
    return (
        lifetimes.lazy()
        .filter(pl.col("status") == "running", pl.col("count") > 0)
        .select(
            *("cohort", "unit", "asset", "position", "count", "installed_on", "used", *ORIGIN),
            *("age_unit", "age_per_day", "forecast_from", "stale", "criticality"),
            age="age_now",
        )
        .collect()
    )


def with_risks(
    parts: pl.DataFrame, laws: pl.DataFrame, fits: pl.DataFrame, night: Night
) -> pl.DataFrame:
    """Adds horizon_days, failure_probability, due_on, and `due_day`, which no calendar limits."""
    laws = night.with_settings(laws, "horizon_days").select(
        *("cohort", "fit_unit", "mean_life", "critical_life", "horizon_days"),
        why_no_law=why_no_law(),
    )
    parts = parts.join(laws, on="cohort", how="left", maintain_order="left")
    pace = pl.when(SAME_UNIT & (_pace > 0)).then(_pace)
    parts = parts.with_columns(span=pace * pl.col("horizon_days"))

    curves = part_laws(fits, parts["cohort"])
    age, span = numbers(parts, "age"), numbers(parts, "span")
    batches = [
        (curves.take(which), age[which], span[which])
        for which in np.array_split(np.arange(len(parts)), len(parts) // _PARTS_PER_BATCH + 1)
    ]
    at_mean_rate = 1 - (-pl.col("span") / pl.col("mean_life")).exp()
    ahead = (pl.col("critical_life") - _age) / pace
    # At today's pace, a machine that once ran faster would have been due before it had the part.
    due_day = day_after("forecast_from", ahead).clip(pl.col("installed_on").cast(pl.Int32))
    return (
        parts.hstack(pl.concat(night.map_batches(_chances, batches)))
        .with_columns(
            failure_probability=pl.when(_age.is_null()).then(at_mean_rate).otherwise("chance"),
            due_day=due_day,
        )
        .with_columns(due_on=on_the_calendar())
    )


def _chances(batch: tuple[Law, Array, Array]) -> pl.DataFrame:
    curves, age, span = batch
    outlived = pl.Series("outlived", curves.cumulative_hazard(age) > _OUTLIVED_HAZARD)
    return pl.DataFrame([*as_columns(chance=curves.failure_probability(age, span)), outlived])


def day_after(start: str, days: pl.Expr) -> pl.Expr:
    """The day, counted from 1970, within which so many days after `start` run out."""
    return pl.col(start).cast(pl.Int32) + days.round(6).floor()


def on_the_calendar() -> pl.Expr:
    """`due_day` as a date; null if it lies over a century from `forecast_from`."""
    near = (pl.col("due_day") - pl.col("forecast_from").cast(pl.Int32)).abs() <= _FARTHEST_DAYS
    return pl.when(near).then("due_day").cast(pl.Int32).cast(pl.Date)


def is_overdue() -> pl.Expr:
    return pl.col("due_day") < pl.col("forecast_from").cast(pl.Int32)
