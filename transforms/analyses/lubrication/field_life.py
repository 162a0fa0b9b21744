"""The B10 that a bearing's cohort reaches in the field, set beside its rating."""

import polars as pl

from transforms.frames.labels import COHORT_KEY
from transforms.frames.notes import join_notes, note_if
from transforms.lifetimes.clocks import DAYS_A_YEAR
from transforms.night import Night

_DOUBTS = {
    "thin": "field_b10_h is rough: its fit is thin, with under 10 failures.",
    "poor_fit": "field_b10_h is doubtful: the Weibull law is a poor fit to the cohort.",
    "assumed_shape": "field_b10_h rests on an assumed shape.",
    "incomplete": "field_b10_h is doubtful: the cohort's records are incomplete.",
}


def with_field_life(ratings: pl.DataFrame, night: Night) -> pl.DataFrame:
    """Adds field_b10_h, field_to_rated and field_quality, and explains in `field_note`."""
    fits = night.table("life_indicators").filter(mode="all")
    fits = fits.select(COHORT_KEY, "b10", "age_unit", field_quality="quality", has_lives=True)
    hours_per_day = pl.col("hours_per_day")
    hours_per_unit = (
        pl.when(pl.col("age_unit") == "h")
        .then(1.0)
        .when(pl.col("age_unit") == "d")
        .then(hours_per_day)
        .when(pl.col("age_unit") == "y")
        .then(DAYS_A_YEAR * hours_per_day)
        .when((pl.col("age_unit") == "mrev") & (pl.col("mean_rpm") > 0))
        .then(1e6 / (60 * pl.col("mean_rpm")))
    )
    return (
        night.with_settings(ratings, "hours_per_day")
        .with_columns(COHORT_KEY)
        .join(fits, on="cohort_key", how="left")
        .with_columns(field_b10_h=pl.col("b10") * hours_per_unit)
        .with_columns(
            field_to_rated=pl.col("field_b10_h") / pl.coalesce("l10m_h", "l10_h"),
            field_note=pl.when(pl.col("field_b10_h").is_null()).then(_gap()).otherwise(_caveats()),
        )
    )


def _gap() -> pl.Expr:
    unit = pl.col("age_unit")
    calendar = 'For field_b10_h, set hours_per_day under [cohorts."{}"]: its ages are in {}.'
    return (
        pl.when(pl.col("cohort").is_null())
        .then(pl.lit("For field_b10_h, give cohort."))
        .when(pl.col("has_lives").is_null())
        .then(pl.format('No cohort "{}" is in life_indicators, to give field_b10_h.', "cohort"))
        .when(pl.col("b10").is_null())
        .then(pl.lit("The cohort has no fit to give field_b10_h: life_fits says why."))
        .when(unit.is_null())
        .then(pl.lit("For field_b10_h, give the cohort's ages a unit, as in age_h."))
        .when(unit.is_in(["d", "y"]))
        .then(pl.format(calendar, "cohort", unit.replace({"d": "days", "y": "years"})))
        .when(unit == "mrev")
        .then(pl.lit("The cohort's ages are in revolutions, and the mean speed is unknown."))
        .otherwise(pl.format("The cohort's ages are in {}, which do not convert to hours.", unit))
    )


def _caveats() -> pl.Expr:
    is_rated = pl.col("l10_h").is_not_null()
    return join_notes(
        pl.col("field_quality").replace_strict(_DOUBTS, default=None, return_dtype=pl.String),
        note_if(is_rated & pl.col("l10m_h").is_null(), "field_to_rated is against l10_h."),
        note_if(
            is_rated & pl.col("stands") & (pl.col("age_unit") != "mrev"),
            "field_to_rated holds only if the cohort's hours count the standstill too.",
        ),
    )
