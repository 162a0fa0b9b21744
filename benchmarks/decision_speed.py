"""The decision steps on a large log, beside the time that it takes to build and fit its lives.

python -m benchmarks.decision_speed [COHORTS] [MODES]

A cohort has about 100 lives, of which a third are running.
"""

import sys
import time
from dataclasses import replace

from benchmarks.decision_calibration import Fleet, night_of
from benchmarks.timing import print_table
from flows.workers import in_threads
from transforms import decisions
from transforms.life import fit_lives
from transforms.lives import build_lives

STEPS = (
    build_lives,
    fit_lives,
    decisions.rank_watchlist,
    decisions.forecast_spares,
    decisions.advise_replacement,
    decisions.run_backtests,
)


def main(cohorts: int = 10_000, modes: int = 1) -> None:
    events = Fleet(2, 33, 600, 1460, modes=modes).events(cohorts)
    night = night_of(events, planned_cost=1.0, failure_cost=5.0, lead_time_days=60)
    night = replace(night, spread=in_threads)
    taken = []
    for step in STEPS:
        began, used = time.perf_counter(), time.process_time()
        night = night.with_tables(step(night).tables)
        taken.append((time.perf_counter() - began, time.process_time() - used))
    print(f"{night.table('lifetimes').height:,} lives in {cohorts:,} cohorts, modes: {modes}")
    fitting = taken[0][0] + taken[1][0]
    print_table(
        ("Step", "Seconds", "CPU seconds", "To building and fitting"),
        (
            (step.__name__, f"{wall:.2f}", f"{cpu:.2f}", f"{wall / fitting:.2f}")
            for step, (wall, cpu) in zip(STEPS, taken, strict=True)
        ),
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
