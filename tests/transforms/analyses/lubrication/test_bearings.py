"""One plant holds every case, so that each also shows that it does not disturb the others."""

import polars as pl
import pytest
from pytest import approx

from tests.plants import Plant

OILS = """\
oil,viscosity_40_cst,viscosity_100_cst,min_c,max_c
VG 220,220,19,10,110
one point,220,,,
twice,100,11,,
twice,150,15,,
copied,100,11,,
Copied,100,11,,
swapped,19,220,,
"""
BARE = {"type": "ball", "c_kn": 55.3, "load_kn": 10, "speed_rpm": 3000}
BALL = BARE | {"cu_kn": 1.34, "contamination": 0.8, "pitch_diameter_mm": 72.5, "viscosity_cst": 20}
ROLLER = {"type": "roller", "c_kn": 1200, "load_kn": 200, "cu_kn": 150, "contamination": 0.5}
ROLLER |= {"speed_rpm": 200, "pitch_diameter_mm": 300, "oil": "VG 220", "temperature_c": 70}
ROLLER |= {"rows": 2, "elements": 26, "element_diameter_mm": 30, "element_length_mm": 50}
ROLLER |= {"contact_angle_deg": 12, "ra_ring_um": 0.2, "ra_element_um": 0.15}
THRUST = BALL | {"load_kn": None, "x": 1, "y": 1, "elements": 20, "contact_angle_deg": 45}
SPLIT = BARE | {"load_kn": None, "radial_kn": 8, "axial_kn": 1}

CASES = {
    "ball": [BALL],
    "roller": [ROLLER],
    "bare": [BARE],
    "no load": [BARE | {"load_kn": None}],
    "from geometry": [ROLLER | {"c_kn": None, "bm_fc": 96.8}],
    "relieved": [ROLLER | {"load_kn": 200 / 1.13}],
    "overloaded": [BARE | {"load_kn": 33.18}],
    "crowded": [ROLLER | {"elements": 52}],
    "below e": [SPLIT | {"e": 0.3, "y1": 2}],
    "above e": [SPLIT | {"e": 0.1, "x": 0.5, "y": 6}],
    "no factors": [SPLIT],
    "no y1": [SPLIT | {"e": 0.3}],
    "combined": [THRUST | {"radial_kn": 2.025, "axial_kn": 5.702}],
    "unstable": [THRUST | {"radial_kn": 7, "axial_kn": 10}],
    "two rows": [ROLLER | {"radial_kn": 200, "axial_kn": 50}],
    "thrust": [THRUST | {"radial_kn": 0, "axial_kn": 10, "contact_angle_deg": 90}],
    "thick oil": [BALL | {"viscosity_cst": 100}],
    "starved": [ROLLER | {"speed_rpm": 2}],
    "heated": [ROLLER | {"temperature_c": 50, "contact_heating": 1.4}],
    "too hot": [ROLLER | {"temperature_c": 80, "contact_heating": 1.5}],
    "too cold": [ROLLER | {"temperature_c": 5}],
    "frozen": [ROLLER | {"temperature_c": -5, "contact_heating": 1.5}],
    "beyond one point": [ROLLER | {"oil": "one point", "temperature_c": 105}],
    "unknown oil": [ROLLER | {"oil": "{0} (.*"}],
    "doubtful oil": [ROLLER | {"oil": "twice"}],
    "respelled oil": [ROLLER | {"oil": "vg220"}],
    "cycle": [BARE | {"share": 0.75}, BARE | {"share": 0.25, "load_kn": 20, "speed_rpm": 1500}],
    "percent": [BARE | {"share": 75}, BARE | {"share": 25, "load_kn": 20, "speed_rpm": 1500}],
    "thirds": [BALL | {"share": 0.33}] * 3,
    "typed once": [
        ROLLER | {"share": 0.5},
        {"type": "roller", "share": 0.5, "load_kn": 200, "speed_rpm": 200, "temperature_c": 70},
    ],
    "hot spell": [
        ROLLER | {"share": 0.5},
        ROLLER | {"share": 0.5, "load_kn": 100, "temperature_c": 100},
    ],
    "cool spell": [ROLLER],
    "light and hot": [ROLLER | {"load_kn": 100, "temperature_c": 100}],
    "standstill": [ROLLER | {"share": 0.25}, {"type": "roller", "share": 0.75, "speed_rpm": 0}],
    "idling": [ROLLER | {"share": 0.5}, ROLLER | {"share": 0.5, "load_kn": 0}],
    "at rest": [ROLLER | {"share": 1, "speed_rpm": 0}],
    "starved spell": [ROLLER | {"share": 0.9}, ROLLER | {"share": 0.1, "speed_rpm": 2}],
    "lost spell": [BALL | {"share": 0.9}, BALL | {"share": 0.095, "load_kn": 50}],
    "too much time": [BALL | {"share": 0.8}, BALL | {"share": 0.5}],
    "one share": [BALL | {"share": 1}, BALL | {"load_kn": 20}],
    "no shares": [BALL, BALL | {"load_kn": 20}],
    "two builds": [BALL | {"share": 0.5}, BALL | {"share": 0.5, "c_kn": 70}],
    "copied": [BALL, BALL],
    "superseded": [BARE | {"share": 0.5}, BARE | {"share": 0.5, "load_kn": 20}],
}
IMPOSSIBLE = {
    "type": "magnetic",
    "speed_rpm": 0,
    "load_kn": 0,
    "c_kn": -1,
    "cu_kn": 1200,
    "contamination": 1.5,
    "element_diameter_mm": 300,
    "temperature_c": -300,
    "contact_angle_deg": 91,
    "elements": 0,
    "share": -0.1,
}


def to_print(expected):
    """Numbers as close as four or five printed digits allow, and anything else exactly."""
    return {
        name: approx(value, rel=1.5e-4) if isinstance(value, int | float) else value
        for name, value in expected.items()
    }


def table(cases):
    rows = [{"bearing": name} | row for name, cycle in cases.items() for row in cycle]
    return pl.DataFrame(rows, infer_schema_length=None)


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    plant = Plant(tmp_path_factory.mktemp("bearings"))
    impossible = {f"bad {name}": [ROLLER | {name: value}] for name, value in IMPOSSIBLE.items()}
    plant.drop("oils/oils.csv", OILS).drop("bearings/cases.csv", table(CASES))
    plant.drop("bearings/impossible.csv", table({"sound": [ROLLER]} | impossible)).run()
    return plant.drop("bearings/amended.csv", table({"superseded": [BARE]})).run()


@pytest.fixture(scope="module")
def rated(release):
    return {row["bearing"]: row for row in release.bearing_ratings.to_dicts()}


@pytest.mark.parametrize(
    ("bearing", "expected"),
    [
        ("ball", {"l10_mrev": 169.112, "l10_h": 939.51, "kappa": 2.0728, "a_iso": 4.8208}),
        ("ball", {"film_um": None, "film_ratio": 2.0728 ** (1 / 1.3), "regime": "mixed"}),
        ("roller", {"viscosity_cst": 51.702, "l10_h": 32_708, "kappa": 1.6170, "a_iso": 1.7001}),
        ("roller", {"l10m_h": 55_606, "max_element_load_kn": 16.063, "film_um": 0.47327}),
        ("roller", {"film_ratio": 1.8931, "regime": "mixed"}),
        ("from geometry", {"c_kn": 1519.6, "l10_mrev": (1519.6 / 200) ** (10 / 3)}),
        ("relieved", {"l10_h": 32_708 * 1.5029}),
        ("below e", {"equivalent_load_kn": 10, "l10_mrev": 169.112}),
        ("above e", {"equivalent_load_kn": 10, "l10_mrev": 169.112}),
        ("combined", {"max_element_load_kn": 5.702 / (20 * 0.5702 * 0.5**0.5)}),
        ("thick oil", {"kappa": 5 * 2.0728, "regime": "full_film"}),
        ("heated", {"viscosity_cst": 51.702, "l10m_h": 55_606}),
        ("respelled oil", {"l10m_h": 55_606}),
        # Twice the load at half the speed: a quarter of the hours.
        ("cycle", {"l10_h": 939.51 / 1.75, "l10_mrev": 939.51 / 1.75 * 60 * 2625 / 1e6}),
        ("percent", {"l10_h": 939.51 / 1.75}),
        ("typed once", {"l10m_h": 55_606, "film_um": 0.47327}),
        ("idling", {"l10m_h": 2 * 55_606, "film_um": 0.47327}),
        ("copied", {"l10_h": 939.51}),
        ("superseded", {"l10_h": 939.51, "source": "bearings/amended.csv"}),
    ],
)
def test_figures(rated, bearing, expected):
    assert {name: rated[bearing][name] for name in expected} == to_print(expected)


@pytest.mark.parametrize(
    ("bearing", "expected", "words"),
    [
        ("no load", {"l10_h": None}, "For l10_h, give load_kn (or radial_kn)."),
        ("no factors", {"l10_h": None}, "For l10_h, give x and y."),
        ("no y1", {"equivalent_load_kn": 8}, "y1 is taken as 0"),
        ("overloaded", {"l10_mrev": 0.6**-3}, "The load is 60 % of c_kn"),
        ("crowded", {"l10_h": 32_708}, "do not fit on the pitch circle"),
        ("unstable", {"equivalent_load_kn": 17}, "no longer stable"),
        ("two rows", {"max_element_load_kn": 16.063}, "by the radial formula"),
        ("thrust", {"max_element_load_kn": 0.5, "a_iso": None}, "a_iso is for radial bearings"),
        ("starved", {"a_iso": None, "l10m_h": None, "regime": "boundary"}, "below 0.1"),
        ("too hot", {"l10_h": 32_708}, "above the 110 °C"),
        ("too cold", {"l10_h": 32_708}, "colder than the 10 °C"),
        ("frozen", {"kappa": None}, "means nothing below 0 °C"),
        ("beyond one point", {"kappa": None, "film_um": None}, "give its viscosity_100_cst"),
        ("unknown oil", {"kappa": None, "l10_h": 32_708}, 'No oil "{0} (.*"'),
        ("doubtful oil", {"kappa": None}, "rejected_rows"),
        ("thirds", {"l10_h": 939.51}, "add up to 0.99, and are scaled to 1"),
        ("standstill", {"l10_h": 4 * 32_708, "l10_mrev": 392.5, "kappa": 1.617}, "standstill"),
        ("at rest", {"l10_h": None, "regime": None}, "turns under load"),
        ("starved spell", {"l10m_h": None, "regime": "boundary"}, "below 0.1"),
        ("lost spell", {"l10_h": None, "l10_mrev": None, "l10m_h": None}, "add up to 0.995"),
        ("too much time", {"l10_h": None}, "add up to 1.3"),
        ("one share", {"l10_h": None}, "2 rows, 1 of them without a share"),
        ("no shares", {"l10_h": None, "kappa": None}, "2 rows, 2 of them without a share"),
        ("two builds", {"l10_h": None, "c_kn": None}, "differ in c_kn"),
    ],
)
def test_what_is_unknown_or_doubtful_is_explained(rated, bearing, expected, words):
    assert {name: rated[bearing][name] for name in expected} == to_print(expected)
    assert words in rated[bearing]["note"]


def test_type_rating_load_and_speed_give_l10_and_a_list_of_what_is_lacking(rated):
    bare = rated["bare"]
    assert (bare["l10_h"], bare["kappa"], bare["l10m_h"]) == (approx(939.51, rel=1e-5), None, None)
    lacking = "pitch_diameter_mm viscosity_cst oil cu_kn contamination elements cohort"
    assert [name for name in lacking.split() if name not in bare["note"]] == []


def test_a_cycle_sums_damage_and_shows_its_worst_film_and_its_highest_load(rated):
    cycle, cool, hot = rated["hot spell"], rated["cool spell"], rated["light and hot"]
    assert cycle["l10m_h"] == approx(1 / (0.5 / cool["l10m_h"] + 0.5 / hot["l10m_h"]))
    assert (cycle["kappa"], cycle["film_um"]) == approx((hot["kappa"], hot["film_um"]))
    assert cycle["max_element_load_kn"] == approx(cool["max_element_load_kn"])


def test_impossible_inputs_are_rejected_rows_and_listed_without_a_rating(release, rated):
    rejected = release.rejected_rows.filter(source="bearings/impossible.csv")
    assert rejected["column_name"].to_list() == list(IMPOSSIBLE)
    unrated = [row for name, row in rated.items() if name not in {*CASES, "sound"}]
    assert set(rated) >= {*CASES, "sound"}
    assert len(unrated) == len(IMPOSSIBLE) - ("bearing" in IMPOSSIBLE)
    assert all(row["l10_h"] is None and "was rejected" in row["note"] for row in unrated)


def test_a_copied_oil_counts_once_and_contradictory_ones_are_rejected(release):
    oils = release.row("sources", source="oils/oils.csv")
    assert (oils["rows_kept"], oils["rows_ignored"], oils["rows_rejected"]) == (3, 1, 3)
    assert release.rejected_rows.filter(source="oils/oils.csv")["source_row"].to_list() == [4, 5, 8]


def test_the_order_of_rows_does_not_matter(release, plant):
    cases = {name: cycle for name, cycle in CASES.items() if name != "superseded"}
    plant.drop("oils/oils.csv", OILS).drop("bearings/cases.csv", table(cases).reverse())
    backwards = plant.run().bearing_ratings.drop("source_row")
    forwards = release.bearing_ratings.filter(source="bearings/cases.csv").drop("source_row")
    assert backwards.equals(forwards)


@pytest.mark.parametrize(
    "text",
    [
        "Подшипник;Тип;C, кН;Нагрузка, кН;Частота вращения, об/мин\nА;шариковый;55,3;10;3000\n",
        "Lager;Bauart;C [kN];P [kN];Drehzahl [1/min]\nA;Kugellager;55,3;10;3000\n",
    ],
    ids=["Russian", "German"],
)
def test_russian_and_german_headers_are_understood(plant, text):
    rating = plant.drop("bearings/list.csv", text).run().row("bearing_ratings")
    assert rating["l10_h"] == approx(939.51, rel=1e-5)


def test_a_load_in_newtons_is_not_taken_for_kilonewtons(plant):
    plant.drop("bearings/list.csv", "bearing,type,c_kn,Load (N),speed_rpm\nA,ball,55.3,10,3000\n")
    release = plant.run(exit_code=3)
    assert release.row("sources")["status"] == "refused"
    assert release.bearing_ratings.is_empty()
