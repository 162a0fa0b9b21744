"""Puts each part's readings on one clock: its ages where it has them, else its dates."""

import polars as pl

from transforms.frames.ordering import first_of
from transforms.frames.origin import ORIGIN
from transforms.lifetimes.clocks import days
from transforms.night import rejections

ROOM = (pl.col("limit") - pl.col("value")).abs()
"""How far a reading is from its limit."""
LIMIT_SIZE = pl.when(pl.col("limit") != 0).then(pl.col("limit").abs())
OTHER_UNIT = 9.9
"""Limits that differ by this factor are likely in two units, such as mm and cm."""

_NAME = ("cohort", "unit")
_CONTENT = ("part", "point", "at", "clock", "value", "limit")


def clean_readings(
    records: pl.DataFrame,
) -> tuple[pl.DataFrame, list[pl.DataFrame], list[pl.DataFrame]]:
    """The readings that count, and the rejected and the ignored rows.

    A reading gains `part`, a number, and `clock`: its age, or if `by_date` the days since the
    part's first reading.
    """
    rows = records.select(
        *_NAME,
        "point",
        "asset",
        "position",
        "age",
        "age_unit",
        "at",
        "value",
        "limit",
        "delivered_on",
        *ORIGIN,
    )
    rows = _numbered(_namesakes_apart(rows))
    rows = rows.with_columns(
        by_date=(pl.col("age").count() * 2 < pl.len()).over("part")
        if rows["age"].has_nulls()
        else False
    )
    by_date, unit = pl.col("by_date"), pl.col("age_unit")
    faults = (
        (
            "at",
            by_date & pl.col("at").is_null(),
            "The part's other readings have dates, and this one has none. Fill in its date.",
        ),
        (
            "age",
            ~by_date & pl.col("age").is_null(),
            "The part's other readings have ages, and this one has none. Fill in its age.",
        ),
        (
            "age",
            ~by_date & unit.ne_missing(pl.col("usual_unit")),
            "The part's other ages are in another unit. Give all its ages in one, named in the "
            "header.",
        ),
        (
            "limit",
            _is_out_of_scale() if rows["limit"].n_unique() > 1 else pl.lit(False),
            "The limit differs tenfold or more from that of the part's other readings. Give all "
            "its values and limits in one unit.",
        ),
    )
    rows, rejected = _with_usual_unit(rows), []
    for column, is_bad, reason in faults:
        if not (bad := rows.filter(is_bad)).is_empty():
            rejected.append(rejections(bad, column, reason))
            rows = rows.filter(~is_bad)

    # Ages too small to divide by would spoil the solve that all parts share.
    age = pl.when(pl.col("age") < 1e-12).then(0.0).otherwise("age")
    day = days(pl.col("at"))
    rows = rows.with_columns(
        clock=pl.when(by_date).then((day - day.min().over("part")).round(8)).otherwise(age),
        age_unit=pl.when(by_date).then(pl.lit("d")).otherwise(unit),
    )
    kept, copies = _without_copies(rows.drop("age", "usual_unit"))
    ignored = copies.select(*ORIGIN, why=pl.lit("the same as an earlier row"))
    return kept, rejected, [] if ignored.is_empty() else [ignored]


def _numbered(rows: pl.DataFrame) -> pl.DataFrame:
    """Adds `part`, in the order of the names. Text is slow, so a run of one name is ranked once."""
    begins = rows.select(first_of(*_NAME)).to_series()
    numbers = rows.filter(begins).select(pl.struct(_NAME).rank("dense")).to_series()
    return rows.with_columns(part=numbers.gather(begins.cum_sum() - 1))


def _without_copies(rows: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The first row of each content, and the others. Unlike hashes rule most nights out quickly."""
    if rows.select(_CONTENT).hash_rows().n_unique() == rows.height:
        return rows, rows.clear()
    rows = rows.sort(ORIGIN)
    is_first = rows.select(pl.struct(_CONTENT).is_first_distinct()).to_series()
    return rows.filter(is_first), rows.filter(~is_first)


def _is_out_of_scale() -> pl.Expr:
    """Millimetres in one file and microns in the next would make a path out of nothing."""
    usual = LIMIT_SIZE.quantile(0.5, "lower").over("part", "point")
    return (pl.max_horizontal(LIMIT_SIZE / usual, usual / LIMIT_SIZE) > OTHER_UNIT).fill_null(False)


def _with_usual_unit(rows: pl.DataFrame) -> pl.DataFrame:
    if rows["age_unit"].n_unique() == 1:
        return rows.with_columns(usual_unit="age_unit")
    counts = rows.drop_nulls("age").group_by("part", usual_unit="age_unit").len()
    usual = counts.sort("len", "usual_unit").unique("part", keep="last").drop("len")
    return rows.join(usual, on="part", how="left")


def _namesakes_apart(rows: pl.DataFrame) -> pl.DataFrame:
    """A name that is in two places at one time, such as "left liner", stands for two parts."""
    place = pl.concat_str("asset", "position", separator=", ", ignore_nulls=True)
    time = pl.coalesce(days(pl.col("at")), "age")
    placed = rows.filter(pl.col("asset").is_not_null() | pl.col("position").is_not_null())
    stays = placed.group_by(*_NAME, "asset", "position").agg(since=time.min(), until=time.max())
    if stays.is_empty():
        return rows.with_columns(namesake=False)
    shared = (
        stays.filter(pl.len().over(_NAME) > 1)
        .sort("since", "until")
        .filter(
            (
                (pl.col("since") < pl.col("until").cum_max().shift())
                | (pl.col("since") == pl.col("since").shift())
            ).over(_NAME)
        )
        .select(*_NAME, namesake=True)
        .unique()
    )
    own_name = pl.when(pl.col("namesake") & (place != "")).then(pl.format("{} ({})", "unit", place))
    return rows.join(shared, on=_NAME, how="left").with_columns(unit=pl.coalesce(own_name, "unit"))
