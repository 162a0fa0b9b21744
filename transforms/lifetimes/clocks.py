"""How fast a part ages: by the calendar, by its asset's hours a day, or by its asset's meter."""

from dataclasses import dataclass

import numpy as np
import polars as pl

DAYS_A_YEAR = 365.25
METER_UNITS = ("t", "mrev", "cycles", "km", "h")
"""Best first: work done says more about wear than time does."""

_NEAREST_DAYS = 7
"""The pace outside the readings spans at least a week, so that one idle Sunday does not set it."""
_RECENT_DAYS = 28


def days(moment: pl.Expr) -> pl.Expr:
    """A date or a moment, as days since 1970."""
    return moment.dt.epoch("us") / 86_400e6


def days_between(start: pl.Expr, end: pl.Expr) -> pl.Expr:
    return (end.dt.epoch("us") - start.dt.epoch("us")) / 86_400e6


def steady_pace(unit: pl.Expr, hours_per_day: str | float = "hours_per_day") -> pl.Expr:
    """Age gained in a day without a meter, at a column's or a number's hours; null if unknown."""
    return (
        pl.when(unit == "d")
        .then(1.0)
        .when(unit == "y")
        .then(1 / DAYS_A_YEAR)
        .when(unit == "h")
        .then(hours_per_day)
    )


@dataclass(frozen=True)
class Clocks:
    """The plant's meters, each as a line through its readings that goes on at both ends.

    `meters` has asset, age_unit, meter (a number), and its first and last day and recent pace.
    `stretches` has meter, day, total and pace: the count on that day, and its rise from then on.
    """

    meters: pl.DataFrame
    stretches: pl.DataFrame

    @classmethod
    def of(cls, readings: pl.DataFrame) -> "Clocks":
        """From rising readings (meter, asset, age_unit, day, total), by meter and day."""
        day, total = pl.col("day"), pl.col("total")

        def pace_over(span: pl.Expr) -> pl.Expr:
            counts, dates = total.filter(span), day.filter(span)
            return (counts.max() - counts.min()) / (dates.max() - dates.min())

        def last(span: int) -> pl.Expr:
            return (day.shift(-1) > day.max() - span).fill_null(True)

        meters = readings.group_by("meter", "asset", "age_unit").agg(
            first_day=day.first(),
            last_day=day.last(),
            first_total=total.first(),
            pace_before=pace_over((day.shift() < day.min() + _NEAREST_DAYS).fill_null(True)),
            pace_after=pace_over(last(_NEAREST_DAYS)),
            recent_pace=pace_over(last(_RECENT_DAYS)),
        )
        before = meters.select(
            "meter", day="first_day", total="first_total", pace="pace_before", since=-np.inf
        )
        inside = pl.col("meter") == pl.col("meter").shift(-1)
        onward = readings.join(meters, on="meter", maintain_order="left").select(
            "meter",
            "day",
            "total",
            pace=pl.when(inside)
            .then((total.diff() / day.diff()).shift(-1))
            .otherwise("pace_after"),
            since=day,
        )
        return cls(
            meters.select("meter", "asset", "age_unit", "first_day", "last_day", "recent_pace"),
            pl.concat([before, onward]).sort("meter", "since"),
        )

    def attach(self, frame: pl.DataFrame) -> pl.DataFrame:
        """`frame` with `meter` and `age_per_day`, for its asset, age_unit and hours_per_day."""
        meters = self.meters.select("asset", "age_unit", "meter", "recent_pace")
        frame = frame.drop("meter", strict=False)
        if meters.is_empty():
            frame = frame.with_columns(
                meter=pl.lit(None, pl.UInt32), recent_pace=pl.lit(None, pl.Float64)
            )
        else:
            frame = frame.join(meters, on=("asset", "age_unit"), how="left", maintain_order="left")
        pace = pl.coalesce("recent_pace", steady_pace(pl.col("age_unit")))
        return frame.with_columns(age_per_day=pace).drop("recent_pace")

    def gain(self, frame: pl.DataFrame, start: pl.Expr, end: pl.Expr) -> pl.Series:
        """Age gained between two moments, for each row of an attached frame; null if unknown."""
        spans = frame.select("meter", "age_per_day", start=start, end=end).with_columns(
            gain=days_between(pl.col("start"), pl.col("end")) * pl.col("age_per_day")
        )
        rows = (spans["meter"].is_not_null() & spans["gain"].is_not_null()).arg_true()
        if rows.is_empty():
            return spans["gain"]
        metered = spans[rows]
        counted = self._count(metered, "end") - self._count(metered, "start")
        # Rounded, so that a meter that stood still gives exactly 0.
        return spans["gain"].scatter(rows, counted.round(8))

    def _count(self, spans: pl.DataFrame, moment: str) -> pl.Series:
        asked = spans.select("meter", asked=days(pl.col(moment))).with_row_index()
        found = asked.sort("asked").join_asof(
            self.stretches, left_on="asked", right_on="since", by="meter", check_sortedness=False
        )
        count = pl.col("total") + (pl.col("asked") - pl.col("day")) * pl.col("pace")
        return asked["asked"].scatter(found["index"], found.select(count).to_series())
