"""The simulated steel plant shows the truths from which it was drawn."""

from datetime import date

import pytest

from flows.demo.steel_plant import example
from tests.plants import Plant


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    steel = example(date.today())
    plant = Plant(tmp_path_factory.mktemp("steel")).configure(steel.settings)
    for source, text in steel.files.items():
        plant.drop(source, text)
    return plant.run()


def test_work_roll_bearings_are_aged_by_the_meters(release):
    found = release.row("life_indicators", cohort="simulated work-roll bearings", mode="all")
    assert (found["b10"], found["age_unit"]) == (pytest.approx(2500, rel=0.1), "h")


@pytest.mark.parametrize(("cohort", "shape"), [("pump seals", 3.2), ("pyrometers", 1.0)])
def test_seals_wear_out_and_pyrometers_fail_by_chance(release, cohort, shape):
    fit = release.row("life_fits", cohort=f"simulated {cohort}", mode="all")
    assert fit["shape_lo"] < shape < fit["shape_hi"]


def test_everything_is_called_simulated_and_only_the_two_bad_rows_are_rejected(release):
    assert release.lifetimes["cohort"].str.starts_with("simulated ").all()
    assert release.sources["source"].str.contains("/simulated_").all()
    assert release.rejected_rows["raw"].to_list() == ["night shift", "-30"]
    assert set(release.sources["status"]) == {"ok"}
