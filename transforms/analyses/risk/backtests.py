"""The step: the forecasts that runs on past days would have made, beside what happened."""

from dataclasses import dataclass, replace
from datetime import date
from functools import partial

import polars as pl

from transforms.analyses.changes import judge_changes
from transforms.analyses.fits.step import estimate_lives
from transforms.analyses.risk.assessment import assess
from transforms.analyses.risk.fleets import UNUSABLE, stints_of, with_demand
from transforms.analyses.risk.outcomes import KEY_NAMES, PART_KEY, ended_within, plan_cutoffs
from transforms.analyses.risk.scores import (
    CHANCE_SHARE,
    SKILL,
    TOP_SHARE,
    score_sums,
    yardstick,
)
from transforms.analyses.risk.weights import weight
from transforms.frames.conversion import as_columns
from transforms.frames.digests import digest
from transforms.frames.notes import counted, join_notes, note_if
from transforms.lifetimes import replay_lives
from transforms.night import Findings, Night
from transforms.records.kinds.kind import extra_columns
from transforms.steps import analysis
from warehouse.catalogue import TABLES

_INTERVAL = 0.9

_count, _outcome = pl.col("count"), pl.col("outcome")
_observed, _expected = pl.col("observed_failures"), pl.col("expected_failures")


@dataclass(frozen=True)
class Backtest:
    """One cut-off: a row for each cohort, and each running part with its `failures` since."""

    cohorts: pl.DataFrame
    parts: pl.DataFrame


@analysis(needs=["lives", "asset_events"], gives=["backtests", "track_record"])
def run_backtests(night: Night) -> Findings:
    lives = night.table("lives")
    if lives.is_empty() or not lives["dated"].any():
        return Findings()
    cutoffs, partly_dated = plan_cutoffs(night)
    tests, of_plant = [TABLES["backtests"].empty()], []
    given = digest(*night.records.values()), night.settings.model_dump_json(exclude_unset=True)
    for (cutoff,), cohorts in cutoffs.sort("cutoff").group_by("cutoff", maintain_order=True):
        # `backtest` reads the records, the settings and what has ended since, and nothing else.
        key = ("backtest", *given, digest(cohorts, ended_within(night, cohorts, cutoff)))
        if found := night.recall(key, partial(_scored, night, cutoff, cohorts)):
            tests.append(found[0])
            of_plant.append(found[1])
    remark = (
        f"No backtest for {counted(partly_dated, 'cohort')} in which some lives have no date for"
        " their end: give installed_on, and removed_on or observed_on."
    )
    tables = {"backtests": pl.concat(tests)}
    if of_plant:
        tables["track_record"] = _track_record(tables["backtests"], pl.concat(of_plant))
    return Findings(tables, remarks=[remark] if partly_dated else [])


def _scored(night: Night, cutoff: date, cohorts: pl.DataFrame) -> list[pl.DataFrame]:
    """A cut-off's rows of `backtests` and its sums for the whole plant, if it has a test."""
    test = backtest(night, cutoff, cohorts)
    if test is None:
        return []
    sums = score_sums(test.parts.with_columns(cutoff=cutoff), "cutoff")
    return [TABLES["backtests"].conform(test.cohorts), sums]


def backtest(night: Night, cutoff: date, cohorts: pl.DataFrame) -> Backtest | None:
    """These cohorts' forecasts, by the same steps as a replay of that day; None if it had none.

    The replay takes the whole plant, since its cohorts learn from one another.
    """
    then = night.until(cutoff)
    if then.records["events"].is_empty() and then.records["lives"].is_empty():
        return None
    then = _narrowed(then.with_tables(replay_lives(then)))
    if not then.table("lives")["cohort"].is_in(cohorts["cohort"].implode()).any():
        return None
    fits = estimate_lives(then, then.table("lives"))
    assessed = assess(then.with_tables({"fits": fits, **judge_changes(then).tables}))
    fleets = assessed.fleets.join(cohorts, on="cohort")
    forecasts, demand = with_demand(fleets, assessed.fleets, then, stints_of(assessed.parts))
    low, high = demand.interval(_INTERVAL)
    forecasts = forecasts.hstack(as_columns(expected_lo=low, expected_hi=high))

    parts = then.with_settings(assessed.parts, "failure_cost")
    urgency = (pl.col("failure_probability") * weight(parts, then)).round_sig_figs(9)
    parts = parts.select(
        *PART_KEY,
        *("cohort", "count", "repairs", "failure_probability"),
        urgency=urgency,
        yardstick=yardstick(assessed, cutoff),
    ).join(cohorts, on="cohort", how="semi")
    ended = _counted(ended_within(night, cohorts, cutoff), parts)
    failures = ended.filter("failed").group_by(KEY_NAMES).agg(failures=_count.sum())
    parts = parts.join(failures, on=KEY_NAMES, how="left", nulls_equal=True)
    # One row of a file may hold several records, which then share its failures.
    share = _count / _count.sum().over(KEY_NAMES)
    parts = parts.with_columns(pl.col("failures").fill_null(0) * share)
    return Backtest(_results(forecasts, ended, parts), parts)


def _narrowed(then: Night) -> Night:
    """A backtest needs much memory. Once it has lives, it reads little of its log."""
    events = then.records["events"]
    events = events.select("source", "log", "asset", "at", "event", *extra_columns(events))
    return replace(then, records={**then.records, "events": events})


def _counted(ended: pl.DataFrame, parts: pl.DataFrame) -> pl.DataFrame:
    """Adds `listed`, and `failed`: a repair is a failure where repairs were what was forecast."""
    listed = parts.join(ended, on=KEY_NAMES, how="semi", nulls_equal=True).unique(KEY_NAMES)
    repaired = pl.col("cohort").is_in(parts.filter("repairs")["cohort"].unique().implode())
    repairs = pl.col("repairs")
    return ended.join(
        listed.select(*KEY_NAMES, repairs), on=KEY_NAMES, how="left", nulls_equal=True
    ).with_columns(
        listed=repairs.is_not_null(),
        failed=(_outcome == "failed") | ((_outcome == "repaired") & repairs.fill_null(repaired)),
    )


def _results(forecasts: pl.DataFrame, ended: pl.DataFrame, parts: pl.DataFrame) -> pl.DataFrame:
    failed = pl.col("failed")
    outcomes = ended.group_by("cohort").agg(
        observed_failures=(_count * failed).sum(),
        n_planned=(_count * (_outcome == "removed")).sum(),
        n_unshown=(_count * (failed & pl.col("were_in_place") & ~pl.col("listed"))).sum(),
    )
    return (
        forecasts.join(outcomes, on="cohort", how="left")
        .join(score_sums(parts, "cohort"), on="cohort", how="left")
        .with_columns(_observed.fill_null(0))
        .with_columns(
            top_decile_share=TOP_SHARE,
            chance_share=CHANCE_SHARE,
            skill=SKILL,
            within_interval=_observed.is_between("expected_lo", "expected_hi"),
            note=_note(),
        )
    )


def _track_record(backtests: pl.DataFrame, of_plant: pl.DataFrame) -> pl.DataFrame:
    """The backtests of the last year as one, with the top tenth taken from the whole list."""
    cutoff, held = pl.col("cutoff"), pl.col("within_interval")
    made = backtests.filter(_expected.is_not_null())
    made = made.filter(cutoff > cutoff.max().dt.offset_by("-1y"))
    if made.is_empty():
        return TABLES["track_record"].empty()
    totals = made.select(
        _observed.sum(),
        first_cutoff=cutoff.min(),
        last_cutoff=cutoff.max(),
        n_forecasts=held.count(),
        n_held=held.sum(),
    )
    scores = of_plant.join(made, on="cutoff", how="semi").drop("cutoff").sum()
    return totals.hstack(scores).with_columns(
        n_failures=_observed, top_decile_share=TOP_SHARE, chance_share=CHANCE_SHARE, skill=SKILL
    )


def _note() -> pl.Expr:
    return join_notes(
        "No forecast could be made on that day. " + pl.col("why_unknown"),
        note_if(pl.col("why_unknown").is_null() & pl.col("expected_hi").is_null(), UNUSABLE),
        note_if(
            _expected.is_not_null() & (pl.col("basis") == "life") & (pl.col("n_failures") < 10),
            pl.format("Failures known to the fit on that day: {}.", "n_failures"),
        ),
        note_if(
            pl.col("hindsight"),
            "Only lives that have ended are listed, so this forecast had some hindsight.",
        ),
        pl.format("The log had been silent since {}, so ages stayed there.", "stale_since"),
        note_if(
            (pl.col("n_unshown") > 0) & pl.col("population").is_null() & (pl.col("own_rate") == 0),
            pl.format(
                "Failures of parts that no record had shown by then, and that the forecast"
                " lacked: {}. Set the cohort's population.",
                "n_unshown",
            ),
        ),
        note_if(
            pl.col("n_planned") > 0,
            pl.format("Parts changed before they failed, unlike in the forecast: {}.", "n_planned"),
        ),
        note_if(
            _expected.is_not_null() & (_observed == 0),
            "Nothing failed, so there is no top_decile_share.",
        ),
    )
