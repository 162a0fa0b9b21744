"""Public data and awkward samples through the command line, against values found independently."""

import polars as pl
import pytest

from tests.plants import Plant

# Units, failures, shape, scale, log-likelihood, B10, and its plain likelihood-ratio bound.
PUBLIC = {
    ("ball_bearings", "all"): (23, 23, 2.10185, 81.8746, -113.692, 28.065, 18.07),
    ("bearing_cages", "all"): (1703, 6, 2.03532, 11792.2, -76.437, 3903.1, 2238),
    ("shock_absorbers", "all"): (38, 11, 3.16047, 27718.7, -123.995, 13600, 10100),
    ("shock_absorbers", "Mode1"): (38, 7, 3.38395, 31205.8, -81.498, 16048, 11860),
    ("shock_absorbers", "Mode2"): (38, 4, 2.82221, 40865.9, -49.636, 18410, 12580),
    ("turbine_wheels", "all"): (432, 106, 2.17578, 4677.72, -189.287, 1662.8, 1390),
    ("turbine_cracks", "all"): (167, 94, 1.48477, 2182.00, -309.631, 479.32, 370.6),
    ("circuit_breakers", "all"): (4204, 204, 3.72675, 81.1473, -1244.861, 44.364, 42.73),
    ("oil_well_pumps", "all"): (5214, 5214, 1.86544, 695.764, -13566.677, 208.23, 202.2),
    ("mill_bearings", "all"): (21, 21, 1.68339, 5611.92, -197.281, 1474.2, 771.6),
    ("mill_bearings", "overheating"): (21, 13, 1.03340, 8178.46, -130.238, 926.69, 279.1),
    ("mill_bearings", "wear"): (21, 8, 9.74683, 8321.85, -65.550, 6606.2, 5656),
}
NOT_WEIBULL = {("mill_bearings", "all")}
AWKWARD = {
    "oldest": ([900], [200, 400, 650]),
    "tied": ([500] * 3, []),
    "survivors": ([], [200, 400, 650]),
    "assumed": ([], [200, 400, 650]),
    "one": ([500], [200, 400, 900]),
    "tiny": ([500e-6], [200e-6, 400e-6, 900e-6]),
    "vast": ([500e9], [200e9, 400e9, 900e9]),
    "zero": ([0, 500], [200, 400, 900]),
    "negative": ([-5, 500], [200, 400, 900]),
    "two": ([100, 900], [1000] * 3),
    "fleet": ([10, 20, 35], [40] * 200),
}


@pytest.fixture(scope="module")
def public(shared, tmp_path_factory):
    plant = Plant(tmp_path_factory.mktemp("public"))
    for path in (shared / "data/lives").glob("*.csv"):
        plant.drop(f"lives/{path.name}", path)
    pumps = pl.read_csv(shared / "data/lives/oil_well_pumps.csv")
    plant.drop("lives/again.csv", pumps.with_columns(cohort=pl.lit("by_moments")))
    return plant.configure(
        '[defaults]\nlaw = "weibull"\n[cohorts.by_moments]\nmethod = "moments"'
    ).run()


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    rows = [
        f"{cohort},{age:.6f},{status}"
        for cohort, lives in AWKWARD.items()
        for status, ages in zip(("failed", "running"), lives, strict=True)
        for age in ages
    ]
    plant = Plant(tmp_path_factory.mktemp("awkward"))
    plant.drop("lives/awkward.csv", "\n".join(["cohort,age_h,status", *rows]))
    return plant.configure("[cohorts.assumed]\nassumed_shape = 2").run()


@pytest.mark.parametrize(("cohort", "mode"), PUBLIC)
def test_public_data_give_the_values_that_scipy_finds(public, cohort, mode):
    units, failures, shape, scale, log_likelihood, b10, bound = PUBLIC[cohort, mode]
    fit = public.row("life_fits", cohort=cohort, mode=mode)
    life = public.row("life_indicators", cohort=cohort, mode=mode)
    assert (fit["n_units"], fit["n_failures"]) == (units, failures)
    assert (fit["shape"], fit["scale"], life["b10"]) == pytest.approx((shape, scale, b10), rel=5e-5)
    assert fit["log_likelihood"] == pytest.approx(log_likelihood, abs=1e-3)
    assert life["b10_lo"] < 1.0005 * bound
    # The mill's lives are no Weibull sample, so there the observed curve lowers the bound.
    assert (life["b10_lo"] > 0.7 * bound) == ((cohort, mode) not in NOT_WEIBULL)


def test_the_pumps_by_moments_agree_with_their_study(public):
    fit, life = (public.row(name, cohort="by_moments") for name in ("life_fits", "life_indicators"))
    assert (fit["shape"], fit["scale"]) == pytest.approx((1.88038, 697.078), rel=5e-6)
    assert (fit["method"], fit["failures_needed"], fit["quality"]) == ("moments", 94, "poor_fit")
    assert (life["mean_life"], life["life_cv"]) == pytest.approx(
        (618.78, 341.94 / 618.78), rel=2e-5
    )
    assert (life["critical_life"], life["repair_lag_until"]) == pytest.approx(
        (233.45, 833.69), rel=2e-5
    )
    assert life["repair_lag_area"] == pytest.approx(0.6417, abs=5e-5)
    ages = pl.col("age").is_in([50.0, 250.0, 750.0, 1450.0])
    curve = public.life_curves.filter(ages, cohort="by_moments").to_dict(as_series=False)
    assert curve["reliability"] == pytest.approx([0.9930, 0.8645, 0.3170, 0.0189], abs=1e-3)
    assert curve["renewals_asymptotic"] == pytest.approx([0, 0.0570, 0.8651, 1.9963], abs=1e-3)
    assert curve["renewals"] == pytest.approx([0.0071, 0.1394, 0.8577, 1.998], abs=2e-3)


@pytest.mark.parametrize(
    ("cohort", "chi_square"), [("by_moments", 119.3), ("oil_well_pumps", 115.4)]
)
def test_the_pumps_are_tested_on_their_own_groups(public, cohort, chi_square):
    from scipy.stats import chi2

    assert chi2.isf(public.row("life_fits", cohort=cohort)["gof_p"], 12) == pytest.approx(
        chi_square, abs=0.05
    )


@pytest.mark.parametrize("cohort", ["oldest", "tied", "survivors"])
def test_a_sample_that_cannot_give_a_shape_points_to_assumed_shape(awkward, cohort):
    fit = awkward.row("life_fits", cohort=cohort)
    assert (fit["quality"], fit["shape"], fit["scale"]) == ("no_fit", None, None)
    assert "assumed_shape" in fit["note"]


def test_an_assumed_shape_without_failures_gives_a_lower_bound_alone(awkward):
    fit = awkward.row("life_fits", cohort="assumed")
    assert (fit["quality"], fit["scale"], fit["scale_hi"]) == ("assumed_shape", None, None)
    assert fit["scale_lo"] == pytest.approx(455.85, abs=0.005)
    assert awkward.row("life_indicators", cohort="assumed")["b10_lo"] == pytest.approx(
        147.96, abs=0.01
    )


@pytest.mark.parametrize("cohort", ["one", "tiny", "vast", "zero", "negative"])
def test_one_failure_gives_a_thin_fit_whatever_the_unit_or_the_bad_rows_beside_it(awkward, cohort):
    fit = awkward.row("life_fits", cohort=cohort)
    assert (fit["quality"], fit["shape"]) == ("thin", pytest.approx(2.545, abs=5e-4))


def test_a_failure_at_age_0_is_listed_and_counted_and_a_negative_age_is_rejected(awkward):
    assert not awkward.row("lifetimes", cohort="zero", age=0)["used"]
    assert awkward.row("life_fits", cohort="zero")["note"].count("age 0") == 1
    assert float(awkward.row("rejected_rows")["raw"]) == -5


def test_heavy_censoring_gives_a_fit_with_positive_bounds(awkward):
    two, fleet = (awkward.row("life_fits", cohort=cohort) for cohort in ("two", "fleet"))
    assert (two["shape"], two["scale"]) == pytest.approx((0.902, 2177), rel=5e-4)
    assert all(fleet[f"{name}_{side}"] > 0 for name in ("shape", "scale") for side in ("lo", "hi"))
    assert all(bound > 0 for bound in awkward.gamma_lives.filter(cohort="fleet")["life_lo"])
