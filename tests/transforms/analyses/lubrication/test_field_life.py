from datetime import date

import polars as pl
import pytest
from pytest import approx

from transforms.analyses.lubrication.field_life import with_field_life
from transforms.night import Night
from transforms.settings import AnalysisSettings


def beside(fit=(), rating=(), hours_per_day=None):
    """A cohort with a B10 of 100, beside a bearing of 200 rpm that is rated 4,000 and 8,000 h."""
    fit = {"cohort": "Rolls", "mode": "all", "b10": 100.0, "age_unit": "h", "quality": "ok"} | dict(
        fit
    )
    rating = {"cohort": "rolls", "l10_h": 4e3, "l10m_h": 8e3, "mean_rpm": 200.0} | dict(rating)
    fits = pl.DataFrame([fit, fit | {"mode": "overheating", "b10": 900.0}])
    settings = AnalysisSettings(cohorts={"ROLLS": {"hours_per_day": hours_per_day}})
    text = pl.col("cohort", "age_unit").cast(pl.String)
    night = Night(date(2024, 1, 1), settings, {}, {"life_indicators": fits.with_columns(text)})
    ratings = pl.DataFrame([{"stands": False} | rating]).cast({"cohort": pl.String})
    (row,) = with_field_life(ratings, night).to_dicts()
    return row["field_b10_h"], row["field_to_rated"], row["field_note"]


@pytest.mark.parametrize(
    ("unit", "hours"), [("h", 100), ("d", 1600), ("y", 584_400), ("mrev", 1e8 / 12_000)]
)
def test_the_field_life_is_put_into_hours(unit, hours):
    assert beside({"age_unit": unit}, hours_per_day=16) == approx((hours, hours / 8000, None))


@pytest.mark.parametrize(
    ("fit", "rating", "words"),
    [
        ({"age_unit": "d"}, {}, 'set hours_per_day under [cohorts."rolls"]'),
        ({"age_unit": "km"}, {}, "in km"),
        ({"age_unit": None}, {}, "a unit"),
        ({"age_unit": "mrev"}, {"mean_rpm": 0.0}, "speed is unknown"),
        ({"b10": None, "quality": "no_fit"}, {}, "no fit"),
        ({}, {"cohort": "rols"}, 'No cohort "rols"'),
        ({}, {"cohort": None}, "give cohort"),
    ],
)
def test_hours_are_never_guessed(fit, rating, words):
    hours, ratio, note = beside(fit, rating)
    assert (hours, ratio) == (None, None)
    assert words in note


@pytest.mark.parametrize(
    ("fit", "rating", "ratio", "words"),
    [
        ({"quality": "thin"}, {}, 1 / 80, "thin"),
        ({"quality": "incomplete"}, {}, 1 / 80, "records are incomplete"),
        ({"quality": "poor_fit"}, {}, 1 / 80, "poor fit"),
        ({"quality": "assumed_shape"}, {}, 1 / 80, "assumed shape"),
        ({}, {"l10m_h": None}, 1 / 40, "against l10_h"),
        ({}, {"stands": True}, 1 / 80, "count the standstill"),
    ],
)
def test_a_comparison_says_what_it_rests_on(fit, rating, ratio, words):
    _, found, note = beside(fit, rating)
    assert found == approx(ratio)
    assert words in note
