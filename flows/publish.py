"""The last step: write a whole release, then switch to it."""

from flows.context import Run
from flows.history import record_history, trim_journal
from flows.journal import Journal
from transforms.night import Night
from warehouse.briefing import Briefing
from warehouse.release import published_tables, write_database, write_parquet
from warehouse.report import write_report
from warehouse.shelf import REPORT


def publish(run: Run, night: Night) -> None:
    shelf, entry = run.plant.shelf, run.entry
    if entry.status == "published":
        return  # a retry, after a fault in tidying up
    day = run.as_of if run.replay else None
    tables = published_tables({**night.tables, **record_history(run, night)})
    briefing = Briefing(
        run.plant.root.resolve().name,
        entry.run_id,
        run.as_of,
        run.replay,
        run.settings.timezone,
        entry.warnings,
        tables,
        night.tables,
        None if run.replay else shelf.pointer().target(),
    )
    with shelf.new_release(entry.run_id, day) as folder:
        write_parquet(folder, tables)
        write_database(folder, tables)
        write_report(folder / REPORT, briefing)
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
