"""A worse reading never makes a part look safer."""

import numpy as np
import polars as pl
import pytest

from benchmarks.wear_speed import night_with
from transforms.analyses.wear import forecast_wear

SHAPES = (lambda u: u, lambda u: 0 * u, np.square, np.sqrt, lambda u: np.expm1(2 * u) / 6.4)
MODELS = ("auto", "auto", "auto", "linear", "growth", "power")
MOVES = np.cumsum([0, 0.001, 0.004, 0.005, 0.01, 0.02, 0.03, 0.05, 0.1, 0.2, 0.3, 0.5])
"""As shares of the allowance."""


def cohort_of(random):
    """Any mix of parts, points, paths, scatter and gauges. The last row is the one to move."""
    new, allowance = [(0, 10), (10, 8), (9.5, -4.5)][random.integers(3)]
    shape, n_points = SHAPES[random.integers(len(SHAPES))], random.choice([1, 1, 3])
    error, most = random.choice([0, 0.003, 0.02, 0.06]), random.choice([2, 3, 5, 9])
    digits, rows = random.choice([1, 6]), []
    for unit in range(random.choice([1, 2, 3, 6, 12])):
        # Some part needs two readings, or nothing shows which way wear goes.
        n = random.integers(max(most - 4, 1 if unit else 2), most + 1)
        ages = 100 * np.cumsum(random.choice([1, 1, 1, 0.2, 3], n)) - 19 * random.integers(2)
        for point in "abc"[:n_points]:
            worn = shape(ages / ages[-1] * random.uniform(0.1, 1.1)) + random.normal(0, error, n)
            values = np.round(new + allowance * worn, digits)
            rows += [(str(unit), point, *each) for each in zip(ages, values, strict=True)]
    frame = pl.DataFrame(rows, ["unit", "point", "age", "value"], orient="row")
    return frame.with_columns(limit=pl.lit(new + allowance, float), allowance=float(allowance))


def forecasts_as_readings_worsen(seed, n_cohorts):
    random = np.random.default_rng(seed)
    cohorts = pl.concat(
        cohort_of(random).with_columns(case=case, moves=pl.int_range(pl.len()) == pl.len() - 1)
        for case in range(n_cohorts)
    )
    readings = cohorts.join(pl.DataFrame({"move": MOVES}), how="cross").with_columns(
        value=pl.col("value") + pl.col("moves") * pl.col("move") * pl.col("allowance"),
        cohort=pl.format("{} {}", "case", "move"),
        age_unit=pl.lit("d"),
        source=pl.lit("wear/a.csv"),
    )
    # The power model leaves out a reading that is not above 0.
    moved = readings.filter("moves", (pl.col("value") > 0) | (pl.col("case") % 6 < 5)).select(
        "cohort", "unit", "case", "move"
    )
    models = {
        name: {"wear_model": MODELS[case % len(MODELS)]}
        for name, case in readings.select("cohort", "case").unique().rows()
    }
    night = night_with(
        readings.drop("case", "move", "moves", "allowance"),
        cohorts=models,
        defaults={"horizon_days": 200},
    )
    tables = forecast_wear(night).tables
    aside = pl.col("note").str.contains("replaced|typing error").fill_null(False)
    exempt = tables["wear_points"].group_by("cohort", "unit").agg(exempt=aside.any())
    found = moved.join(tables["wear_forecasts"], on=("cohort", "unit"))
    return found.join(exempt, on=("cohort", "unit")).remove("exempt").sort("case", "move"), readings


def looks_safer():
    bound, chance = pl.col("life_lo").fill_null(np.inf), pl.col("failure_probability").fill_null(-1)
    return ((bound > bound.shift() * (1 + 1e-6)) | (chance < chance.shift() - 1e-6)).over("case")


@pytest.mark.parametrize("seed", [1, 2])
def test_a_worse_last_reading_never_raises_the_bound_or_lowers_the_chance(seed):
    found, _ = forecasts_as_readings_worsen(seed, 300)
    assert found.filter(looks_safer()).select("cohort", "life_lo", "note").rows() == []
    assert (found["life_lo"].diff() < 0).sum() > 1500
