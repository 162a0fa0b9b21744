"""Wear that leaves its line. Wear rises to a limit of 10, and is read every 100 days."""

import numpy as np
import polars as pl
import pytest
from pytest import approx

from tests.transforms.analyses.wear.test_wear_forecasts import (
    NOISE,
    TEN,
    TODAY,
    fleet,
    forecast,
    readings,
)

LIVES = (900, 1000, 1100, 1200, 1300)


def along(path, cohort, share, lives=LIVES):
    """Parts that follow the path, a function of the share of life, read up to that share."""
    rows = []
    for life in lives:
        ages = np.arange(0, share * life + 1, 100.0)
        values = path(ages / life) + np.resize(np.roll(NOISE, life // 50), ages.size)
        rows += readings(f"{cohort} {life}", values, ages, cohort=cohort)
    return rows


def knee(u):
    return np.interp(u, [0, 0.8, 1, 2], [0, 4, 10, 40])


def doubling(u):
    return 10 * (8**u - 1) / 7


def line(u):
    return 10 * u


FINISHED = (850, 950, 1050)
CASES = [
    *along(knee, "taught", 0.5),
    *along(knee, "taught", 1.1, FINISHED),
    *along(knee, "untaught", 0.5),
    *along(knee, "untaught", 1.1, FINISHED[:1]),
    *along(line, "steady", 0.5),
    *along(line, "steady", 1.1, FINISHED),
    *along(doubling, "curved", 0.6),
    *readings("newcomer", [doubling(0.5)], [550], cohort="curved"),
    *along(doubling, "kept straight", 0.6),
    *along(lambda u: 10 * np.sqrt(u), "slowing", 0.8),
    *along(doubling, "alone", 0.7, [1000]),
    *fleet("fleet"),
    *readings("confirmed", [0, 1, 2, 3, 7, 7.02], [0, 100, 200, 300, 400, 403], cohort="fleet"),
    *readings("old slip", [0, 1, -20, 3, 4], cohort="fleet"),
    *readings("renewed", [0, 1, 2, 3, 4, 0.1], cohort="fleet"),
    *readings("renewed, then lost", [3, 4, 5, 0, 1, 2, 8], cohort="fleet"),
    *readings("far past", [18], cohort="fleet"),
    *readings("first seen worn", [8, 8.5, 9, 0], [1600, 1700, 1800, 1900]),
    *(x for point in "abc" for x in readings("thicker", [0, 1, 2, 3, -8], point=point)),
    *readings("leaps across", [2.2, 2.1, 2.0, 2.1, 2.0, 12]),
    *readings("flat and near", [9.7, 9.6, 9.7, 9.6]),
    *readings("flat and far", [3.1, 3, 3.1, 3]),
    *readings("once and near", [9.8]),
    *readings("two points", TEN[:6] + NOISE[:6], point="fast"),
    *readings("two points", np.r_[TEN[:5] / 10 + NOISE[:5], -30], point="mistyped"),
    *along(line, "three readings", 0.22, (900, 1000, 1100, 1200)),
    *readings("renewed early", [0, 3.6, 0], [0, 400, 500], cohort="three readings"),
    *readings("crack", 6 + TEN[1:7] / 4, 100 * TEN[1:7]),
]
SETTINGS = {
    "untaught": {"exclude": {"untaught 850": "ran dry"}},
    "kept straight": {"wear_model": "linear"},
    "slowing": {"wear_model": "growth"},
    "alone": {"wear_model": "growth"},
    "crack": {"wear_model": "power"},
}


@pytest.fixture(scope="module")
def found():
    return forecast(CASES, cohorts=SETTINGS)


@pytest.fixture(scope="module")
def part(found):
    return {row["unit"]: row for row in found.tables["wear_forecasts"].to_dicts()}


def shares(part, cohort, column):
    return np.array([part[f"{cohort} {life}"][column] / life for life in LIVES])


def test_finished_parts_teach_a_last_stage_of_rapid_wear(part):
    assert shares(part, "taught", "life_lo") == approx(0.85, abs=0.15)
    assert "widened to fit the 3 parts" in part["taught 1000"]["note"]


def test_an_excluded_part_teaches_nothing(part):
    assert "widened" not in (part["untaught 1000"]["note"] or "")
    assert np.median(shares(part, "untaught", "life_lo")) > 1


def test_finished_parts_whose_bounds_held_widen_nothing(part):
    assert shares(part, "steady", "life_lo") == approx(0.95, abs=0.05)
    assert {part[f"steady {life}"]["note"] for life in LIVES} == {None}


def test_a_cohort_finds_its_curve(part):
    assert shares(part, "curved", "life") == approx(1, abs=0.03)
    row = part["curved 1000"]
    assert row["speed_up"] == approx(8, rel=0.15)
    assert row["rate"] == approx(10 / 7 * np.log(8) * 8**0.6 / 1000, rel=0.05)
    assert (row["model"], row["quality"], row["measure_again"]) == ("growth", "ok", False)


def test_a_single_reading_borrows_its_cohorts_curve(part):
    assert part["newcomer"]["life_lo"] < 1000
    assert part["newcomer"]["life"] == approx(1100, rel=0.05)


def test_a_line_that_was_asked_for_keeps_a_safe_bound_and_advises_growth(part):
    assert (shares(part, "kept straight", "life") > 1.2).all()
    assert (shares(part, "kept straight", "life_lo") < 1).all()
    row = part["kept straight 1000"]
    assert (row["model"], row["quality"]) == ("linear", "poor_fit")
    assert 'wear_model = "growth"' in row["note"]


def test_growth_serves_wear_that_slows_and_a_lone_part(part):
    assert shares(part, "slowing", "life") == approx(1, abs=0.04)
    assert (shares(part, "slowing", "life_lo") < 1).all()
    assert part["alone 1000"]["life"] == approx(1000, rel=0.05)


def test_a_check_reading_confirms_a_sudden_loss_and_keeps_its_rate(part):
    row = part["confirmed"]
    assert row["remaining"] == approx(2.98 / (4.02 / 103))
    assert not row["measure_again"]
    assert "confirms" in row["note"]


def test_a_confirmed_loss_is_no_curve_of_its_cohort():
    lost = readings("lost", [0, 1, 2, 3, 9, 9], [0, 100, 200, 300, 400, 403], cohort="a")
    found = forecast([*fleet("a"), *lost]).tables["wear_forecasts"].filter(unit="a 1")
    assert found["life_lo"].item() == approx(950, abs=50)


def test_an_old_typing_error_is_left_out_and_needs_no_new_reading(part, found):
    assert (part["old slip"]["life"], part["old slip"]["measure_again"]) == (approx(1000), False)
    drawn = found.tables["wear_paths"].filter(unit="old slip")
    assert drawn["used"].to_list() == [True, True, False, True, True]


@pytest.mark.parametrize(("third", "words"), [(6, "So is 1 more."), (-20, "So are 2 more.")])
def test_further_typing_errors_are_counted(third, words):
    slips = readings("slips", [0, 1, -20, 3, -20, 5, third, 7], cohort="a")
    found = forecast([*fleet("a"), *slips]).tables["wear_forecasts"].filter(unit="slips")
    assert words in found["note"].item()


@pytest.mark.parametrize(
    "unit", ["renewed", "renewed early", "first seen worn", "thicker", "renewed, then lost"]
)
def test_a_plausible_replacement_is_still_one(part, unit):
    assert "replaced" in part[unit]["note"]
    assert "typing" not in part[unit]["note"]


@pytest.mark.parametrize("unit", ["far past", "leaps across"])
def test_a_reading_far_across_the_limit_is_past_it(part, unit):
    assert part[unit]["past_limit"]


@pytest.mark.parametrize("unit", ["flat and near", "once and near"])
def test_a_part_near_its_limit_is_judged_without_a_rate(part, unit):
    row = part[unit]
    assert row["life"] is None
    assert row["last_age"] <= row["life_lo"] < row["last_age"] + 200
    assert row["failure_probability"] > 0.001


def test_a_part_without_wear_has_no_due_date_but_one_to_be_measured(part):
    assert part["flat and far"]["due_on"] is None
    assert part["flat and far"]["measure_by"] > TODAY


def test_a_doubtful_reading_at_any_point_calls_for_a_new_one(part):
    row = part["two points"]
    assert (row["point"], row["measure_again"], row["measure_by"]) == ("fast", True, TODAY)
    assert "1 other point" in row["note"]


def test_the_power_model_is_refused_for_a_crack_first_read_after_age_zero(part, found):
    assert (part["crack"]["model"], part["crack"]["life"]) == ("linear", approx(1600))
    assert ['"crack"' in each for each in found.warnings] == [True]


def test_each_drawn_line_ends_at_the_limit_at_its_age(found, part):
    curves = found.tables["wear_curves"]
    for unit, name, age in (
        ("curved 1000", "path", "life"),
        ("curved 1000", "bound", "life_lo"),
        ("steady 1000", "path", "life"),
        ("confirmed", "latest", "life"),
    ):
        end = curves.filter(unit=unit, line=name).select("age", "value").row(-1)
        assert end == approx((part[unit][age], 10))
    path = curves.filter(pl.col("unit") == "curved 1000", line="path")
    assert path["value"].to_numpy() == approx(doubling(path["age"].to_numpy() / 1000), abs=0.4)
