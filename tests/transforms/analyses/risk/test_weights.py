import numpy as np
import polars as pl
import pytest
from pytest import approx

from tests.transforms.lifetimes.nights import night_of
from transforms.analyses.risk.weights import weight


def weights(classes, costs):
    """Of one part for each (cohort, criticality)."""
    settings = "".join(f"[cohorts.{name}]\nfailure_cost = {cost}\n" for name, cost in costs.items())
    schema = {"cohort": pl.String, "criticality": pl.String}
    parts, night = pl.DataFrame(classes, schema, orient="row"), night_of(settings)
    parts = night.with_settings(parts, "failure_cost")
    return parts.select(weight(parts, night)).to_series().to_numpy()


def test_a_drive_that_gets_its_cost_stays_above_the_fan(plant, no_audit):
    lives = "".join(
        f"{cohort},{asset},600,failed\n{cohort},{asset},800,running\n"
        for cohort, asset in (("main drive", "MILL"), ("fan", "FAN"))
    )
    plant.drop("lives/l.csv", "cohort,asset,age_d,status\n" + lives)
    plant.drop("assets/a.csv", "asset,criticality\nMILL,A\nFAN,B\n")
    plant.configure('[defaults]\nassumed_shape = 2\n[cohorts."main drive"]\nfailure_cost = 1000000')
    assert plant.run().watchlist.select("cohort", "weight").rows() == [
        ("main drive", 1),
        ("fan", 0.5),
    ]


@pytest.mark.parametrize(
    ("costs", "expected"),
    [
        ({}, [4, 2, 1, 4, 2, 1, 1]),
        ({"b": 10}, [2, 1, 0.5, 2, 1, 0.5, 0.5]),
        ({"a": 900, "b": 100, "c": 10}, [9, 1, 0.1, 9, 1, 0.1, 0.1]),
        ({"a": 100, "c": 300}, [0.5, 0.25, 1.5, 0.5, 0.25, 0.25, 0.25]),
    ],
)
def test_a_class_stands_for_the_cost_of_its_cohorts_and_keeps_its_order(costs, expected):
    classes = [*zip("abc", "ABC", strict=True), *(("x", each) for each in (*"ABC", None))]
    assert weights(classes, costs) == approx(expected)


def test_raising_a_cost_never_lowers_its_parts_against_the_others():
    rng = np.random.default_rng(1)
    for _ in range(150):
        cohorts = rng.choice(list("abcdef"), 10)
        classes = [(str(name), [*"ABC", None][rng.integers(4)]) for name in cohorts]
        costs = {name: 10 ** rng.uniform(0, 6) for name in cohorts[: rng.integers(1, 6)]}
        dearer = {**costs, cohorts[0]: costs[cohorts[0]] * 10 ** rng.uniform(0, 3)}
        gain = weights(classes, dearer) / weights(classes, costs)
        assert gain[cohorts == cohorts[0]].min() >= gain.max() * (1 - 1e-12)
