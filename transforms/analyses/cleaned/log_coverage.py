"""When the failure logs that speak of each machine were kept, and what they record."""

from datetime import date

import numpy as np
import polars as pl

from transforms.frames.ordering import distinct
from transforms.lifetimes.silences import gaps
from transforms.lifetimes.spans import IS_FAILURE
from transforms.night import Night

_FIGURES = ("downtime_h", "cost")


def coverage(events: pl.DataFrame, night: Night) -> tuple[pl.DataFrame, pl.DataFrame]:
    """For each asset: log_opens, logs_downtime_h and logs_cost. And its gaps: after, before.

    A machine that never failed is in no failure log, so the logs of its cohorts speak for it.
    """
    records = night.records["events"]
    logs = (
        records.group_by("log")
        .agg(
            pl.col(_FIGURES).is_not_null().any().name.prefix("logs_"),
            log_opens=pl.coalesce(pl.col("log_starts").min().cast(pl.Datetime("us")), pl.min("at")),
            fails=IS_FAILURE.any(),
            days=pl.col("at").filter(pl.col("event") != "installed").dt.date().unique().sort(),
            sources=pl.col("source").unique(),
        )
        .filter("fails")
    )
    places = distinct(events, "asset", "cohort", "log")
    feeds = places.select("cohort", "log").unique()
    speak = places.select("asset", "cohort").join(feeds, on="cohort").unique(["asset", "log"])
    facts = speak.join(logs.drop("days", "sources"), on="log", how="left")
    facts = facts.group_by("asset").agg(pl.min("log_opens"), pl.col("^logs_.*$").any())
    silences = pl.DataFrame(
        [
            (log, *gap)
            for log, days, sources in logs.select("log", "days", "sources").iter_rows()
            for gap in _gaps(days, sources, night)
        ],
        {"log": pl.String, "after": pl.Date, "before": pl.Date},
        orient="row",
    )
    return facts, speak.join(silences, on="log")


def _gaps(days: list[date | None], sources: list[str], night: Night) -> list[tuple[date, date]]:
    """The last day before each long silence and the first after it, unless `quiet_on` is in it."""
    quiet = [day for source in sources for day in night.settings.for_source(source).quiet_on]
    known = [day for day in days if day]
    found = gaps(np.array([day.toordinal() for day in known], dtype=np.float64))
    ends = [(known[each], known[each + 1]) for each in found]
    return [(a, b) for a, b in ends if not any(a <= day <= b for day in quiet)]
