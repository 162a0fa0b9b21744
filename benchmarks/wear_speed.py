"""Forecasts of 100,000 parts with 10 readings each, beside a loop over scipy.stats.linregress.

python -m benchmarks.wear_speed
"""

import time
from dataclasses import replace

import numpy as np
from scipy.stats import linregress

from benchmarks.wear_coverage import LIMIT, Design, simulate
from models import wear, wear_phases

PARTS, READINGS = 100_000, 10


def seconds(work, repeats=5):
    """The least processor time of some tries, and the result."""
    times = []
    for _ in range(repeats):
        began = time.process_time()
        result = work()
        times.append(time.process_time() - began)
    return min(times), result


def whole_model(series):
    limit = np.full(PARTS, LIMIT)
    wear_phases.direction(series, limit, series.cohort)
    wear_phases.replacements(series, limit)
    return wear.forecast(series, limit)


def main():
    series, _ = simulate(Design((READINGS, READINGS), error=0.05, steps=0.5), PARTS, seed=1)
    rows = list(zip(*(x.reshape(PARTS, -1) for x in (series.age, series.value)), strict=True))
    peer, slopes = seconds(lambda: [linregress(*row).slope for row in rows], repeats=1)
    print(f"{'Loop over linregress':58} {peer:7.3f} s")

    def show(name, work, size):
        # A fresh copy each time, so that nothing is cached from the try before.
        own, result = seconds(lambda: work(replace(series, cohort=np.arange(PARTS) // size)))
        print(f"{name:58} {own:7.3f} s  {peer / own:5.0f} times faster")
        return result

    lines = show("The same lines alone", wear.least_squares, PARTS)
    np.testing.assert_allclose(lines.rate, slopes, rtol=1e-9)
    show("With phases, both scatters and bounds: one cohort", whole_model, PARTS)
    show("With phases, both scatters and bounds: 5,000 cohorts", whole_model, 20)


if __name__ == "__main__":
    main()
