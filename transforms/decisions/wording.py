"""The sentences of the watchlist, written from each part's `ground`. No logic reads them."""

import polars as pl

from transforms.analyses.risk.cohort_laws import FITTED, doubt, how_to_pace, percent
from transforms.analyses.risk.running import SAME_UNIT
from transforms.frames.notes import note_if

_age, _pace, _due = pl.col("age"), pl.col("age_per_day"), pl.col("due_on")
_chance = pl.col("failure_probability")


def _on_ground(**sentences: pl.Expr | str) -> pl.Expr:
    return pl.coalesce(note_if(pl.col("ground") == name, each) for name, each in sentences.items())


def by_age() -> pl.Expr:
    """The advice without its full stop."""
    action = _on_ground(
        age_unknown="Find out its age",
        outlived="Check that it is still in place",
        no_wear_out="Keep a spare ready",
        change_does_not_pay="Keep a spare ready",
        past_critical_life="Change it at the next stop",
        critical_life_far_off="Leave it in",
        before_critical_life=pl.format("Change it by {}", _due),
    )
    because = _on_ground(
        age_unknown="at the mean rate",
        outlived="far past its life",
        no_wear_out="with no proven wear-out",
        change_does_not_pay="and a planned change does not pay",
        past_critical_life="past its critical life",
        critical_life_far_off="not due for a century",
        before_critical_life="short of its critical life",
    )
    risk = pl.format("{} chance of failing in {} days", percent(_chance), "horizon_days")
    judged = pl.concat_str(
        pl.format("{}: {}, {}", action, risk, because),
        doubt(),
        note_if(~pl.col("used") & _age.is_not_null(), "the fit leaves this part out"),
        note_if(pl.col("stale"), pl.format("as of {}, when its log stops", "forecast_from")),
        separator="; ",
        ignore_nulls=True,
    )
    return pl.when(pl.col("ground").is_null()).then(_why_age_cannot_tell()).otherwise(judged)


def _why_age_cannot_tell() -> pl.Expr:
    cause = pl.coalesce(
        note_if(~FITTED, pl.col("why_no_law")),
        note_if(~SAME_UNIT, "its age is not in the unit of its cohort's fit"),
        note_if(_pace == 0, "its meter stands still, so check whether it runs"),
        how_to_pace(pl.col("age_unit")),
    )
    past = note_if(SAME_UNIT & (_age > pl.col("critical_life")), "Past its critical life, but not")
    return pl.format("{} judged: {}", past.fill_null("Not"), cause)


def by_wear() -> pl.Expr:
    action = _on_ground(
        past_safe_wear_life="Measure or change it now",
        before_safe_wear_life=pl.format("Measure or change it by {}", _due),
        wear_limit_far_off="Go on measuring",
    )
    risk = pl.format(
        "{} chance of passing its wear limit in {} days", percent(_chance), "horizon_days"
    )
    unjudged = pl.coalesce(
        note_if(pl.col("life").is_null(), "its readings give no wear life (see wear_forecasts)"),
        note_if(_pace.is_null(), how_to_pace(pl.col("age_unit"))),
        pl.format(
            "it may reach its limit on {}, but measure again to learn the scatter", "limit_on"
        ),
        pl.lit("measure again to learn the scatter"),
    )
    return pl.coalesce(
        _on_ground(past_wear_limit="Change it now: it is past its wear limit"),
        pl.format("{}: {}{}", action, risk, ("; " + doubt()).fill_null("")),
        "Not judged: " + unjudged,
    )


def by_fatigue() -> pl.Expr:
    judged = _on_ground(
        past_fatigue_life="Change it now: it is past its safe fatigue life",
        before_fatigue_life=pl.format("Change it by {}, when its safe fatigue life ends", _due),
        fatigue_life_far_off="Leave it in: its safe fatigue life lasts over a century",
    )
    unjudged = pl.coalesce(
        note_if(pl.col("safe_life_h").is_null(), "its fatigue life is unknown (see fatigue_lives)"),
        note_if(pl.col("remaining_h").is_null(), "give its hours_run in fatigue_parts"),
        pl.lit("the pace of use is unknown, so name its asset and give that hours_per_day"),
    )
    caveat = note_if(pl.col("note").is_not_null(), "; mind its note in fatigue_lives").fill_null("")
    return pl.coalesce(judged + caveat, "Not judged: " + unjudged)


def reason() -> pl.Expr:
    """The advice, with what the other ways of judging the part add to it."""
    by_other = pl.format("by its {} the chance is {}", "chance_by", percent(_chance))
    clauses = pl.concat_str(
        "advice",
        note_if(pl.col("chance_by") != pl.col("basis"), by_other),
        pl.format("its {} cannot be judged", "unjudged"),
        separator="; ",
        ignore_nulls=True,
    )
    return clauses + "."
