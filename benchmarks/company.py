"""A simulated company, as a table of lives or as the event log that gives such lives.

Shapes run from 0.8 to 4. Each cohort has two suppliers that do not differ, and costs and stock are
set, so that every analysis of lives has work to do.
"""

from datetime import date, datetime, time

import numpy as np
import polars as pl

LIVES_PER_COHORT = 100
SETTINGS = """\
[defaults]
planned_cost = 1
failure_cost = 5
lead_time_days = 45
stock = 5
"""

_LOG_DAYS = 3650
_POSITIONS = 33


def lives_table(sizes: list[int]) -> pl.DataFrame:
    """Cohorts of these sizes, with about a third still running."""
    random = np.random.default_rng(1939)
    cohort = np.repeat(np.arange(len(sizes)), sizes)
    shape, scale = random.uniform(0.8, 4, len(sizes)), 10 ** random.uniform(2.5, 3.5, len(sizes))
    life = scale[cohort] * random.weibull(shape[cohort])
    seen = scale[cohort] * random.uniform(0, 2.7, len(cohort))
    drawn = {"cohort": cohort, "life": life, "seen": seen, "coin": random.random(len(cohort))}
    return pl.DataFrame(drawn).select(
        cohort=pl.format("part type {}", "cohort"),
        unit=pl.format("U{}", pl.row_index()),
        age_d=pl.min_horizontal("life", "seen").round(2) + 0.01,
        status=_either(pl.col("life") <= pl.col("seen"), "failed", "running"),
        supplier=_either(pl.col("coin") < 0.5, "A", "B"),
    )


def event_log(cohorts: int) -> pl.DataFrame:
    """Ten years up to today, in order of time. A position sees two failures on average."""
    random = np.random.default_rng(1951)
    shapes = random.uniform(0.8, 4, cohorts)
    scales = _LOG_DAYS / (1.82 + 0.1 * shapes) * random.uniform(0.8, 1.2, cohorts) / 1.06
    place = np.arange(cohorts * _POSITIONS)
    day = random.uniform(0, 30, len(place))
    rounds = []
    while len(place):
        event = "failed" if rounds else "installed"
        rounds.append(pl.DataFrame({"place": place, "day": day}).with_columns(event=pl.lit(event)))
        cohort = place // _POSITIONS
        day = day + scales[cohort] * random.weibull(shapes[cohort])
        place, day = place[day < _LOG_DAYS], day[day < _LOG_DAYS]
    events = pl.concat(rounds).sort("day")
    minutes_ago = ((_LOG_DAYS - pl.col("day")) * 1440).cast(pl.Int64)
    return events.with_columns(coin=random.random(events.height)).select(
        event_id=pl.format("WO{}", pl.row_index()),
        asset=pl.format("machine {}", pl.col("place") // 11),
        position=pl.format("place {}", pl.col("place") % 11),
        cohort=pl.format("part type {}", pl.col("place") // _POSITIONS),
        at=pl.lit(datetime.combine(date.today(), time.min)) - pl.duration(minutes=minutes_ago),
        event="event",
        supplier=_either(pl.col("coin") < 0.5, "A", "B"),
    )


def _either(condition: pl.Expr, yes: str, no: str) -> pl.Expr:
    return pl.when(condition).then(pl.lit(yes)).otherwise(pl.lit(no))
