"""Finds the parts that are known in several ways, and makes one row of each."""

from collections.abc import Callable

import polars as pl

_NAMES = ("cohort", "unit", "asset", "position")
_FORECAST = ("basis", "due_day", "due_on", "quality", "horizon_days")
_DECISION = ("ground", "action", "advice")

# Surest first. A bare number, such as unit 7, names a part within its own cohort alone.
_WAYS_TO_MATCH = (
    (("cohort", "unit"), pl.lit(True)),
    (("asset", "position"), pl.lit(True)),
    (("cohort", "asset"), pl.col("position").is_null()),
    (("unit",), pl.col("unit").str.contains(r"\D")),
)

_chance = pl.col("failure_probability")


def _other(name: str) -> pl.Expr:
    return pl.col(f"{name}_other")


def merge_parts(listed: pl.DataFrame, more: pl.DataFrame) -> pl.DataFrame:
    """Both lists as one. The earlier due date leads a shared row, and the higher chance stands.

    `chance_by` names the basis of that chance, and `unjudged` one that had none.
    """
    listed, more = listed.with_row_index("row"), more.with_row_index("row")
    pairs = _pairs(listed, more)
    both = listed[pairs["row"]].hstack(
        more[pairs["row_other"]].select(pl.all().name.suffix("_other"))
    )
    # Readings from before the part in place was put in are those of another part.
    outdated = _other("last_read_on") < pl.col("installed_on")
    rows = [
        listed.join(pairs, on="row", how="anti"),
        both.filter(outdated),
        _as_one(both.remove(outdated)),
        more.join(pairs, left_on="row", right_on="row_other", how="anti"),
    ]
    return pl.concat(each.select(listed.columns) for each in rows).drop("row")


def _pairs(listed: pl.DataFrame, more: pl.DataFrame) -> pl.DataFrame:
    """The rows of the two lists that a name ties to each other and to no third."""
    ours, theirs = (each.select("row", "count", *_NAMES) for each in (listed, more))
    found = []
    for key, applies in _WAYS_TO_MATCH:
        wanted = theirs.filter(applies).unique(key, keep="none")
        named = ours.join(wanted, on=key, how="semi").filter(applies).unique(key, keep="none")
        pairs = named.filter(count=1).join(wanted, on=key, suffix="_other", coalesce=False)
        if "cohort" not in key:
            pairs = pairs.remove(pl.col("asset") != _other("asset"))
        found.append(pairs.select("row", "row_other"))
        ours = ours.join(pairs, on="row", how="anti")
        theirs = theirs.join(pairs, left_on="row", right_on="row_other", how="anti")
    return pl.concat(found)


def _as_one(both: pl.DataFrame) -> pl.DataFrame:
    theirs = _other("failure_probability")
    sooner = _other("due_day") < pl.col("due_day").fill_null(float("inf"))
    leads = theirs.is_not_null() & (_chance.is_null() | sooner)
    likelier = theirs > _chance.fill_null(-1)
    ours_presses, theirs_presses = _presses(pl.col), _presses(_other)
    advises = pl.when(ours_presses == theirs_presses).then(leads).otherwise(theirs_presses)
    return both.with_columns(
        *(pl.when(leads).then(_other(name)).otherwise(name).alias(name) for name in _FORECAST),
        *(pl.coalesce(name, _other(name)) for name in (*_NAMES, "criticality", "failure_cost")),
        *(pl.when(advises).then(_other(name)).otherwise(name).alias(name) for name in _DECISION),
        failure_probability=pl.max_horizontal(_chance, theirs),
        chance_by=pl.when(likelier).then(_other("basis")).otherwise("chance_by"),
        unjudged=pl.when(theirs.is_null())
        .then(_other("basis"))
        .when(_chance.is_null())
        .then("basis")
        .otherwise("unjudged"),
    )


def _presses(column: Callable[[str], pl.Expr]) -> pl.Expr:
    """A change that is due within the horizon: no "Keep a spare ready" may hide it."""
    last_day = column("forecast_from").cast(pl.Int32) + column("horizon_days")
    is_near = (column("due_day") <= last_day).fill_null(column("failure_probability") >= 1)
    return ((column("action") == "change") & is_near).fill_null(False)
