import pytest
from pytest import approx

from tests.plants import Plant

OILS = """\
oil,viscosity_40_cst,viscosity_100_cst,min_supply_c
VG 32,32,5.4,5
VG 220,220,19,25
VG 230,230,19.6,25
VG 460,460,30.6,40
VG 680,680,,50
"""
BEARINGS = """\
bearing,line,speed_rpm,load_kn,temperature_c,cu_kn,viscosity_cst,type,c_kn,contamination,pitch_diameter_mm
heavy,Mill 1,200,200,70,150,9,roller,1200,0.5,300
slow,Mill 1,10,50,70,150,,roller,1200,0.5,300
fast,warm,3000,200,60,150,,roller,1200,0.5,300
outdoors,cold,200,200,70,150,,roller,1200,0.5,300
hot,unset,200,200,105,150,,roller,1200,0.5,300
whole,half known,200,200,70,150,,roller,1200,0.5,300
partial,half known,200,300,70,,,roller,1200,0.5,300
alone,,200,200,70,150,,roller,1200,0.5,300
"""
SETTINGS = """\
lines."mill1".supply_c = 25
lines.warm.supply_c = 60
lines.cold.supply_c = 0
lines."half known".supply_c = 60
lines.mil.supply_c = 30
"""


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    plant = Plant(tmp_path_factory.mktemp("lines")).configure(SETTINGS)
    return plant.drop("oils/oils.csv", OILS).drop("bearings/lines.csv", BEARINGS).run()


def trial(release, line, oil):
    return release.row("oil_choices", line=line, oil=oil)


def test_each_line_gets_one_oil_or_none_and_every_oil_its_reason(release):
    choices = release.oil_choices
    chosen = choices.filter("chosen").select("line", "oil").rows()
    assert chosen == [("Mill 1", "VG 220"), ("unset", "VG 460"), ("warm", "VG 220")]
    assert (choices.height, choices["note"].null_count()) == (5 * 5, 0)


def test_a_line_is_as_good_as_its_worst_bearing_on_the_oil_that_is_tried(release):
    row = trial(release, "Mill 1", "VG 220")
    assert (row["worst_bearing"], row["n_bearings"]) == ("heavy", 2)
    assert row["worst_life_h"] == approx(55_606, rel=1e-4)
    assert row["min_kappa"] == approx(1.6170 * (10 / 200) ** 0.83, rel=1e-4)


def test_an_oil_that_cannot_be_pumped_does_not_set_the_bar(release):
    row = trial(release, "Mill 1", "VG 460")
    assert row["worst_life_h"] > 55_606 / 0.95
    assert row["pumpable"] is False


@pytest.mark.parametrize(
    ("line", "oil", "words"),
    [
        ("Mill 1", "VG 32", 'Bearing "slow" cannot be rated on this oil. kappa is below 0.1'),
        ("Mill 1", "VG 220", "Chosen as the thinnest"),
        ("Mill 1", "VG 230", 'Thicker than needed: "VG 220"'),
        ("Mill 1", "VG 460", "it needs 40 °C, and the line supplies 25 °C"),
        ("warm", "VG 32", "More than 5 % short of the best"),
        ("cold", "VG 220", "none can be pumped"),
        ("unset", "VG 460", 'set supply_c under [lines."unset"]'),
        ("unset", "VG 460", "of the others could not be rated"),
        ("unset", "VG 680", "give its viscosity_100_cst"),
        ("half known", "VG 220", "No oil is chosen"),
        ("half known", "VG 220", 'Bearing "partial" cannot be rated on this oil. For a_iso'),
    ],
)
def test_the_note_says_why_an_oil_won_or_lost(release, line, oil, words):
    assert words in trial(release, line, oil)["note"]


def test_what_is_unknown_is_null(release):
    assert trial(release, "unset", "VG 460")["pumpable"] is None
    assert trial(release, "half known", "VG 220")["worst_life_h"] is None


def test_a_line_in_the_settings_that_no_bearing_has_is_warned_of(release):
    note = release.row("runs")["note"]
    assert '[lines."mil"]' in note
    assert "mill1" not in note
