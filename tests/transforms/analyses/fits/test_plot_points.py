"""The points of the probability plot, against positions worked by hand."""

import numpy as np
from pytest import approx

from tests.transforms.analyses.fits.nights import lifetimes, night_of, row, sample


def points_of(*lives, mode="all"):
    points = night_of(*lives).table("plot_points").filter(mode=mode)
    return points["age"].to_list(), -np.expm1(-points["cumulative_hazard"].to_numpy())


def test_a_complete_sample_has_hazens_positions():
    ages, failed = points_of(sample([40, 10, 30, 20]))
    assert ages == [10, 20, 30, 40]
    assert failed == approx([1 / 8, 3 / 8, 5 / 8, 7 / 8])


def test_a_survivor_raises_the_steps_after_it():
    # R falls from 1 to 3/4 at 10, and with two parts left, to 3/8 at 30.
    ages, failed = points_of(sample([10, 30], running=[20, 40]))
    assert ages == [10, 30]
    assert failed == approx([1 / 8, 7 / 16])


def test_for_one_mode_the_other_failures_are_survivors():
    lives = lifetimes(age=[10, 20, 30, 40], mode=["wear", "crack", "wear", "crack"])
    assert points_of(lives, mode="wear")[1] == approx([1 / 8, 7 / 16])


def test_grouped_failures_stand_at_their_intervals_ends_and_the_last_is_off_the_paper():
    ages, failed = points_of(lifetimes(age_from=[0, 10, 20], age=[10, 20, 30], count=[2, 5, 3]))
    assert ages == [10, 20]
    assert failed == approx([0.2, 0.7])


def test_where_no_part_was_watched_from_new_the_fit_supplies_the_start():
    lives = sample([110, 125, 140, 170], entry_age=100)
    fit = row(night_of(lives), "life_fits")
    reached = np.exp(-((100 / fit["scale"]) ** fit["shape"]))
    assert reached < 0.99
    assert points_of(lives)[1] == approx(1 - reached * np.array([7, 5, 3, 1]) / 8)


def test_a_large_sample_is_thinned_but_keeps_its_first_and_last_failures():
    ages, failed = points_of(sample(range(1, 5001)))
    assert 50 < len(ages) <= 100
    assert (ages[:3], ages[-1]) == ([1, 2, 4], 5000)
    assert failed == approx((np.array(ages) - 0.5) / 5000)


def test_a_cohort_without_failures_has_no_points():
    assert points_of(sample(running=[10, 20]))[0] == []
    assert points_of(sample([10, 20], used=False))[0] == []
