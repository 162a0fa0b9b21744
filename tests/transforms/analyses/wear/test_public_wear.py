"""Published figures, through the command line."""

import math

import pytest

from benchmarks.wear_tools import compare
from tests.plants import Plant


@pytest.fixture(scope="module")
def release(shared, tmp_path_factory):
    plant = Plant(tmp_path_factory.mktemp("wear"))
    for name in ("lasers", "sliding_metal", "conveyor_belts"):
        plant.drop(f"wear/{name}.csv", shared / f"data/wear/{name}.csv")
    header, *lines = (shared / "data/wear/lasers.csv").read_text().splitlines()
    plant.drop("wear/alone.csv", "\n".join([header, *(x for x in lines if x.startswith("102,"))]))
    return plant.configure('[cohorts."10 g"]\nwear_model = "power"').run()


def test_one_laser_alone(release):
    row = release.row("wear_forecasts", cohort="alone")
    found = row["start_value"], row["rate"], row["life"], row["remaining"]
    assert found == pytest.approx((0.0957294, 0.00236129, 4194.4, 194.42), rel=3e-5)
    assert 4000 < row["life_lo"] < row["life"]


def test_the_cohort_of_lasers(release):
    row = release.row("wear_lives", cohort="lasers")
    assert (row["n_units"], row["note"]) == (15, None)
    assert (row["rate_mean"], row["rate_sd"]) == pytest.approx((0.0020432, 0.000481), abs=5e-7)
    found = row["median_life"], row["critical_life"], row["guaranteed_life"]
    assert found == pytest.approx((4889.6, 3826.3, 2860.2), abs=0.05)


def test_three_lasers_are_past_the_limit(release):
    past = release.wear_forecasts.filter(cohort="lasers", remaining=0)
    assert past["unit"].to_list() == ["101", "106", "110"]


def test_the_power_model_on_sliding_metal(release):
    row = release.row("wear_forecasts", cohort="10 g", unit="101")
    assert (math.log(row["start_value"]), row["exponent"]) == pytest.approx(
        (1.03526, 0.19216), abs=5e-6
    )
    assert row["life"] == pytest.approx(math.exp((math.log(50) - 1.03526) / 0.19216), rel=1e-3)


def test_a_line_is_a_poor_fit_to_sliding_metal(release):
    assert "ok" not in release.wear_forecasts.filter(cohort="100 g")["quality"]


def test_each_belt_is_one_row_at_its_worst_point(release):
    belts = release.wear_forecasts.filter(cohort="conveyor_belts")
    assert belts["unit"].to_list() == ["belt_A", "belt_B", "belt_C"]
    assert belts["n_readings"].to_list() == [9, 8, 6]
    a, b, c = belts["point"].cast(float)
    assert 6 < a < 9
    assert 6 < c < 9
    # Belt B wears most in the middle too, but its last two readings here are 2.6 and 14.1 mm.
    assert b == 13.125
    assert "measure it again now" in belts["note"][1]


def test_milling_tools_cut_at_half_life_get_bounds_that_hold(shared):
    tools = compare(shared / "data/wear/milling_tools.csv")
    assert tools["life_lo"].count() == 15
    assert (tools["life_lo"] > tools["last_age"]).sum() > 10
    assert (tools["life_lo"] > tools["crossed"]).sum() <= 2
