"""Peak memory of `resurs run` on one long record: python -m benchmarks.long_record [SAMPLES]

The simulated record is white noise, which has the most extrema for its length. It is written as CSV
and as Parquet to a temporary folder: about 2 GB for the default of 100 million samples.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import polars as pl

PARTS = "part,record,channel,endurance_mpa,slope,knee_cycles\nshaft,long,stress,120,7,2e6\n"

# In a process of its own, because a child's peak memory starts from its parent's.
WRITE = """
import sys, duckdb
duckdb.execute("SET enable_progress_bar = false")
duckdb.sql('''
    SELECT i / 1000 AS time_s,
           round((hash(i, 1) % 10007 + hash(i, 2) % 10007 + hash(i, 3) % 10007) / 100 - 150, 2)
           AS stress
    FROM range($n) samples(i)'''.replace("$n", sys.argv[1])
).{writer}(sys.argv[2])
"""


def measure(plant: Path, suffix: str, n_samples: int) -> None:
    record = plant / "inbox" / "loads" / f"long.{suffix}"
    parts = plant / "inbox" / "fatigue_parts" / "parts.csv"
    for path in (record, parts):
        path.parent.mkdir(parents=True)
    parts.write_text(PARTS)
    script = WRITE.format(writer=f"write_{suffix}")
    subprocess.run([sys.executable, "-c", script, str(n_samples), record], check=True)

    start = time.perf_counter()
    run = subprocess.Popen([sys.executable, "-m", "flows", "run", plant], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(run.pid, 0)
    seconds = time.perf_counter() - start
    if status:
        raise SystemExit("The run failed.")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    counted = pl.read_parquet(plant / "published/current/parquet/load_records.parquet")
    print(
        f"{suffix}: {record.stat().st_size / 1e6:,.0f} MB, {counted['n_samples'].item():,} "
        f"samples, {seconds:.0f} s ({usage.ru_utime + usage.ru_stime:.0f} s of CPU), "
        f"peak {peak / 1e6:,.0f} MB"
    )


def main() -> None:
    n_samples = int(sys.argv[1]) if len(sys.argv) > 1 else 100_000_000
    for suffix in ("csv", "parquet"):
        with tempfile.TemporaryDirectory() as plant:
            measure(Path(plant), suffix, n_samples)


if __name__ == "__main__":
    main()
