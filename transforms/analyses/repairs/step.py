"""The step: each machine's trend, each cohort's curve, and the year's worst."""

from datetime import date

import polars as pl

from transforms.analyses.repairs.bad_actors import DAYS, bad_actors
from transforms.analyses.repairs.curves import repair_curves
from transforms.analyses.repairs.observation import COUNTS
from transforms.analyses.repairs.trends import asset_trends
from transforms.night import Findings, Night
from transforms.steps import analysis


@analysis(needs=["asset_events"], gives=["asset_trends", "repair_curves", "bad_actors"])
def follow_assets(night: Night) -> Findings:
    events = night.table("asset_events")
    if events.is_empty():
        return Findings()
    worst = bad_actors(events, night.as_of)
    tables = {
        "asset_trends": asset_trends(events),
        "repair_curves": repair_curves(events, night),
        "bad_actors": worst,
    }
    last: date | None = events.select(pl.col("at").filter(COUNTS).max().dt.date()).item()
    if last is None or not worst.is_empty():
        return Findings(tables)
    remark = (
        f"bad_actors is empty, as no log has a failure in the last {DAYS} days."
        f" To rank their last year, run with --as-of {last}."
    )
    return Findings(tables, remarks=[remark])
