"""How much of a run a Dask cluster can take over, and what sending it there costs.

    python -m benchmarks.cluster [CASE]

The cluster is two worker processes on this machine, and adds no cores: any difference is its cost.
"""

import sys
import tempfile
from pathlib import Path

from distributed import LocalCluster

from benchmarks.timing import print_table
from benchmarks.whole_run import make_plant, timed_run


def measure(case: str, settings: str = "") -> tuple[str, str]:
    with tempfile.TemporaryDirectory() as folder:
        make_plant(Path(folder), case, settings)
        seconds, steps = min(timed_run(Path(folder)) for _ in range(2))
    return f"{seconds:.1f} s", f"{steps['Of these, in batches'][0]:.1f} s"


def main(case: str = "lives") -> None:
    rows = [("Two threads", *measure(case))]
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=2, silence_logs=50, **options) as cluster:
        setting = f'dask_address = "{cluster.scheduler_address}"\n'
        rows.append(("Two Dask workers", *measure(case, setting)))
    print_table(("Batches done by", "Whole run", "In batches"), rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
