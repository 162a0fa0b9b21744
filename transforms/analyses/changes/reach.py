"""Which parts each change reached, and which of them its comparison may use.

A change in one cohort has a number, `made`. Parts are lives, or measured parts. They come as `row`,
cohort, asset, and the moments at which each `began` and `ended`: null if unknown, and STILL_RUNS.
"""

from dataclasses import dataclass
from datetime import datetime

import polars as pl

from transforms.analyses.unique_names import without_copies
from transforms.frames.labels import COHORT_KEY, folded
from transforms.night import Findings, Night, rejections
from transforms.records.kinds import KINDS

STILL_RUNS = datetime(9999, 1, 1)

FROM_NEW, MIDWAY, NEVER, UNKNOWN = (
    pl.col("state") == each for each in ("from_new", "midway", "never", "unknown")
)
_STATE = pl.Enum(["from_new", "midway", "never", "unknown"])
_ASSET_KEY = folded(pl.col("asset")).alias("asset_key")

_day, _began, _ended = pl.col("day"), pl.col("began"), pl.col("ended")


def recorded_changes(night: Night) -> tuple[pl.DataFrame, Findings]:
    """The records with `made`, `cohort_key`, `asset_key`, and the `day` on which they took effect.

    Lives are dated by the day, so a change counts from the start of its own.
    """
    records, copies = without_copies(night.records["changes"], KINDS["changes"])
    records = records.with_columns(
        COHORT_KEY,
        _ASSET_KEY,
        pl.col("applies_to").fill_null("new_parts"),
        day=pl.col("at").dt.truncate("1d"),
    )
    clashes = (
        pl.struct("day", "applies_to").n_unique().over("change", "cohort_key", "asset_key") > 1
    )
    reason = (
        "Another row gives this change another day or applies_to for the same parts. Keep one "
        "row, name each row's asset, or give each change a name of its own."
    )
    rejected = rejections(records.filter(clashes), "change", reason)
    made = pl.struct("change", "cohort_key").rank("dense")
    return records.remove(clashes).with_columns(made=made), Findings({}, [rejected], [copies])


@dataclass(frozen=True)
class Reach:
    """`reached` has made, row, day and `state`, for the parts on the machines of each change.

    `compared` has the same for all parts of the cohort that other changes leave comparable, and the
    moment `until` which they are. `others` has made, other and `order`: earlier, same or later.
    """

    reached: pl.DataFrame
    compared: pl.DataFrame
    others: pl.DataFrame


def reach(changes: pl.DataFrame, parts: pl.DataFrame) -> Reach:
    """Each change is compared with what came just before it, with all other changes held alike."""
    parts = parts.select("row", COHORT_KEY, _ASSET_KEY, "began", "ended")
    reached = _reached(changes, parts)
    of_cohort = changes.select("made", "cohort_key").unique()
    others = _in_order(of_cohort, reached)
    candidates = (
        of_cohort.join(parts.select("cohort_key", "row"), on="cohort_key")
        .drop("cohort_key")
        .join(reached, on=("made", "row"), how="left")
        .with_columns(pl.col("state").fill_null("never"))
    )
    is_earlier = pl.col("order") == "earlier"
    limits = (
        candidates.select("made", "row")
        .join(others.filter(pl.col("order") != "same"), on="made")
        .join(reached.rename({"made": "other"}), on=("other", "row"), how="left")
        .with_columns(pl.col("state").fill_null("never"))
        .group_by("made", "row")
        .agg(
            differs=(~UNKNOWN & (is_earlier != FROM_NEW)).any(),
            in_doubt=UNKNOWN.any(),
            until=_day.filter(MIDWAY).min(),
        )
    )
    compared = (
        candidates.join(limits, on=("made", "row"), how="left")
        .remove("differs")
        .with_columns(state=pl.when("in_doubt").then(pl.lit("unknown", _STATE)).otherwise("state"))
        .drop("differs", "in_doubt")
    )
    return Reach(reached, compared, others)


def _reached(changes: pl.DataFrame, parts: pl.DataFrame) -> pl.DataFrame:
    """A row that names a part's machine comes before one for all machines."""
    rows = changes.select("made", "cohort_key", "asset_key", "day", "applies_to").unique()
    named = rows.join(parts, on=("cohort_key", "asset_key"))
    general = rows.filter(pl.col("asset_key").is_null()).drop("asset_key")
    general = general.join(parts, on="cohort_key").join(named, on=("made", "row"), how="anti")
    only_new = pl.col("applies_to") == "new_parts"
    # A failure on the day of a change is most likely its cause, and so lies before it.
    state = (
        pl.when(_began >= _day)
        .then(pl.lit("from_new"))
        .when((_ended <= _day) | (only_new & (_began < _day)))
        .then(pl.lit("never"))
        .when(~only_new & (_ended > _day))
        .then(pl.lit("midway"))
        .otherwise(pl.lit("unknown"))
    )
    both = pl.concat([named, general], how="diagonal")
    return both.select("made", "row", "day", state=state.cast(_STATE))


def _in_order(of_cohort: pl.DataFrame, reached: pl.DataFrame) -> pl.DataFrame:
    """Changes made machine by machine may overlap in time. Then most parts decide their order."""
    pairs = of_cohort.join(of_cohort.rename({"made": "other"}), on="cohort_key")
    other_day = pl.col("other_day")

    def mostly(holds: pl.Expr) -> pl.Expr:
        return holds.fill_null(False).mean() > 0.5

    return (
        pairs.filter(pl.col("made") != pl.col("other"))
        .join(reached, on="made")
        .join(reached.select("row", other="made", other_day="day"), on=("other", "row"), how="left")
        .group_by("made", "other")
        .agg(
            order=pl.when(mostly(other_day == _day))
            .then(pl.lit("same"))
            .when(mostly(other_day < _day))
            .then(pl.lit("earlier"))
            .otherwise(pl.lit("later"))
        )
    )


def in_forecasts(proven: pl.DataFrame, others: pl.DataFrame) -> pl.DataFrame:
    """Of changes made on one day, each ratio holds them all. So only one of them may count."""
    twins = others.filter(
        pl.col("order") == "same", pl.col("other").is_in(proven["made"].implode())
    )
    mutual = pl.struct("made", "other").is_in(pl.struct(made="other", other="made").implode())
    return proven.join(
        twins.remove(mutual & (pl.col("made") < pl.col("other"))), on="made", how="anti"
    )
