"""Fits every stint at once, and turns the results back into the readings' own terms."""

import numpy as np
import polars as pl

from models import wear
from models.wear_series import Series
from transforms.analyses.wear.histories import last_of_runs, numbered
from transforms.analyses.wear.pace import with_pace
from transforms.lifetimes.clocks import days
from transforms.night import Night

_AGE = pl.col("clock") - pl.col("origin")
_POWER = pl.col("model") == "power"


def fit_points(readings: pl.DataFrame, night: Night) -> tuple[pl.DataFrame, pl.DataFrame]:
    """A row for each point's current stint, and the readings with `used`.

    Earlier stints are fitted too: they show the scatter, and lend their rates. A row's ages count
    from its `origin`. `gap`, `slope`, `own_slope` and `last_x` are on the model's scale, where wear
    always rises: logarithms for the power law.
    """
    readings = night.with_settings(readings, "wear_model")
    has_logarithm = (_AGE > 0) & (pl.col("value") > 0) & (pl.col("limit") > 0)
    can_be_power = (pl.col("wear_model") == "power") & has_logarithm.last().over("stint")
    readings = readings.with_columns(
        model=pl.when(can_be_power).then(pl.lit("power")).otherwise(pl.lit("linear"))
    ).with_columns(used=~_POWER | has_logarithm)
    used = readings.filter("used")
    ends, counts = last_of_runs(used, "stint")
    stints = _described(ends, readings, night)

    x, y = used.select(x=_scaled(_AGE), y=_scaled(pl.col("value")) * pl.col("toward"))
    pool = ("cohort", "age_unit", "model")
    series = Series(x.to_numpy(), y.to_numpy(), counts, numbered(stints, *pool))
    limit = stints.select(_scaled(pl.col("limit")) * pl.col("toward")).to_series().to_numpy()
    fit = wear.forecast(
        series,
        limit,
        stints["confidence"].to_numpy(),
        kin=numbered(stints, *pool, "point"),
        may_run_in=(stints["model"] == "linear").to_numpy(),
    )
    last_x = series.age[series.last]
    horizon = stints.select(_scaled(_age_at_horizon(night))).to_series().to_numpy()
    results = pl.DataFrame(
        {
            "n_readings": counts - fit.n_running_in,
            "n_running_in": fit.n_running_in,
            "n_ages": series.n_ages,
            "n_lenders": fit.n_lenders,
            "freedom": fit.outlook.freedom,
            "last_x": last_x,
            "span": series.span,
            "start": fit.start,
            "gap": limit - fit.start,
            "last_gap": limit - series.value[series.last],
            "slope": fit.rate,
            "own_slope": fit.own_rate,
            "past_limit": fit.past,
            "bend": fit.bend,
            "wild": fit.wild,
            "life": fit.life,
            "life_lo": fit.life_lo,
            "chance": wear.chance_past_limit(fit.outlook, limit, horizon - last_x),
        },
        nan_to_null=True,
    )
    steady = np.arange(used.height) >= np.repeat(series.first + fit.n_running_in, counts)
    marks = readings["used"].clone().scatter(readings["used"].arg_true(), steady)
    return _in_own_terms(stints.hstack(results).filter("current")), readings.with_columns(marks)


def _scaled(amount: pl.Expr) -> pl.Expr:
    return pl.when(_POWER).then(amount.log()).otherwise(amount)


def _unscaled(amount: pl.Expr) -> pl.Expr:
    plain = pl.when(_POWER).then(amount.exp()).otherwise(amount)
    return pl.when(plain.is_finite()).then(plain)


def _described(ends: pl.DataFrame, readings: pl.DataFrame, night: Night) -> pl.DataFrame:
    """Each stint's last reading, with what its other readings and the settings add."""
    day, dated_clock = days(pl.col("at")), pl.when(pl.col("at").is_not_null()).then("clock")
    facts = readings.group_by("stint").agg(
        n_unused=(~pl.col("used")).sum(),
        limit_varies=pl.col("limit").min() != pl.col("limit").max(),
        first_at=pl.col("at").min(),
        seen_pace=(dated_clock.max() - dated_clock.min()) / (day.max() - day.min()),
    )
    places = (
        readings.filter("current", pl.col("asset").is_not_null() | pl.col("position").is_not_null())
        .sort("clock", "asset", "position")
        .unique("part", keep="last")
        .select("part", "asset", "position")
    )
    stints = (
        ends.drop("asset", "position")
        .join(facts, on="stint", how="left", maintain_order="left")
        .join(places, on="part", how="left", maintain_order="left")
        .with_columns(
            last_read_on=pl.coalesce(
                pl.col("at").dt.date(), pl.min_horizontal("delivered_on", pl.lit(night.as_of))
            )
        )
    )
    return with_pace(night.with_settings(stints, "confidence", "horizon_days"), night)


def _age_at_horizon(night: Night) -> pl.Expr:
    unread = (pl.lit(night.as_of) - pl.col("last_read_on")).dt.total_days()
    return _AGE + (unread + pl.col("horizon_days")).clip(0) * pl.col("age_per_day")


def _in_own_terms(points: pl.DataFrame) -> pl.DataFrame:
    signed = pl.col("slope") * pl.col("toward") + 0.0
    start_value = _unscaled(pl.col("start") * pl.col("toward") + 0.0)
    return points.with_columns(
        last_age=_AGE,
        start_value=start_value,
        exponent=pl.when(_POWER).then(signed),
        rate=pl.when(_POWER).then(start_value * signed * _AGE ** (signed - 1)).otherwise(signed),
        life=_unscaled(pl.col("life")),
        life_lo=_unscaled(pl.col("life_lo")),
    )
