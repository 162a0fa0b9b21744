"""What a run would make of the files that were just filed. Nothing is stored."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime

import polars as pl

from flows.cli.output import print_rows, say
from flows.plant.settings_file import Settings
from transforms.frames.notes import counted, figure
from transforms.lifetimes import survey_lives
from transforms.lifetimes.doubts import LogDoubt
from transforms.lifetimes.spans import IS_FAILURE
from transforms.night import Night
from transforms.records.deliveries.all_sources import Source, Stamp, gather
from transforms.records.deliveries.source_state import SourceState
from transforms.records.kinds import KINDS
from transforms.records.result import Reading

KINDS_OF_LIVES = ("lives", "events", "assets", "meters")
_ROWS_SHOWN = 6


def night_from(readings: Mapping[str, Reading], settings: Settings) -> Night:
    """Tonight, if these sources were all that had ever been delivered."""
    now, today = datetime.now(UTC).replace(tzinfo=None), settings.today()
    sources = [
        Source(
            name,
            KINDS[name.partition("/")[0]],
            "ok",
            state=SourceState.of(reading, 1),
            stamps={1: Stamp(name, now)},
            settings=settings.for_source(name),
        )
        for name, reading in readings.items()
    ]
    records, _ = gather(sources, settings.zone)
    return replace(Night(today, settings, records).until(today), replay=False)


class Preview:
    def __init__(self, readings: Mapping[str, Reading], settings: Settings) -> None:
        night = night_from(readings, settings)
        self._events = night.records["events"]
        self._lives, doubts = survey_lives(night)
        self.doubts: list[LogDoubt] = doubts

    def show(self) -> None:
        used = self._lives.filter("used")
        failures = self._events.filter(IS_FAILURE)
        if used.filter(status="failed").is_empty() and not failures.is_empty():
            _show_machines(failures)
        elif not used.is_empty():
            _show_lives(used)


def _show_lives(lives: pl.DataFrame) -> None:
    """A position's last few, so that the reader can hold them against the file."""
    counts = lives.group_by("status").agg(pl.col("count").sum()).sort("status")
    states = ", ".join(f"{count:,} {status}" for status, count in counts.iter_rows())
    say(f"\nLives: {states}, in {counted(lives['cohort'].n_unique(), 'cohort')}. Check a few:\n")
    place = ("cohort", "asset", "position")
    longest = pl.len().over(place).clip(upper_bound=_ROWS_SHOWN)
    rows = lives.sort(longest, maintain_order=True).tail(_ROWS_SHOWN)
    # Few columns, so that the table fits a narrow terminal.
    age = pl.concat_str(figure(pl.col("age")), "age_unit", separator=" ", ignore_nulls=True)
    rows = rows.select(
        *("cohort", "asset", "unit"),
        position=pl.when(~pl.col("cohort").str.ends_with(pl.col("position"))).then("position"),
        installed="installed_on",
        age=age,
        status="status",
        row="source_row",
    )
    rows = rows.select(column for column in rows if column.count())
    print_rows(rows.columns, rows.rows())


def _show_machines(failures: pl.DataFrame) -> None:
    machines = failures.group_by("asset").agg(
        failures=pl.len(), first=pl.col("at").min().dt.date(), last=pl.col("at").max().dt.date()
    )
    say(
        f"\n{counted(failures.height, 'failure')} of {counted(machines.height, 'machine')}. None"
        " ends a life of known age, so you get trends and no fit. Check a few:\n"
    )
    rows = machines.sort("failures", "asset", descending=[True, False]).head(_ROWS_SHOWN)
    rows = rows.select(column for column in rows if column.count())
    print_rows(rows.columns, rows.rows())
