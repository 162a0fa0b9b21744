"""What a chart of each measured part shows, as plain points: whoever draws it needs no formula."""

import polars as pl

from transforms.analyses.wear.forecasts import START_AGE

_ALONG_A_CURVE = 13
_POWER = pl.col("model") == "power"


def readings_of(parts: pl.DataFrame, readings: pl.DataFrame) -> pl.DataFrame:
    """wear_paths: the readings at every point since the part was last replaced."""
    return readings.filter("current").select(
        *("cohort", "unit", "point"),
        age=pl.col("clock") - pl.col("origin") + START_AGE,
        value="value",
        used="used",
        governs=pl.col("stint").is_in(parts["stint"].implode()),
    )


def curves_of(parts: pl.DataFrame) -> pl.DataFrame:
    """wear_curves: points of each part's `path`, and of the `bound` from its last reading on."""
    share = pl.col("step") / (pl.col("n_steps") - 1)
    steps = pl.when(_POWER).then(_ALONG_A_CURVE).otherwise(2)
    parts = parts.with_columns(n_steps=steps, step=pl.int_ranges(steps)).explode("step")
    age = share * pl.max_horizontal("life", "last_age")
    start, last = pl.col("start_value"), pl.col("last_age")
    value = pl.when(_POWER).then(start * age ** pl.col("exponent"))
    lines = {
        "path": (age, value.otherwise(start + pl.col("rate") * age)),
        "bound": (
            pl.when(pl.col("life_lo") > last).then(last + share * (pl.col("life_lo") - last)),
            pl.col("value") + share * (pl.col("limit") - pl.col("value")),
        ),
    }
    drawn = (
        parts.select("cohort", "unit", line=pl.lit(line), age=x + pl.col("start_age"), value=y)
        for line, (x, y) in lines.items()
    )
    points = pl.concat(drawn).filter(pl.col("age").is_finite(), pl.col("value").is_finite())
    return points.sort("cohort", "unit", "line", "age")
