"""What a Dask cluster costs a run, what it can take over, and so from what size it pays.

    python -m benchmarks.cluster

The cluster is two worker processes on this machine. It adds no cores, so any difference from two
threads is its cost. The gain of a larger one is worked out, and not measured: it takes every worker
to be as fast as a core here, and the network as fast as this machine's own.
"""

import os
import tempfile
from dataclasses import dataclass
from pathlib import Path
from unittest.mock import patch

from distributed import LocalCluster

from benchmarks.company import LIVES_PER_COHORT, lives_table
from benchmarks.metered_run import IN_BATCHES
from benchmarks.timing import print_table
from benchmarks.whole_run import first_night, make_plant

SIZES = (10_000, 3_000_000)
LOCAL_CORES = 2
# As docs/reference/operating.md starts the workers.
KEEP_MEMORY = {"MALLOC_TRIM_THRESHOLD_": "268435456", "MALLOC_MMAP_THRESHOLD_": "33554432"}


@dataclass(frozen=True, order=True)
class Times:
    """Seconds: of the whole run, before and after its steps, and in batches."""

    whole: float
    around: float
    batches: float


def measure(lives: int, settings: str = "") -> Times:
    with tempfile.TemporaryDirectory() as folder:
        table = lives_table([LIVES_PER_COHORT] * (lives // LIVES_PER_COHORT))
        make_plant(Path(folder), "lives", table, settings)
        seconds, steps = first_night(Path(folder))
    batches, _ = steps.pop(IN_BATCHES)
    return Times(seconds, seconds - sum(each for each, _ in steps.values()), batches)


def in_turns(lives: int, setting: str) -> tuple[Times, Times]:
    """The best of three without the setting and with it, by turns, as a machine's speed drifts."""
    plain, sent = zip(*((measure(lives), measure(lives, setting)) for _ in range(3)), strict=True)
    return min(plain), min(sent)


def main() -> None:
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with patch.dict(os.environ, KEEP_MEMORY):
        cluster = LocalCluster(n_workers=LOCAL_CORES, silence_logs=50, **options)
    with cluster:
        setting = f'dask_address = "{cluster.scheduler_address}"\n'
        plain, sent = zip(*(in_turns(lives, setting) for lives in SIZES), strict=True)
    print_table(
        ("Lives", "Batches done by", "Whole run", "Around the steps", "In batches"),
        (
            (f"{lives:,}", name, *(f"{seconds:.1f} s" for seconds in vars(times).values()))
            for name, runs in (("Two threads", plain), ("Two Dask workers", sent))
            for lives, times in zip(SIZES, runs, strict=True)
        ),
    )
    fixed = sent[0].whole - plain[0].whole
    work, by_dask = (
        (large.batches - small.batches) / (SIZES[1] - SIZES[0]) for small, large in (plain, sent)
    )
    sending = max(by_dask - work, 0)
    print(f"\nA cluster costs {fixed:.1f} s, and {sending * 1e6:.1f} s for a million lives.")
    print(f"Their batches take {work * 1e6:.1f} s on {LOCAL_CORES} cores.")
    for cores in (4, 8, 16):
        gain = work * (1 - LOCAL_CORES / cores) - sending
        verdict = f"pays from {fixed / gain / 1e6:.1f} million lives" if gain > 0 else "never pays"
        print(f"With {cores} cores it {verdict}.")


if __name__ == "__main__":
    main()
