"""The step: the forecasts that runs on past days would have made, beside what happened."""

from collections.abc import Iterator
from datetime import date

import polars as pl

from transforms.analyses.fits.step import estimate_lives
from transforms.analyses.risk.fleets import UNUSABLE, describe_fleets, with_demand
from transforms.analyses.risk.outcomes import (
    KEY_NAMES,
    PART_KEY,
    dated_lives,
    ended_within,
    plan_cutoffs,
)
from transforms.analyses.risk.running import running_parts, with_risks
from transforms.analyses.risk.weights import weight
from transforms.frames.conversion import as_columns
from transforms.frames.notes import counted, join_notes, note_if
from transforms.lifetimes import lifetimes_in_batches
from transforms.night import Findings, Night
from transforms.steps import analysis
from warehouse.catalogue import TABLES

_INTERVAL = 0.9
_TOP_SHARE = 10  # One part in so many.

_count, _failed = pl.col("count"), pl.col("failed")
_observed, _expected = pl.col("observed_failures"), pl.col("expected_failures")


@analysis(needs=["lives", "log_ends"], gives=["backtests"])
def run_backtests(night: Night) -> Findings:
    lifetimes = night.table("lives")
    if lifetimes.is_empty() or not lifetimes["dated"].any():
        return Findings()
    lives = dated_lives(night)
    cutoffs, partly_dated = plan_cutoffs(lives, night)
    ended = {
        cutoff: (cohorts, ended_within(lives, cohorts, cutoff))
        for (cutoff,), cohorts in cutoffs.sort("cutoff").group_by("cutoff", maintain_order=True)
    }
    del lives  # the replays need the room
    tests = [test for cutoff, each in ended.items() for test in _replay(night, cutoff, *each)]
    remark = (
        f"No backtest for {counted(partly_dated, 'cohort')} in which some lives have no date for"
        " their end: give installed_on, and removed_on or observed_on."
    )
    table = pl.concat([TABLES["backtests"].empty(), *tests])
    return Findings({"backtests": table}, remarks=[remark] if partly_dated else [])


def _replay(
    night: Night, cutoff: date, cohorts: pl.DataFrame, ended: pl.DataFrame
) -> Iterator[pl.DataFrame]:
    """The cohorts' forecasts, by the same steps as a replay of that day."""
    then = night.until(cutoff)
    if then.records["events"].is_empty() and then.records["lives"].is_empty():
        return
    for lifetimes in lifetimes_in_batches(then):
        known_then = lifetimes.filter(pl.col("cohort").is_in(cohorts["cohort"].implode()))
        if not known_then.is_empty():
            yield _backtest(then.with_tables({"lives": known_then}), cohorts, ended)


def _backtest(then: Night, cohorts: pl.DataFrame, ended: pl.DataFrame) -> pl.DataFrame:
    known_then = then.table("lives")
    fits = estimate_lives(then, known_then)
    fleets = describe_fleets(then, fits)
    forecasts, demand = with_demand(fleets.join(cohorts, on="cohort"), fits, then)
    low, high = demand.interval(_INTERVAL)
    forecasts = forecasts.hstack(as_columns(expected_lo=low, expected_hi=high))
    parts = _with_urgency(with_risks(running_parts(known_then), fleets, fits, then), then)
    ended = _with_top_share(ended, parts)
    first_failed = _failed & pl.col("were_in_place")
    outcomes = ended.group_by("cohort").agg(
        observed_failures=(_count * _failed).sum(),
        n_planned=(_count * ~_failed).sum(),
        n_unlisted=(_count * (first_failed & pl.col("listed").is_null())).sum(),
        n_held=(_count * first_failed * pl.col("in_top")).sum().round(9),
    )
    ranked = pl.col("cohort").is_in(parts.drop_nulls("urgency")["cohort"].unique().implode())
    results = (
        forecasts.join(outcomes, on="cohort", how="left")
        .with_columns(_observed.fill_null(0))
        .with_columns(
            top_decile_share=pl.when(ranked & (_observed > 0)).then(pl.col("n_held") / _observed),
            within_interval=_observed.is_between("expected_lo", "expected_hi"),
            note=_note(),
        )
    )
    return TABLES["backtests"].conform(results)


def _with_urgency(parts: pl.DataFrame, night: Night) -> pl.DataFrame:
    """What ranks each part in the watchlist, and the keys that find it among the later lives."""
    parts = night.with_settings(parts, "failure_cost")
    urgency = (pl.col("failure_probability") * weight(parts, night)).round_sig_figs(9)
    return parts.select("cohort", *PART_KEY, "count", urgency=urgency)


def _with_top_share(ended: pl.DataFrame, parts: pl.DataFrame) -> pl.DataFrame:
    """Adds `listed`, and `in_top`: a part's share in the first tenth of its cohort's ranked parts.

    Parts that tie across the cut share it evenly: the order of a file's rows can betray their fate.
    """
    ahead = _count.cum_sum().over("cohort") - _count
    places = (_count.sum().over("cohort") / _TOP_SHARE).ceil()
    ties = (
        parts.select("cohort", "urgency", "count")
        .drop_nulls("urgency")
        .group_by("cohort", "urgency")
        .agg(_count.sum())
        .sort("urgency", descending=True)
        .select("cohort", "urgency", in_top=((places - ahead) / _count).clip(0, 1))
        .filter(pl.col("in_top") > 0)
    )
    listed = (
        parts.join(ended, on=KEY_NAMES, how="semi", nulls_equal=True)
        .join(ties, on=("cohort", "urgency"), how="left")
        .group_by(KEY_NAMES)
        .agg(pl.max("in_top"), listed=True)
    )
    return ended.join(listed, on=KEY_NAMES, how="left", nulls_equal=True)


def _note() -> pl.Expr:
    return join_notes(
        "No forecast could be made on that day. " + pl.col("why_unknown"),
        note_if(pl.col("why_unknown").is_null() & pl.col("expected_hi").is_null(), UNUSABLE),
        note_if(
            _expected.is_not_null() & (pl.col("n_failures") < 10),
            pl.format("Failures that the fit had to go on: {}.", "n_failures"),
        ),
        note_if(
            pl.col("hindsight"),
            "Only lives that have ended are listed, so this forecast had some hindsight.",
        ),
        pl.format("The log had been silent since {}, so ages stayed there.", "stale_since"),
        note_if(
            (pl.col("n_unlisted") > 0) & pl.col("population").is_null(),
            pl.format(
                "Failures of parts that no record had shown by then, and that the forecast"
                " lacked: {}. Set the cohort's population.",
                "n_unlisted",
            ),
        ),
        note_if(
            pl.col("n_planned") > 0,
            pl.format("Parts taken out while sound, which the forecast left in: {}.", "n_planned"),
        ),
        note_if(
            _expected.is_not_null() & (_observed == 0),
            "Nothing failed, so there is no top_decile_share.",
        ),
    )
