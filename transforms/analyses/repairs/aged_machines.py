"""Trends and curves from events that have an age in place of a date.

Each machine is watched from age 0 to the age in its last row. The ages stand in for its hour
meter, so that the dated logs' own calculations serve.
"""

from collections.abc import Iterator
from datetime import datetime

import polars as pl

from transforms.analyses.repairs.curves import repair_curves
from transforms.analyses.repairs.trends import asset_trends
from transforms.frames.notes import join_notes, note_if
from transforms.lifetimes.spans import IS_FAILURE, IS_IGNORED
from transforms.night import Night

_HOURS = {"h": 1.0, "d": 24.0}
_age = pl.col("age")


def follow_by_age(events: pl.DataFrame, night: Night) -> Iterator[dict[str, pl.DataFrame]]:
    """`asset_trends` and `repair_curves` for each unit of age, the commonest first."""
    by_unit = events.sort("age_unit", maintain_order=True).partition_by("age_unit")
    for alike in sorted(by_unit, key=len, reverse=True):
        unit = alike["age_unit"][0]
        hours = _HOURS.get(unit)
        log = _as_log(alike, hours or 1.0)
        curves = repair_curves(log, night).with_columns(
            age=_age / (hours or 1.0), age_unit=pl.lit(unit, pl.String)
        )
        yield {"asset_trends": _trends(log, alike, unit), "repair_curves": curves}


def _as_log(events: pl.DataFrame, hours: float) -> pl.DataFrame:
    events = events.with_columns(log_ends_h=_age.max().over("asset") * hours)
    new = events.unique(("asset", "position", "cohort"), keep="first", maintain_order=True)
    new = new.with_columns(event=pl.lit("installed"), age=0.0, downtime_h=None)
    # Whole days, in the order of the ages: no date is published, and no stops seem to overlap.
    moment = pl.lit(datetime(1, 1, 1), pl.Datetime("us")) + pl.duration(days=_age.rank("dense"))
    return (
        pl.concat([new, events.remove(IS_IGNORED)], how="vertical_relaxed")
        .sort("asset", "position", "age", maintain_order=True)
        .with_columns(
            at=moment,
            clock_h=_age * hours,
            log_ends=moment.max(),
            log_starts=moment.min(),
            log_starts_h=0.0,
            operating=True,
            excluded=False,
            undated=False,
            stale=False,
        )
    )


def _trends(log: pl.DataFrame, events: pl.DataFrame, unit: str | None) -> pl.DataFrame:
    ends = events.group_by("asset").agg(ends_failed=_age.filter(IS_FAILURE).max() == _age.max())
    in_hours = pl.lit(unit in _HOURS)
    return (
        asset_trends(log)
        .join(ends, on="asset", maintain_order="left")
        .with_columns(
            pl.when(in_hours).then(pl.col("observed_h", "mtbf_h", "availability")),
            pl.when(False).then(pl.col("observed_from", "observed_to")),
            clock=pl.lit("calendar" if unit == "d" else "operating"),
            note=join_notes(
                pl.lit("Its log has ages and no dates, so time runs from age 0 to its last row."),
                note_if(~in_hours, "Its ages are not in hours or days, so it has no MTBF."),
                note_if(
                    pl.col("ends_failed"),
                    "Its last row is a failure, so it seems worse than it is: add a row with the"
                    " age that it has reached since, and the event ignore.",
                ),
                pl.col("note"),
            ),
        )
    )
