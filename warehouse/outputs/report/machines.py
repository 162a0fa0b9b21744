"""The list of every machine, the most urgent first, and what each one's sheet shows."""

import polars as pl

from warehouse.outputs.report.listings import PART_COLUMNS
from warehouse.outputs.report.packing import allowance, first_of_each, in_blocks
from warehouse.releases.contents import ReleaseContents

_MOST_MACHINES = 50_000
_MOST_EVENTS, _MOST_PARTS = 1_000, 200
_IN_FULL = 50
"""So many machines, from the top of the list, keep their share however large the plant is."""

_EVENT = ("asset", "position", "at", "event", "mode", "downtime_h")


def machine_blocks(contents: ReleaseContents) -> dict[str, bytes]:
    tables = contents.tables
    parts = tables["watchlist"].select(PART_COLUMNS).drop_nulls("asset")
    events = _events(contents)
    machines = _index(parts, events)
    foremost = pl.col("asset").is_in(machines["asset"].head(_IN_FULL).implode())

    def share(rows: pl.DataFrame, budget: int, fewest: int, most: int) -> pl.DataFrame:
        usual = allowance(budget, machines.height, fewest, most)
        return first_of_each(rows, "asset", pl.when(foremost).then(most).otherwise(usual))

    latest = share(
        events.sort("at", descending=True, maintain_order=True), 120_000, 3, _MOST_EVENTS
    )
    details = {
        "parts": share(parts, 30_000, 1, _MOST_PARTS),
        "events": latest.with_columns(pl.col("at").dt.date()),
        "trend": tables["asset_trends"].select(
            *("asset", "mtbf_h", "mttr_h", "availability", "clock", "trend"),
            *("observed_from", "observed_to"),
        ),
    }
    listed = machines.with_columns(n_machines=pl.len()).head(_MOST_MACHINES)
    return in_blocks("machines", listed, "asset", details)


def _events(contents: ReleaseContents) -> pl.DataFrame:
    """Those of the logs, and the dated starts and ends of listed lives."""
    lists = contents.tables["sources"].filter(kind="lives")["source"]
    lives = (
        contents.tables["lifetimes"]
        .lazy()
        .filter(pl.col("asset").is_not_null(), pl.col("source").is_in(lists.implode()))
        .with_columns(downtime_h=pl.lit(None, pl.Float64))
    )
    ending = pl.col("status").replace("removed", "replaced")
    found = [
        lives.with_columns(at="installed_on", event=pl.lit("installed"), mode=None),
        lives.with_columns(at="removed_on", event=ending).filter(pl.col("status") != "running"),
    ]
    if "machine_events" in contents.working:
        found.append(contents.working["machine_events"].lazy())
    events = pl.concat([each.select(_EVENT) for each in found], how="vertical_relaxed")
    return events.drop_nulls(["asset", "at"]).collect()


def _index(parts: pl.DataFrame, events: pl.DataFrame) -> pl.DataFrame:
    is_failure = pl.col("event").is_in(("failed", "repaired"))
    in_service = parts.group_by("asset").agg(
        pl.col("rank").min(), n_rows=pl.len(), n_parts=pl.col("count").sum()
    )
    history = events.group_by("asset").agg(
        n_events=pl.len(),
        n_failures=is_failure.sum(),
        last_failure_on=pl.col("at").filter(is_failure).max().dt.date(),
    )
    return in_service.join(history, on="asset", how="full", coalesce=True).sort(
        "rank", -pl.col("n_failures").cast(pl.Int64), "asset", nulls_last=True
    )
