"""A small plant's runs, beside the time that Python takes to import the libraries.

python -m benchmarks.small_run

The two are timed by turns, and each counts its median, as a machine's speed drifts.
"""

import compileall
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from benchmarks.company import SETTINGS, event_log
from benchmarks.timing import print_table

TARGET = 3
_REPEATS = 9
_SEVEN_ROWS = "age_h,status\n" + "".join(
    f"{age},{'failed' if age < 900 else 'running'}\n" for age in (310, 450, 520, 700, 840, 950, 990)
)


def seconds(*arguments: str) -> tuple[float, float]:
    """The wall time and the CPU time of a Python process."""
    began, before = time.perf_counter(), os.times()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    after = os.times()
    used = after.children_user + after.children_system
    return time.perf_counter() - began, used - before.children_user - before.children_system


def make_plant(root: Path, source: str, text: str) -> None:
    path = root / "inbox" / source
    path.parent.mkdir(parents=True)
    path.write_text(text, encoding="utf-8")
    os.utime(path, (time.time() - 3600,) * 2)  # or the run waits to see whether it still grows
    (root / "resurs.toml").write_text(SETTINGS, encoding="utf-8")


def main() -> None:
    # An installation has bytecode, as the libraries do. A checkout may not be allowed to write it.
    for package in ("flows", "transforms", "models", "warehouse"):
        compileall.compile_dir(Path(__file__).parents[1] / package, quiet=1)
    plants = {
        "seven lives": ("lives/seals.csv", _SEVEN_ROWS),
        "a log of 100 events": ("events/log.csv", event_log(1).write_csv()),
    }
    imports = ("-c", "import polars, duckdb, numpy, scipy.special")
    rows = []
    for name, (source, text) in plants.items():
        with tempfile.TemporaryDirectory() as folder:
            make_plant(Path(folder), source, text)
            run = ("-m", "flows", "run", folder)
            first = seconds(*run)
            turns = [(seconds(*imports), seconds(*run)) for _ in range(_REPEATS)]
        for index, clock in enumerate(("wall", "CPU")):
            peer, later = (median(turn[which][index] for turn in turns) for which in (0, 1))
            times = (f"{each:.2f} s" for each in (peer, first[index], later))
            rows.append((name, clock, *times, f"{later / peer:.1f}"))
    print_table(
        ("Plant", "Time", "Imports", "First run", "Later run", f"Ratio (target {TARGET})"), rows
    )


if __name__ == "__main__":
    main()
