import pytest
from pytest import approx

from tests.plants import Plant

OILS = "oil,viscosity_40_cst,viscosity_100_cst\nVG 220,220,19\nVG 68,68,8.7\n"
HEADER = (
    "gear,pinion_diameter_mm,ratio,face_width_mm,pinion_torque_nm,pinion_rpm,"
    "oil,temperature_c,ra_um,rig_for,helix_deg\n"
)
GEARS = """\
spur,100,2,40,61,1318,VG 220,70,0.4,,
helical,100,2,40,61,1318,VG 220,70,0.4,,60
hoist,420,5,300,12000,150,VG 220,60,0.8,,
rig,100,2,40,160,1000,VG 220,60,0.8,Hoist,
blank rig,100,2,40,160,1000,,,,hoist,
thin rig,100,2,40,160,1000,VG 68,50,0.8,hoist,
lost rig,100,2,40,160,1000,VG 220,60,0.8,crane,
own rig,100,2,40,160,1000,VG 220,60,0.8,own rig,
odd rig,100,2,40,160,1000,castor,60,0.8,hoist,
dry,420,5,300,12000,150,,,,,
dry rig,100,2,40,160,1000,,,,dry,
twice,100,2,40,61,1318,,,,,
twice,100,3,40,61,1318,,,,,
still,100,2,40,61,0,,,,,
"""


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    plant = Plant(tmp_path_factory.mktemp("gears")).drop("oils/oils.csv", OILS)
    return plant.drop("gears/gears.csv", HEADER + GEARS).run()


@pytest.fixture(scope="module")
def rated(release):
    return {row["gear"]: row for row in release.gear_ratings.to_dicts()}


def test_stress_and_film_at_the_pitch_point(rated):
    spur = rated["spur"]
    assert (spur["contact_stress_mpa"], spur["film_um"]) == approx((323.4, 0.85196), rel=1e-4)
    assert spur["film_ratio"] == approx(0.85196 / (0.4 * 2**0.5), rel=1e-4)
    assert (spur["regime"], spur["matching_rpm"], spur["note"]) == ("mixed", None, None)


def test_a_helix_of_60_degrees_doubles_the_radius(rated):
    assert rated["helical"]["contact_stress_mpa"] == approx(323.4 / 2**0.5, rel=1e-4)


def test_rigs_run_as_told_have_the_plant_gears_film_and_stress(rated, plant):
    rig, thin, hoist = rated["rig"], rated["thin rig"], rated["hoist"]
    rows = (
        f"film,100,2,40,160,{rig['matching_rpm']},VG 220,60,,,\n"
        f"thin,100,2,40,160,{thin['matching_rpm']},VG 68,50,,,\n"
        f"both,100,2,40,{rig['matching_torque_nm']},{rig['rpm_at_matching_torque']},VG 220,60,,,\n"
    )
    rerun = plant.drop("oils/oils.csv", OILS).drop("gears/rigs.csv", HEADER + rows).run()
    assert rerun.gear_ratings["film_um"].to_list() == approx([hoist["film_um"]] * 3)
    both = rerun.row("gear_ratings", gear="both")
    assert both["contact_stress_mpa"] == approx(hoist["contact_stress_mpa"])


@pytest.mark.parametrize(
    ("gear", "words"), [("blank rig", "taken from the plant's"), ("dry rig", "assumes the plant's")]
)
def test_a_rig_that_names_no_oil_runs_on_the_plants(rated, gear, words):
    assert rated[gear]["matching_rpm"] == approx(rated["rig"]["matching_rpm"])
    assert words in rated[gear]["note"]


@pytest.mark.parametrize(
    ("gear", "column", "words"),
    [
        ("lost rig", "matching_torque_nm", '"crane", but no other gear has that name'),
        ("own rig", "matching_rpm", "no other gear"),
        ("odd rig", "matching_rpm", 'No oil "castor"'),
        ("dry", "film_um", "For film_um, give oil and temperature_c."),
        ("blank rig", "regime", "give ra_um"),
    ],
)
def test_what_is_unknown_is_explained_and_the_stress_still_stands(rated, gear, column, words):
    assert rated[gear][column] is None
    assert words in rated[gear]["note"]
    assert rated[gear]["contact_stress_mpa"] > 0


def test_contradictory_and_impossible_gears_are_rejected(release):
    rejected = release.rejected_rows.select("source_row", "column_name").rows()
    assert rejected == [(13, "gear"), (14, "gear"), (15, "pinion_rpm")]
