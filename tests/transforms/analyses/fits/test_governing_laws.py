"""One law governs a cohort in every table."""

import json

import numpy as np
import polars as pl
import pytest
from pytest import approx

from benchmarks.truths import EARLY_FAILURES
from tests.plants import Plant, resurs
from tests.transforms.analyses.fits.nights import lifetimes, night_of, published, row, sample

# The file, the law, its parameters, ln L and B10, from a plain search on the likelihood.
FORCED = {
    "balls": ("lives/ball_bearings", "lognormal", [63.458, 0.5217], -113.129, 32.519),
    "shocks": ("lives/shock_absorbers", "lognormal", [25457.6, 0.5301], -124.609, 12906),
    "wheels": ("lives/turbine_wheels", "lognormal", [4044.4, 0.7199], -190.732, 1607.6),
    "tub": ("lives/mill_bearings", "bathtub", [0.8797, 11709, 5.486, 7744], -192.654, 906.7),
    "mix": ("lives/mill_bearings", "mixture", [0.3417, 1.0777, 2340, 4.464, 7227], -192.901, 874.2),
    "chips": ("fleets/integrated_circuits", "limited", [0.006744, 0.496, 28.367], -293.033, None),
    "pumps": ("lives/oil_well_pumps", "mixture", [], -13509.482, 190.85),
}


@pytest.fixture(scope="module")
def forced(shared, tmp_path_factory):
    plant = Plant(tmp_path_factory.mktemp("forced"))
    for cohort, (file, *_) in {**FORCED, "mill": ("lives/mill_bearings",)}.items():
        lives = pl.read_csv(shared / f"data/{file}.csv").drop("unit", "position", strict=False)
        plant.drop(f"lives/{cohort}.csv", lives.with_columns(cohort=pl.lit(cohort)))
    sections = (f'[cohorts.{cohort}]\nlaw = "{law}"\n' for cohort, (_, law, *_) in FORCED.items())
    return plant.configure("".join(sections)).run()


@pytest.mark.parametrize("cohort", FORCED)
def test_a_forced_law_gives_the_values_of_a_plain_search(forced, cohort):
    _, law, parameters, log_likelihood, b10 = FORCED[cohort]
    chosen = forced.row("life_laws", cohort=cohort, mode="all", chosen=True)
    life = forced.row("life_indicators", cohort=cohort, mode="all")
    assert chosen["law"] == life["law"] == law
    found = list(json.loads(chosen["parameters"]).values())
    assert found[: len(parameters)] == approx(parameters, rel=2e-4)
    assert chosen["log_likelihood"] == approx(log_likelihood, abs=1e-3)
    assert life["b10"] == (b10 and approx(b10, rel=1e-4))


def test_all_causes_together_give_no_longer_a_life_than_one_of_them(forced):
    whole, one = (
        forced.row("life_indicators", cohort="mill", mode=m) for m in ("all", "overheating")
    )
    assert (whole["law"], one["b10"]) == ("modes", approx(926.69, abs=0.01))
    assert 900 < whole["b10"] <= one["b10"]
    assert forced.row("life_fits", cohort="mill", mode="all")["shape"] == approx(1.68339, abs=1e-5)


def test_where_few_parts_can_fail_the_note_says_why_there_is_no_life(forced):
    life = forced.row("life_indicators", cohort="chips")
    assert (life["mean_life"], life["b10"], life["critical_life"]) == (None, None, None)
    assert "Only about 0.67 %" in life["note"]
    assert "no b10" in life["note"]
    assert forced.sql(
        "SELECT parameters ->> 'share' FROM life_laws WHERE law = 'limited' AND chosen"
    )


def early_failures(**settings):
    drawn = EARLY_FAILURES.samples(1, 400)
    return night_of(sample(drawn.age[drawn.failed], drawn.age[~drawn.failed]), **settings)


def test_every_table_follows_the_chosen_law():
    night = early_failures()
    life = row(night, "life_indicators")
    law = json.loads(row(night, "life_laws", chosen=True)["parameters"])

    def curve(t):
        weak = np.exp(-((t / law["weak_scale"]) ** law["weak_shape"]))
        rest = np.exp(-((t / law["scale"]) ** law["shape"]))
        return law["weak_share"] * weak + (1 - law["weak_share"]) * rest

    assert (life["law"], life["quality"]) == ("mixture", "ok")
    assert life["note"].startswith(
        f"About {100 * law['weak_share']:.0f} % of these parts fail early"
    )
    assert row(night, "life_fits")["quality"] == "poor_fit"
    gammas, curves = published(night, "gamma_lives"), published(night, "life_curves")
    assert curve(gammas["life"].to_numpy()) == approx(gammas["gamma"] / 100, rel=1e-4)
    assert (gammas["life_lo"] <= gammas["life"]).all()
    assert curve(curves["age"].to_numpy()) == approx(curves["reliability"], rel=1e-3)
    parts = published(night, "remaining_life")
    age, safe = parts["age"].to_numpy(), parts["safe_remaining"].to_numpy()
    assert curve(age + safe) / curve(age) == approx(0.88, rel=1e-4)
    assert set(parts["critical_life"]) == {life["critical_life"]}
    assert set(parts["quality"]) == {"ok"}
    assert night.table("fits")["wears_out"].item()


def test_a_forced_weibull_that_does_not_fit_keeps_a_bound_that_holds_and_says_so():
    life = row(early_failures(law="weibull"), "life_indicators")
    assert life["b10_lo"] < EARLY_FAILURES.life(0.9) < life["b10"]
    assert (life["law"], life["quality"]) == ("weibull", "poor_fit")
    assert "observed curve" in life["note"]


@pytest.mark.parametrize(
    ("settings", "why"),
    [
        ({"law": "mixture"}, "three failures"),
        ({"law": "modes"}, "a mode for every failure"),
        ({"law": "lognormal", "assumed_shape": 2.0}, "assumed_shape implies"),
        ({"law": "lognormal", "method": "moments"}, "implies Weibull"),
    ],
)
def test_a_law_that_cannot_be_had_gives_way_to_weibull_with_the_reason(settings, why):
    life = row(night_of(sample([200, 340, 500, 720]), **settings), "life_indicators")
    assert life["law"] == "weibull"
    assert why in life["note"]


def test_modes_of_one_shape_keep_weibull():
    ages = 1000 * (-np.log(np.linspace(0.99, 0.01, 60))) ** 0.5
    night = night_of(lifetimes(age=ages, mode=["a", "b"] * 30))
    assert row(night, "life_indicators", mode="all")["law"] == "weibull"
    assert not row(night, "life_laws", law="modes")["chosen"]


def test_an_unknown_law_is_refused_with_the_known_ones(plant):
    result = resurs("run", plant.configure('[defaults]\nlaw = "gauss"').root)
    assert result.exit_code == 2
    assert "lognormal" in result.stderr
