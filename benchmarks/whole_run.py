"""The whole of `resurs run` on a simulated company, beside a loop over the fastest peer library.

    python -m benchmarks.whole_run [CASE ...]

The cases are lives, log, uneven, lives-x10 and log-x10; all by default. The baseline fits the
estimates alone, for a sample of the very cohorts that the run published, and is scaled to all.
Both are the best of three. A second night follows each first one, on the next day and with no new
record. The tenfold runs are one first night each.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from benchmarks.company import LIVES_PER_COHORT, SETTINGS, event_log, lives_table
from benchmarks.fit_speed import PEER_COHORTS, PEERS, time_peer
from benchmarks.timing import print_table

CASES: dict[str, tuple[str, Callable[[], pl.DataFrame]]] = {
    "lives": ("lives", lambda: lives_table([LIVES_PER_COHORT] * 10_000)),
    "log": ("events", lambda: event_log(10_000)),
    "uneven": ("lives", lambda: lives_table([1_000_000] + [5] * 10_000)),
    "lives-x10": ("lives", lambda: lives_table([LIVES_PER_COHORT] * 100_000)),
    "log-x10": ("events", lambda: event_log(100_000)),
}


@dataclass(frozen=True)
class Result:
    lives: int
    running: float
    cohorts: int
    seconds: float
    steps: dict[str, tuple[float, float]]
    second_night: float | None
    baseline: tuple[float, str] | None


def make_plant(plant: Path, kind: str, records: pl.DataFrame, settings: str = "") -> None:
    path = plant / "inbox" / kind / "company.csv"
    path.parent.mkdir(parents=True)
    records.write_csv(path, datetime_format="%Y-%m-%d %H:%M", float_precision=2)
    os.utime(path, (0, 0))  # or the run waits a second, to see whether it still grows
    (plant / "resurs.toml").write_text(settings + SETTINGS)


def first_night(plant: Path) -> tuple[float, dict[str, tuple[float, float]]]:
    """Nothing of an earlier run is left, so no result can be recalled."""
    (plant / "warehouse.duckdb").unlink(missing_ok=True)
    for folder in ("published", ".resurs"):
        shutil.rmtree(plant / folder, ignore_errors=True)
    return timed_run(plant)


def timed_run(plant: Path, days_ahead: int = 0) -> tuple[float, dict[str, tuple[float, float]]]:
    """A run's seconds from start to exit, and each step's seconds and peak GB."""
    arguments = (plant, plant / "steps.json", str(days_ahead))
    command = [sys.executable, "-m", "benchmarks.metered_run", *arguments]
    start = time.perf_counter()
    env = {"OPENBLAS_NUM_THREADS": "1", **os.environ}  # as `resurs` sets it, ahead of its imports
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, env=env)
    return time.perf_counter() - start, json.loads((plant / "steps.json").read_text())


def baseline(lives: pl.DataFrame) -> tuple[float, str]:
    """Seconds for all cohorts by the fastest peer, and its name."""
    cohorts = lives["cohort"].unique().sort()
    sample = lives.filter(pl.col("cohort").is_in(cohorts.sample(PEER_COHORTS, seed=1).to_list()))
    groups = sample.filter(pl.col("age") > 0).partition_by("cohort")
    ages = [group["age"].to_numpy() for group in groups]
    failed = [(group["status"] == "failed").to_numpy() for group in groups]
    each = min((time_peer(peer, ages, failed)[0], name) for name, peer in PEERS.items())
    return each[0] * len(cohorts), each[1]


def measure(case: str) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        kind, simulate = CASES[case]
        make_plant(Path(folder), kind, simulate())
        if "x10" in case:
            (seconds, steps), second = first_night(Path(folder)), None
        else:
            nights = [(first_night(Path(folder)), timed_run(Path(folder), 1)[0]) for _ in range(3)]
            (seconds, steps), second = (min(each) for each in zip(*nights, strict=True))
        path = Path(folder, "published/current/parquet/lifetimes.parquet")
        lives = pl.read_parquet(path, columns=["cohort", "age", "status", "used"]).filter("used")
    peak = max(peak for _, peak in steps.values())
    print(f"{case}: {seconds:.1f} s, {peak:.2f} GB", file=sys.stderr)
    running = (lives["status"] == "running").sum() / lives.height
    peer = None if case == "uneven" else baseline(lives)
    return Result(lives.height, running, lives["cohort"].n_unique(), seconds, steps, second, peer)


def shown(seconds: float, peak: float) -> str:
    return f"{seconds:.1f} s" + (f", {peak:.1f} GB" if peak else "")


def main(cases: list[str]) -> None:
    results = {case: measure(case) for case in cases}
    steps = next(iter(results.values())).steps
    print_table(
        ("Step", *results),
        (
            (step, *(shown(*each.steps[step]) for each in results.values()))
            for step in steps
            if any(each.steps[step][0] >= 0.05 for each in results.values())
        ),
    )
    print()
    print_table(
        (
            *("Case", "Lives", "Running", "Cohorts", "Whole run", "Peak"),
            *("Baseline", "Run / baseline", "Second night / first"),
        ),
        (
            (
                case,
                f"{each.lives:,}",
                f"{each.running:.0%}",
                f"{each.cohorts:,}",
                f"{each.seconds:.1f} s",
                f"{max(peak for _, peak in each.steps.values()):.2f} GB",
                "{:,.0f} s, {}".format(*each.baseline) if each.baseline else "",
                f"{each.seconds / each.baseline[0]:.3f}" if each.baseline else "",
                f"{each.second_night / each.seconds:.2f}" if each.second_night else "",
            )
            for case, each in results.items()
        ),
    )


if __name__ == "__main__":
    main(sys.argv[1:] or list(CASES))
