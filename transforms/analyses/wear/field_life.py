"""The median life that a pair's cohort reaches in service, set beside the prediction."""

import polars as pl

from transforms.analyses.wear.cohort_lives import FEWEST_PARTS
from transforms.frames.labels import COHORT_KEY
from transforms.frames.notes import join_notes, note_if
from transforms.lifetimes.clocks import DAYS_A_YEAR
from transforms.night import Night


def with_field_life(pairs: pl.DataFrame, night: Night) -> pl.DataFrame:
    """Adds the field_ columns of design_lives, and `field_note`.

    Failures count before wear readings, unless only the readings' ages are in units of time.
    """
    unit, median = pl.col("age_unit"), pl.col("median_life")
    failures = night.table("life_indicators").filter(mode="all")
    sources = [
        failures.select(
            COHORT_KEY,
            median,
            unit,
            field_basis=pl.lit("failures"),
            rough=pl.col("quality") != "ok",
        ),
        night.table("wear_lives").select(
            COHORT_KEY,
            median,
            unit,
            field_basis=pl.lit("wear"),
            rough=pl.col("n_units") < FEWEST_PARTS,
        ),
    ]
    is_time = unit.is_in(["h", "d", "y"]).fill_null(False)
    field = (
        pl.concat(sources)
        .filter(median > 0)
        .sort(~is_time, "field_basis")
        .unique("cohort_key", keep="first")
    )
    days = pl.when(unit == "d").then(median).when(unit == "y").then(median * DAYS_A_YEAR)
    hours = pl.when(unit == "h").then(median)
    note = join_notes(
        note_if(
            pl.col("cohort").is_not_null() & median.is_null(),
            pl.format('The cohort "{}" has no field life to compare with.', "cohort"),
        ),
        note_if(
            median.is_not_null() & ~is_time,
            "The cohort's ages are not in hours, days or years, so its field life cannot be "
            "compared.",
        ),
        note_if(
            is_time & pl.col("rough"),
            "The field life is rough: it rests on few parts or a doubtful fit.",
        ),
        note_if(unit == "h", "The comparison takes the cohort's hours as hours of sliding."),
    )
    return (
        pairs.with_columns(COHORT_KEY)
        .join(field, on="cohort_key", how="left")
        .with_columns(
            field_life_h=pl.coalesce(hours, days * pl.col("hours_a_day")),
            field_life_days=pl.coalesce(days, hours / pl.col("hours_a_day")),
            field_basis=pl.when(is_time).then("field_basis"),
            field_note=note,
        )
        .with_columns(field_to_predicted=pl.col("field_life_h") / pl.col("median_life_h"))
    )
