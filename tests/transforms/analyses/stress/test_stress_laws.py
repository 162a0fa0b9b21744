"""Life under heat and stress, through the command line."""

import numpy as np
import polars as pl
import pytest
from pytest import approx

from tests.plants import Plant
from warehouse.catalogue import TABLES

R = 8.314462
SCATTER = np.array([0.55, 0.8, 1.0, 1.3])
SETTINGS = """\
[cohorts.both]
conditions = [
  { temperature_c = 520, stress_mpa = 250 },
  { temperature_c = 590, stress_mpa = 290 },
  { temperature_c = 300, stress_mpa = 100 },
  { temperature_c = 520 },
]
[cohorts."one stress"]
conditions = [{ temperature_c = 550 }, { temperature_c = 550, stress_mpa = 50 }]
[cohorts.plain]
conditions = [{ temperature_c = 20 }]
"""


def scale(temperature, stress, energy=200e3):
    return 1000 * np.exp(((energy - 100 * stress) / (temperature + 273.15) - energy / 823) / R)


def lives(cohort, conditions, status="failed", **law):
    """The same scatter at each condition, so that the fit finds the law's constants exactly."""
    return [
        (cohort, scale(temperature or 550, stress or 0, **law) * each, status, temperature, stress)
        for temperature, stress in conditions
        for each in SCATTER
    ]


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    rows = [
        *lives("both", [(500, 100), (500, 300), (600, 100), (None, 100)]),
        *lives("heat", [(500, None), (600, None)] * 2),
        *lives("one stress", [(500, 200), (600, 200)]),
        *lives("one heat", [(550, 100), (550, 300)]),
        *lives("no heat", [(None, 100), (None, 300)]),
        *lives("tied", [(500, 300), (600, 100)]),
        *lives("rising", [(500, None), (600, None)], energy=-50e3),
        *lives("alone", [(500, 100)] * 2),
        *lives("cool survivors", [(600, None)] * 2),
        *lives("cool survivors", [(500, None)], "running"),
        *lives("blank survivors", [(500, None), (600, None)]),
        *lives("blank survivors", [(None, None)], "running"),
        *lives("plain", [(None, None)]),
    ]
    names = ["cohort", "age_h", "status", "temperature_c", "stress_mpa"]
    frame = pl.DataFrame(rows, names, orient="row", infer_schema_length=None)
    plant = Plant(tmp_path_factory.mktemp("stress")).configure(SETTINGS)
    return plant.drop("lives/tests.csv", frame).run()


@pytest.mark.parametrize(
    ("cohort", "energy", "volume", "words"),
    [
        ("both", 200, 100, "missing or impossible: 4 lives"),
        ("heat", 200, None, "Arrhenius"),
        ("one stress", None, None, "U₀ − γσ is 180 kJ/mol"),
        ("one heat", None, 100, "All lives ran at 550 °C"),
        ("no heat", None, None, "need temperature_c"),
    ],
)
def test_a_law_gives_the_constants_that_its_lives_can_separate(
    release, cohort, energy, volume, words
):
    law = release.row("stress_laws", cohort=cohort)
    assert (law["activation_kj_mol"], law["activation_cm3_mol"]) == approx((energy, volume))
    assert words in law["note"]
    assert release.stress_lives.filter(cohort=cohort)["b10_lo"].count() >= 2


@pytest.mark.parametrize(
    ("cohort", "words"),
    [
        ("tied", "cannot separate heat from stress"),
        ("rising", "does not fall as the temperature rises"),
        ("alone", "two temperatures or two stresses"),
        ("cool survivors", "All failures came at one condition"),
        ("blank survivors", "Only failed parts state their conditions"),
    ],
)
def test_without_a_law_there_is_a_reason_and_no_life(release, cohort, words):
    law = release.row("stress_laws", cohort=cohort)
    assert (law["activation_kj_mol"], law["activation_cm3_mol"], law["shape"]) == (None,) * 3
    assert words in law["note"]
    assert release.stress_lives.filter(cohort=cohort).is_empty()


def test_lives_follow_the_law_and_are_marked_outside_the_tested_conditions(release):
    rows = release.stress_lives.filter(cohort="both").drop_nulls("b10")
    conditions = rows.select("temperature_c", "stress_mpa").rows()
    assert dict(zip(conditions, rows["extrapolated"], strict=True)) == {
        **dict.fromkeys([(500, 100), (500, 300), (600, 100), (520, 250)], False),
        **dict.fromkeys([(590, 290), (300, 100)], True),
    }
    shares = rows["b10"].to_numpy() / [scale(*each) for each in conditions]
    assert shares == approx(shares[0])
    assert (rows["b10_lo"] < rows["b10"]).all()


def test_a_condition_that_the_lives_cannot_answer_says_so(release):
    lacking = release.stress_lives.filter(pl.col("b10").is_null())
    assert lacking.select("cohort", "stress_mpa").rows() == [("both", None), ("one stress", 50)]
    assert "Add stress_mpa" in lacking["note"][0]
    assert "do not differ in stress_mpa" in lacking["note"][1]
    assert '[cohorts."plain"]' in release.row("runs")["note"]


def test_a_temperature_is_still_a_factor(release):
    assert release.life_factors.filter(cohort="heat")["factor"].unique().to_list() == [
        "temperature_c"
    ]


def test_two_published_tests_give_the_figures_of_lifelines(plant, shared):
    plant.configure(
        "cohorts.creep_ruptures.conditions = [{ temperature_c = 538, stress_mpa = 300 }]"
    )
    for name in ("creep_ruptures", "heated_devices"):
        plant.drop(f"lives/{name}.csv", shared / f"data/stress/{name}.csv")
    release = plant.run()
    creep, heated = release.stress_laws.drop("cohort", "note").rows()
    assert creep == approx((432.9, 160.4, 2.078, -156.821), rel=3e-4)
    assert heated == (approx(61.155, 1e-4), None, approx(1.4145, 1e-4), approx(-323.619, 1e-5))
    for temperature, b10, extrapolated in ((538, 4498, False), (10, 64_130, True)):
        row = release.row("stress_lives", temperature_c=temperature)
        assert (row["b10"], row["extrapolated"]) == (approx(b10, rel=1e-4), extrapolated)


@pytest.mark.parametrize("name", ["stress_laws", "stress_lives"])
def test_each_table_has_its_stated_grain(release, name):
    keys = getattr(release, name).select(TABLES[name].order)
    assert keys.height > 1
    assert not keys.is_duplicated().any()
