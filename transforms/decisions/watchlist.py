"""The step: every part in service, the most urgent first."""

import polars as pl

from transforms.analyses.risk.weights import weight
from transforms.decisions import wording
from transforms.decisions.by_age import aged_parts
from transforms.decisions.matching import merge_parts
from transforms.decisions.measured import fatigued_parts, worn_parts
from transforms.frames.notes import counted
from transforms.frames.ordering import by_number
from transforms.night import Findings, Night
from transforms.steps import analysis
from warehouse.catalogue import TABLES

_PUBLISHED = TABLES["watchlist"].schema
_ADDED_LAST = ("rank", "reason")
_OF_A_PART = pl.Schema(
    {
        **{name: kind for name, kind in _PUBLISHED.items() if name not in _ADDED_LAST},
        **dict.fromkeys(("ground", "advice", "criticality", "chance_by", "unjudged"), pl.String()),
        **dict.fromkeys(("due_day", "failure_cost"), pl.Float64()),
        **dict.fromkeys(("installed_on", "last_read_on"), pl.Date()),
    }
)

_chance = pl.col("failure_probability")


@analysis(
    needs=["lives", "part_risks", "replacement_policy", "wear_forecasts", "fatigue_lives"],
    gives=["watchlist"],
)
def rank_watchlist(night: Night) -> Findings:
    views = (
        ("part_risks", aged_parts),
        ("wear_forecasts", worn_parts),
        ("fatigue_lives", fatigued_parts),
    )
    lists = [
        _in_one_shape(view(night), night) for table, view in views if night.table(table).height
    ]
    if not lists:
        return Findings()
    parts = lists[0]
    for more in lists[1:]:
        parts = merge_parts(parts, more)
    cohorts = pl.concat(
        [night.table("replacement_policy").select("cohort"), parts.select("cohort")]
    )
    watchlist = _ranked(parts.with_columns(weight=weight(cohorts, night), reason=wording.reason()))
    unranked = watchlist.filter(_chance.is_null())["count"].sum()
    remark = f"{counted(int(unranked), 'part')} in service cannot be judged: see watchlist.reason."
    return Findings({"watchlist": watchlist}, remarks=[remark] if unranked else [])


def _in_one_shape(parts: pl.DataFrame, night: Night) -> pl.DataFrame:
    parts = night.with_settings(parts, "failure_cost").with_columns(chance_by="basis")
    return parts.select(
        (pl.col(name) if name in parts.columns else pl.lit(None)).cast(kind).alias(name)
        for name, kind in _OF_A_PART.items()
    )


def _ranked(parts: pl.DataFrame) -> pl.DataFrame:
    ties = ("due_day", "cohort", "asset", "position", "unit", "age", "source", "source_row")
    ordered = by_number(parts, -_chance * pl.col("weight"), *ties)
    rank = pl.when(_chance.is_not_null()).then(pl.int_range(1, pl.len() + 1))
    return ordered.with_columns(rank=rank).select(*_PUBLISHED)
