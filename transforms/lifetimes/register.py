"""`covers = "register"`: the machines that never failed are at risk too."""

from datetime import date

import polars as pl

from transforms.frames.ordering import first_of
from transforms.lifetimes.positions import RETIRES_ASSET
from transforms.lifetimes.spans import is_stale

_OWN_POSITIONS, _OWN_SHARE = 20, 0.9
"""Among so many positions of a type, this share on one machine only shows names that are not
shared, such as functional locations."""

_MOMENT = pl.Datetime("us")
_at, _position, _cohort = pl.col("at"), pl.col("position"), pl.col("cohort")
_installed = pl.col("installed_on")
_is_registered = pl.col("watched_from").is_not_null()


def with_register(
    events: pl.DataFrame, sources: pl.DataFrame, assets: pl.DataFrame, as_of: date
) -> pl.DataFrame:
    """The events, and an `installed` for each position of each machine that a log covers.

    These have `watched_from`. They are `undated` where the start of the log stands in for the day
    of installation.
    """
    events = events.with_columns(watched_from=pl.lit(None, pl.Date), undated=False)
    logs = sources.filter(covers="register").filter(first_of("log"))
    if logs.is_empty() or assets.is_empty():
        return events
    firsts = events.group_by("asset").agg(first_event=_at.min().dt.date())
    machines = assets.select("asset", "type", "installed_on").join(firsts, "asset", how="left")
    covered = events.join(logs, on="log", how="semi").remove(RETIRES_ASSET)
    known_until = pl.when(is_stale(pl.col("last"), as_of)).then(pl.col("last").dt.date())
    # A machine that has records from before its installed_on is older than the register says.
    installed = pl.when((_installed <= pl.col("first_event")).fill_null(True)).then(_installed)
    opens = pl.col("log_starts").dt.date()
    openings = (
        _positions(covered, machines, logs)
        .join(machines, on="asset")
        .join(logs, on="log")
        .with_columns(installed_on=installed)
        .filter(pl.max_horizontal(_installed, opens) <= known_until.fill_null(as_of))
        .select(
            *("asset", "position", "cohort", "log", "source"),
            at=pl.coalesce(_installed, opens).cast(_MOMENT),
            event=pl.lit("installed"),
            watched_from=pl.max_horizontal(_installed, opens),
            undated=_installed.is_null(),
        )
    )
    return pl.concat([events, openings], how="diagonal")


def _positions(covered: pl.DataFrame, machines: pl.DataFrame, logs: pl.DataFrame) -> pl.DataFrame:
    """By log and asset: its own positions, and those that the log shows on others of its type."""
    seen = (
        covered.group_by("log", "asset", "position", "cohort")
        .agg(_at.min())
        .join(machines.select("asset", "type"), on="asset", how="left")
    )
    # Without a position the cohort names a part, unless no machine has two: it is then their class.
    unplaced = pl.when(_position.is_null()).then(_cohort)
    names_parts = (unplaced.count().over("log", "asset") > 1).any().over("log")
    seen = seen.with_columns(part=pl.when(names_parts).then(unplaced))
    keys = ("position", "part")
    own = seen.group_by("log", "asset", "type", *keys).agg(
        _cohort.sort_by("at", "cohort").first(ignore_nulls=True)
    )
    of_type = (
        own.group_by("log", "type", *keys)
        .agg(_cohort.drop_nulls().mode().min(), lone=pl.len() == 1)
        .remove(
            (pl.len().over("log", "type") > _OWN_POSITIONS)
            & (pl.col("lone").mean().over("log", "type") > _OWN_SHARE)
        )
    )
    everyone = logs.select("log").join(machines.select("asset", "type"), how="cross")
    shared = everyone.join(of_type, on=("log", "type"), nulls_equal=True).join(
        own, on=("log", "asset", *keys), how="anti", nulls_equal=True
    )
    # Its own events will name the cohort of a position that has any.
    own = own.with_columns(cohort=unplaced)
    placed = pl.concat(
        [each.select("log", "asset", "position", "cohort") for each in (own, shared)]
    )
    whole = everyone.join(placed, on=("log", "asset"), how="anti").drop("type")
    return pl.concat([placed, whole], how="diagonal")


def without_needless_openings(events: pl.DataFrame) -> pl.DataFrame:
    """Of events in order: the register gives way where a log opens the position itself."""
    if not events["watched_from"].count():
        return events
    events = events.filter(~_is_registered | first_of("place"))
    goes_on = pl.col("place") == pl.col("place").shift(-1)
    return events.remove(_is_registered & goes_on & (pl.col("event").shift(-1) == "installed"))
