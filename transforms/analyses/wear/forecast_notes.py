"""What the note of a wear forecast says."""

from datetime import date

import polars as pl

from transforms.frames.notes import count_of, figure, join_notes, note_if

_HAS_LIFE = pl.col("life").is_not_null()
_PAST = pl.col("past_limit")
_FEW = pl.col("n_ages") < 3


def forecast_note(as_of: date) -> pl.Expr:
    return join_notes(
        note_if(_PAST, "The last reading is at or past the limit."),
        note_if(
            ~_PAST & (pl.col("remaining") == 0),
            "The fitted path has reached the limit, though the last reading has not: measure "
            "again.",
        ),
        note_if(pl.col("replaced"), _replacement()),
        note_if(~_HAS_LIFE, _why_no_life()),
        note_if(_HAS_LIFE & ~_PAST, _thinness()),
        note_if(
            pl.col("n_running_in") > 0,
            pl.format(
                "The fit leaves out fast running-in: {}.",
                count_of(pl.col("n_running_in"), "reading"),
            ),
        ),
        _misfit(),
        *_about_the_readings(as_of),
        note_if(_HAS_LIFE & pl.col("age_per_day").is_null(), _why_no_date()),
    )


def _replacement() -> pl.Expr:
    when = (
        pl.when(pl.col("first_at").is_not_null())
        .then(pl.col("first_at").dt.date().cast(pl.String))
        .otherwise(pl.format("age {}", figure(pl.col("origin"), 10)))
    )
    return pl.format(
        "The readings jump back toward new, so the part counts as replaced by {}; "
        "only those since then are used.",
        when,
    )


def _why_no_life() -> pl.Expr:
    slope = pl.col("slope")
    return (
        pl.when(slope.is_null())
        .then(
            pl.lit(
                "A single reading shows neither the rate nor the direction of wear, and the "
                "cohort has no rate to lend. Measure again."
            )
        )
        .when(pl.col("n_lenders") > 0)
        .then(
            pl.lit(
                "With under three readings the rate is borrowed from the cohort, which does not "
                "clearly wear toward the limit."
            )
        )
        .when(slope.abs() * pl.col("span") <= 0.02 * pl.col("last_gap"))
        .then(pl.lit("The readings are flat: they show no clear wear toward the limit."))
        .when(slope < 0)
        .then(
            pl.lit(
                "The readings move away from the limit. Check the limit, and whether the part is "
                "already past it."
            )
        )
        .otherwise(
            pl.lit(
                "The rate is not clearly toward the limit, given the scatter of the readings. "
                "Measure again."
            )
        )
    )


def _thinness() -> pl.Expr:
    unbounded = pl.col("life_lo").is_null()
    borrowed = pl.format(
        "With under three readings, the rate is borrowed from the cohort: the mean of {}.",
        count_of(pl.col("n_lenders"), "measured rate"),
    )
    return join_notes(
        pl.when(pl.col("n_lenders") > 0)
        .then(borrowed)
        .when(_FEW & unbounded)
        .then(pl.lit("The rate rests on two readings alone."))
        .when(_FEW)
        .then(
            pl.lit(
                "Its two readings show much faster wear than the cohort's, so their own rate "
                "stands."
            )
        )
        .when(pl.col("quality") == "thin")
        .then(pl.lit("Few readings show the scatter, so life_lo is rough.")),
        note_if(unbounded, "The scatter is unknown, so there is no life_lo."),
    )


def _misfit() -> pl.Expr:
    bend = pl.col("bend")
    advice = pl.when(pl.col("wear_model") == "linear").then(pl.lit('Try wear_model = "power".'))
    return join_notes(
        note_if(
            bend > 0,
            "The readings curve away from the model: wear is speeding up, so the limit may come "
            "sooner.",
        ),
        note_if(bend < 0, "The readings curve away from the model: wear is slowing down."),
        note_if(bend != 0, advice),
        note_if(
            pl.col("wild") & (bend == 0),
            "The readings scatter widely about the fitted path: check them for a wrong entry.",
        ),
    )


def _about_the_readings(as_of: date) -> list[pl.Expr]:
    return [
        note_if(
            pl.col("n_unused") > 0,
            pl.format(
                "The power model leaves out {} with an age or value that is not above 0.",
                count_of(pl.col("n_unused"), "reading"),
            ),
        ),
        note_if(
            pl.col("model") != pl.col("wear_model"),
            "The power model needs an age, value and limit above 0, so the line is used.",
        ),
        note_if(
            pl.col("at").is_null()
            & (pl.col("n_readings") + pl.col("n_running_in") > pl.col("n_ages")),
            "Some readings share an age. If they come from different points or parts, add `point` "
            "or dates.",
        ),
        note_if(pl.col("limit_varies"), "The limit differs between readings; the latest is used."),
        note_if(
            _HAS_LIFE & ~_PAST & pl.col("nearer_point"),
            "Another point is nearer to its limit, but shows no clear rate.",
        ),
        note_if(
            pl.col("namesake"), "Parts in several places share this name, so the place is added."
        ),
        note_if(
            pl.col("last_read_on") > as_of, "The last reading is dated in the future: check it."
        ),
    ]


def _why_no_date() -> pl.Expr:
    unit = pl.col("age_unit")
    return (
        pl.when(unit.is_null())
        .then(pl.lit("For dates, give the ages a unit, as in age_h, or date the readings."))
        .when(unit == "h")
        .then(pl.format('For dates, set hours_per_day under [cohorts."{}"].', "cohort"))
        .otherwise(pl.lit("For dates, date the readings or deliver the asset's meter."))
    )
