"""The step: whether it pays to change a cohort's parts before they fail."""

import polars as pl

from models.replacement import best_replacement
from transforms.analyses.fits.governing import part_laws
from transforms.analyses.risk.cohort_laws import (
    FITTED,
    doubt,
    how_to_pace,
    percent,
)
from transforms.frames.conversion import as_columns, numbers
from transforms.frames.notes import join_notes, note_if
from transforms.night import Findings, Night
from transforms.steps import analysis

_LEAST_SAVING = 0.05

_wears_out, _saving = pl.col("wears_out"), pl.col("saving")
_planned, _failure = pl.col("planned_cost"), pl.col("failure_cost")
_costed = _planned.is_not_null() & _failure.is_not_null()
_decided = FITTED & _costed
_pays = _wears_out & (_saving >= _LEAST_SAVING)


@analysis(needs=["fits", "fleets"], gives=["replacement_policy"])
def advise_replacement(night: Night) -> Findings:
    fits = night.table("fits")
    if fits.is_empty():
        return Findings()
    replace_at = pl.when(_pays).then("best_age")
    fleets = _with_policy(night.table("fleets"), fits, night)
    policy = fleets.with_columns(
        replace_at=replace_at,
        replace_at_days=pl.when(pl.col("pace") > 0).then(replace_at / pl.col("pace")),
        cost_rate=pl.when(_pays).then("best_rate").when(_decided).then("run_to_failure_cost_rate"),
        saving_share=pl.when(_pays).then(_saving).when(_decided).then(0.0),
        age_unit="fit_unit",
        note=join_notes(
            _why(), note_if(FITTED, pl.format("Mind that {}.", doubt())), _why_no_days()
        ),
    )
    return Findings({"replacement_policy": policy})


def _with_policy(laws: pl.DataFrame, fits: pl.DataFrame, night: Night) -> pl.DataFrame:
    """The cohorts' laws with the best age and its costs, and the `policy`."""
    cohorts = night.with_settings(laws, "planned_cost", "failure_cost")
    best = best_replacement(
        part_laws(fits, cohorts["cohort"]),
        numbers(cohorts, "planned_cost"),
        numbers(cohorts, "failure_cost"),
    )
    return cohorts.with_columns(
        as_columns(
            best_age=best.age,
            best_rate=best.cost_rate,
            run_to_failure_cost_rate=best.run_to_failure_cost_rate,
            saving=best.saving_share,
        )
    ).with_columns(
        policy=pl.coalesce(note_if(_pays, "replace_at_age"), note_if(_decided, "run_to_failure"))
    )


def _why() -> pl.Expr:
    unproven = "The data do not show wear-out, so a new part may be no safer than an old one."
    cure = "Set planned_cost and failure_cost for this cohort in resurs.toml to get a policy."
    return (
        pl.when(~FITTED)
        .then(pl.lit("The cohort has no fitted life: see life_fits."))
        .when(~_costed & _wears_out)
        .then(pl.lit(f"These parts wear out, so planned changes may pay. {cure}"))
        .when(~_costed)
        .then(pl.lit(f"{unproven} {cure}"))
        .when(~_wears_out)
        .then(pl.lit(unproven))
        .when(_planned >= _failure)
        .then(pl.lit("A planned change costs no less than a failure."))
        .when(~_pays)
        .then(pl.format("The best age would save {}, short of the 5 % it takes.", _small_saving()))
    )


def _small_saving() -> pl.Expr:
    """Rounded down, so that 4.9 % never reads as 5 %."""
    return percent((100 * _saving).floor() / 100)


def _why_no_days() -> pl.Expr:
    return pl.when(_pays).then(
        pl.coalesce(
            note_if(pl.col("pace") == 0, "No replace_at_days: its meters stand still."),
            note_if(
                pl.col("pace").is_null(),
                pl.format("No replace_at_days: {}.", how_to_pace(pl.col("fit_unit"))),
            ),
        )
    )
