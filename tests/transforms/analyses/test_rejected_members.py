"""Where several rows make a whole, the rest of them is never taken for it."""

import pytest
from pytest import approx

from tests.plants import Plant

BEARINGS = """\
bearing,type,c_kn,load_kn,speed_rpm,share,line,cu_kn,contamination,pitch_diameter_mm,temperature_c
cycle,ball,55.3,-30,3000,99,,,,,
cycle,ball,55.3,10,3000,1,,,,,
percent,ball,55.3,10,3000,60%,,,,,
percent,ball,55.3,10,3000,40 %,,,,,
sound,ball,55.3,10,3000,,mill,1.34,0.8,72.5,70
worst,ball,55.3,heavy,3000,,mill,1.34,0.8,72.5,70
"""
PARTS = """\
part,record,channel,endurance_mpa,slope,knee_cycles
shaft,swing,stress,100,3,1e6
shaft,swing,stress,-100,3,1e6
frame,swing,stress,100,3,1e6
"""


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    plant = Plant(tmp_path_factory.mktemp("plant"))
    plant.drop("bearings/a.csv", BEARINGS).drop("fatigue_parts/a.csv", PARTS)
    plant.drop("oils/a.csv", "oil,viscosity_40_cst,viscosity_100_cst\nVG 220,220,19\n")
    return plant.drop("loads/swing.csv", "stress\n" + "-50\n50\n" * 10).run()


def test_a_duty_cycle_that_lost_a_row_has_no_life(release):
    row = release.row("bearing_ratings", bearing="cycle")
    assert (row["l10_h"], "rejected" in row["note"]) == (None, True)
    assert release.row("sources", kind="bearings")["rows_kept"] == 4


def test_shares_may_be_typed_in_percent(release):
    assert release.row("bearing_ratings", bearing="percent")["l10_h"] == approx(939.51, rel=1e-5)


def test_a_line_that_lost_a_bearing_gets_no_oil(release):
    row = release.row("oil_choices")
    assert (row["chosen"], '"worst"' in row["note"]) == (False, True)


def test_a_part_that_lost_a_regime_has_no_fatigue_life(release):
    lives = dict(release.fatigue_lives.select("part", "life_cycles").rows())
    assert lives == {"shaft": None, "frame": approx(0.25 * 1e6 * 2**3)}
