"""The last steps: write a whole release, then switch to it."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import polars as pl

from flows.context import Run
from flows.history import record_history, trim_journal
from flows.journal import Journal
from flows.schedule import overdue_from
from warehouse.briefing import Briefing
from warehouse.catalogue import TABLES
from warehouse.release import write_database, write_parquet
from warehouse.report import write_report
from warehouse.shelf import REPORT, WORKBOOK
from warehouse.workbook import write_workbook


def write_release(run: Run, tables: dict[str, pl.DataFrame]) -> None:
    """No reader sees it yet. Each of `tables` gives way to its published form, to spare memory."""
    tables.update(record_history(run, tables))
    for name, table in TABLES.items():
        tables[name] = table.conform(tables.get(name, table.empty()))
    shelf = run.plant.shelf
    briefing = Briefing(
        run.plant.root.resolve().name,
        run.entry.run_id,
        run.as_of,
        run.replay,
        run.settings.timezone,
        run.entry.warnings,
        {name: tables[name] for name in TABLES},
        {name: frame for name, frame in tables.items() if name not in TABLES},
        None if run.replay else shelf.pointer().target(),
        overdue_from(run.settings, run.entry.started_at),
    )
    with shelf.new_release(run.entry.run_id, run.replayed_day) as folder:
        _write_files(folder, briefing)


def switch_release(run: Run) -> None:
    shelf, entry, day = run.plant.shelf, run.entry, run.replayed_day
    release = shelf.releases(day) / entry.run_id
    if not run.replay:
        Journal(run.plant).write(entry)  # if killed after the switch, its warnings are known
    held = shelf.pointer(day).switch(release, symlinks=run.settings.symlinks)
    entry.status = "published"
    if held:
        entry.warnings.append(
            f"A reader holds {', '.join(held)} in {shelf.pointer(day).path}, which therefore still "
            f"shows an earlier night. Close it before the next run. The whole release is {release}."
        )
    shelf.prune(1 if run.replay else run.settings.keep_releases, day)
    if not run.replay:
        trim_journal(run)


def _write_files(folder: Path, briefing: Briefing) -> None:
    """DuckDB takes about as long as the others together, and works outside the interpreter."""
    with ThreadPoolExecutor(1) as pool:
        database = pool.submit(write_database, folder, briefing.tables)
        write_parquet(folder, briefing.tables)
        write_workbook(folder / WORKBOOK, briefing)
        write_report(folder / REPORT, briefing)
        database.result()
