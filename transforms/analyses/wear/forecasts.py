"""wear_forecasts: each part as the point that reaches its limit first."""

import polars as pl

from transforms.analyses.wear.forecast_notes import forecast_note
from transforms.night import Night
from warehouse.catalogue import TABLES

_UNPUBLISHED = ("failure_probability", "past_limit", "age_per_day")
_FEWEST_FREEDOM = 8  # That of a lone part with 10 readings.
_FARTHEST_DAYS = 365_250

# Ages from a file stay as they are; those made from dates begin again with each new part.
START_AGE = pl.when("by_date").then(0.0).otherwise("origin")


def of_parts(points: pl.DataFrame, night: Night) -> pl.DataFrame:
    """The governing point of each part. Its bound and its risk are the worst of all the points."""
    origin, life, past = pl.col("origin"), pl.col("life"), pl.col("past_limit")
    room = (pl.col("limit") - pl.col("value")).abs()
    bound = (pl.col("life_lo") + origin).min().over("part") - origin
    parts = (
        points.with_columns(
            life_lo=pl.when(pl.col("life_lo").is_not_null()).then(bound.clip(0, pl.col("life_lo"))),
            chance=pl.when(life.is_not_null()).then("chance").max().over("part"),
            nearer_point=pl.when(life.is_null()).then(room).min().over("part") < room,
        )
        .sort("part", ~past, life + origin, room, "point", nulls_last=True)
        .unique("part", keep="first", maintain_order=True)
        .with_columns(
            remaining=pl.when(past).then(0.0).otherwise((life - pl.col("last_age")).clip(0)),
            failure_probability=pl.when(past).then(1.0).when(life.is_not_null()).then("chance"),
            limit_on=_day_at(life),
            due_on=_day_at(pl.when(past).then(pl.coalesce("life_lo", life)).otherwise("life_lo")),
            quality=_quality(),
            start_age=START_AGE,
        )
    )
    return parts.with_columns(note=forecast_note(night.as_of))


def table(parts: pl.DataFrame) -> pl.DataFrame:
    return parts.with_columns(
        pl.col("last_age", "life", "life_lo") + pl.col("start_age"),
        wear_limit="limit",
        last_value="value",
    ).select(*TABLES["wear_forecasts"].schema, *_UNPUBLISHED)


def _day_at(age: pl.Expr) -> pl.Expr:
    """The day on which the part has that age, or the last one before it."""
    ahead = ((age - pl.col("last_age")) / pl.col("age_per_day")).round(6).floor()
    whole_days = pl.when(ahead.abs() < _FARTHEST_DAYS).then(ahead).cast(pl.Int32)
    day = (pl.col("last_read_on").cast(pl.Int32) + whole_days).cast(pl.Date)
    return pl.when(day.dt.year().is_between(1, 9999)).then(day)


def _quality() -> pl.Expr:
    few = (pl.col("n_ages") < 3) | (pl.col("freedom") < _FEWEST_FREEDOM)
    return (
        pl.when(pl.col("life").is_null())
        .then(pl.lit("no_fit"))
        .when((pl.col("bend") != 0) | pl.col("wild"))
        .then(pl.lit("poor_fit"))
        .when(few)
        .then(pl.lit("thin"))
        .otherwise(pl.lit("ok"))
    )
