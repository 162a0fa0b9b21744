"""Keeps `runs` and `indicator_history` in the warehouse."""

from collections.abc import Mapping
from datetime import UTC, datetime

import polars as pl

from flows.context import Run
from flows.plant.journal import Entry, Journal
from warehouse.catalogue import TABLES
from warehouse.storage.store import open_warehouse

_HISTORY = "indicator_history"


def record_history(run: Run, tables: Mapping[str, pl.DataFrame]) -> dict[str, pl.DataFrame]:
    """The two tables with this run in them, as published.

    If the run then fails, the next one finds that in the journal, and puts the history right.
    A replay only reads, up to its day.
    """
    finished = run.entry.model_copy(
        update={"status": "published", "finished_at": datetime.now(UTC)}
    )
    with open_warehouse(run.plant.warehouse, is_prepared=True) as warehouse:
        for entry in run.earlier:
            warehouse.set_history("runs", entry.run_id, _run_row(entry))
            if entry.status == "failed":
                warehouse.set_history(_HISTORY, entry.run_id, TABLES[_HISTORY].empty())
                run.plant.published.withdraw(entry.run_id)
        if not run.replay:
            warehouse.set_history("runs", finished.run_id, _run_row(finished))
            warehouse.set_history(_HISTORY, finished.run_id, _indicators(run, tables))
        runs, indicators = warehouse.history("runs"), warehouse.history(_HISTORY)
    if run.replay:
        known_then = pl.col("as_of") <= run.as_of
        runs = pl.concat([runs.filter(known_then), _run_row(finished)])
        indicators = indicators.filter(known_then)
    return {"runs": runs, _HISTORY: indicators}


def trim_journal(run: Run) -> None:
    """Once a run has published, the earlier entries are in the warehouse."""
    for entry in run.earlier:
        Journal(run.plant).remove(entry)


def _run_row(entry: Entry) -> pl.DataFrame:
    row = {**entry.model_dump(), "note": entry.note}
    for name in ("started_at", "finished_at"):
        row[name] = row[name] and row[name].astimezone(UTC).replace(tzinfo=None)
    return pl.DataFrame([row], schema=TABLES["runs"].schema)


def _indicators(run: Run, tables: Mapping[str, pl.DataFrame]) -> pl.DataFrame:
    if "life_indicators" not in tables:
        return TABLES[_HISTORY].empty()
    failures = tables["life_fits"].select("cohort", "mode", "n_failures")
    return (
        tables["life_indicators"]
        .select("cohort", "mode", "b10", "critical_life", "age_unit")
        .join(failures, on=["cohort", "mode"])
        .with_columns(run_id=pl.lit(run.entry.run_id), as_of=run.as_of)
    )
