"""A log's bytes to lives, beside the time that Polars takes to read it and parse its dates.

python -m benchmarks.log_to_lives [EVENTS]
"""

import sys
import time
from collections.abc import Callable
from datetime import date

import numpy as np
import polars as pl

from transforms.lifetimes import build_lives
from transforms.night import Night
from transforms.records.kinds import KINDS
from transforms.records.kinds.kind import PROVENANCE
from transforms.records.reading.records import read_records
from transforms.records.source_settings import SourceSettings
from transforms.settings import AnalysisSettings

SOURCE = "events/log.csv"
AS_OF = date(2025, 1, 1)
TARGET = 30


def simulated_log(size: int) -> bytes:
    """Ten years in random order, 20 events to a position. A tenth are orders after a failure."""
    rng = np.random.default_rng(1)
    orders = size // 10
    place = rng.integers(max(size // 20, 1), size=size)
    minute = rng.integers(3650 * 1440, size=size)
    event = rng.choice(["failed", "replaced", "repaired"], size=size, p=[0.6, 0.3, 0.1])
    place[:orders], minute[:orders] = place[-orders:], minute[-orders:] + 120
    event[:orders], event[-orders:] = "replaced", "failed"
    frame = pl.DataFrame(
        {"place": place, "minute": minute, "event": event, "mode": rng.integers(5, size=size)}
    ).select(
        event_id=pl.format("WO{}", pl.row_index()),
        asset=pl.format("machine {}", pl.col("place") // 10),
        position=pl.format("bearing {}", pl.col("place") % 10),
        at=pl.datetime(2015, 1, 1) + pl.duration(minutes="minute"),
        event="event",
        mode=pl.when(event="failed").then(pl.format("mode {}", "mode")),
    )
    shuffled = frame.sample(fraction=1, shuffle=True, seed=1)
    return shuffled.write_csv(datetime_format="%Y-%m-%d %H:%M:%S").encode()


def just_read(content: bytes) -> pl.DataFrame:
    """A known format without the cache is far ahead of `try_parse_dates`."""
    at = pl.col("at").str.to_datetime("%Y-%m-%d %H:%M:%S", cache=False)
    return pl.read_csv(content).with_columns(at)


def read_night(content: bytes) -> Night:
    settings = SourceSettings()
    records = {
        name: pl.DataFrame(schema={**kind.schema, **PROVENANCE, "source_column": pl.String})
        for name, kind in KINDS.items()
    }
    reading = read_records(content, SOURCE, KINDS["events"], settings, "UTC")
    records["events"] = reading.records.with_columns(
        source=pl.lit(SOURCE),
        delivery=pl.lit(1, pl.Int64),
        delivered_on=AS_OF,
        log=pl.lit(SOURCE),
        log_starts=pl.lit(None, pl.Date),
        not_done=False,
        source_column=pl.lit(None, pl.String),
        merge_hours=pl.lit(settings.merge_hours, pl.Float64),
    )
    return Night(AS_OF, AnalysisSettings(), records)


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def main(size: int = 1_000_000) -> None:
    content = simulated_log(size)
    night = read_night(content)
    lives = build_lives(night).tables["lives"]
    works = (lambda: just_read(content), lambda: read_night(content), lambda: build_lives(night))
    peer, reading, building = np.min([[seconds(each) for each in works] for _ in range(5)], axis=0)
    print(f"{size:,} events ({len(content) / 1e6:.0f} MB) to {lives.height:,} lives, best of 5")
    for name, taken in (
        ("Polars: read and parse dates", peer),
        ("resurs: bytes to records", reading),
        ("resurs: records to lives", building),
        (f"resurs: both (target {TARGET} times)", reading + building),
    ):
        print(f"{name:<32}{taken:7.3f} s{taken / peer:7.1f} times")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
