"""The hottest oil that keeps a full film, and the oil of a line that is too slow for a life."""

import pytest
from pytest import approx

from tests.plants import Plant

OILS = """\
oil,viscosity_40_cst,viscosity_100_cst,min_supply_c
VG 220,220,19,25
VG 460,460,30.6,40
VG 680,680,39.2,60
one point,320,,30
"""
HEADER = (
    "bearing,line,type,speed_rpm,temperature_c,contact_heating,ra_ring_um,oil,share,load_kn,c_kn,"
    "cu_kn,contamination,pitch_diameter_mm,elements,element_diameter_mm,element_length_mm,"
    "ra_element_um\n"
)
BUILD = "100,540,68,0.2,160,22,19,28,0.15"
BEARINGS = [
    "quick,mill,roller,900,60,,0.2,,",
    "heated,mill,roller,600,60,1.3,0.2,,0.9",
    "heated,mill,roller,0,60,1.3,0.2,,0.1",
    "ball,fan,ball,500,,1.1,,,",
    "hot roll,caster,roller,3,85,1.15,0.2,,",
    "cool roll,caster,roller,3,50,,0.2,,",
    "unmeasured,bare caster,roller,2,90,,,,",
]


def bearings(rows):
    return HEADER + "".join(f"{row},{BUILD}\n" for row in rows)


@pytest.fixture(scope="module")
def choices(tmp_path_factory):
    plant = Plant(tmp_path_factory.mktemp("hot")).configure("lines.caster.supply_c = 45")
    plant.drop("oils/oils.csv", OILS).drop("bearings/lines.csv", bearings(BEARINGS))
    return {(row["line"], row["oil"]): row for row in plant.run().oil_choices.to_dicts()}


def test_a_bearing_rated_at_its_max_temperature_has_a_film_ratio_of_3(plant, choices):
    rows = [
        f"{line} {oil},,{build},{choices[line, oil]['max_temperature_c']},{rest},{oil},"
        for line, build, rest in (("mill", "roller,600", "1.3,0.2"), ("fan", "ball,500", "1.1,"))
        for oil in ("VG 220", "VG 680", "one point")
    ]
    plant.drop("oils/oils.csv", OILS).drop("bearings/lines.csv", bearings(rows))
    ratings = plant.run().bearing_ratings
    assert ratings["film_ratio"].to_list() == approx([3] * 6, rel=1e-6)
    assert 'Bearing "heated" sets max_temperature_c' in choices["mill", "VG 220"]["note"]


def test_a_slow_line_gets_the_pumpable_oil_with_the_best_film(choices):
    chosen = [key for key, row in choices.items() if row["chosen"] and "caster" in key[0]]
    assert chosen == [("bare caster", "VG 680"), ("caster", "VG 460")]
    row = choices["caster", "VG 460"]
    assert (row["worst_bearing"], row["worst_life_h"]) == ("hot roll", None)
    assert "ranked by the worst film ratio" in row["note"]
    assert "ranked by the worst kappa" in choices["bare caster", "VG 680"]["note"]


def test_a_temperature_that_cannot_be_told_is_null_with_the_reason(choices):
    for key, words in (
        (("caster", "one point"), "give viscosity_100_cst"),
        (("bare caster", "VG 680"), 'bearing "unmeasured" has no film_ratio'),
    ):
        assert choices[key]["max_temperature_c"] is None
        assert words in choices[key]["note"]


def test_an_oil_with_one_point_says_what_was_assumed(choices):
    assert "typical viscosity index" in choices["mill", "one point"]["note"]
