"""The night's work, as the list of its steps."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from flows.accounts import settle_accounts
from flows.context import Run, Step
from flows.dashboards import feed_postgres, postgres_answers
from flows.intake.step import ingest
from flows.publish import switch_release, write_release
from flows.workers import workers
from transforms import decisions, factors, fatigue, life, lives, lubrication, repairs, wear
from transforms.doubles import look_for_doubles
from transforms.night import Findings, Night

ANALYSES: dict[str, Callable[[Night], Findings]] = {
    "Build the lives": lives.build_lives,
    "Look for doubles": look_for_doubles,
    "Follow repairable assets": repairs.follow_assets,
    "Check past forecasts": decisions.run_backtests,  # early, while memory has most room
    "Fit the lives": life.fit_lives,
    "Audit the fits": life.audit_fits,
    "Derive the indicators": life.derive_indicators,
    "Find the factors": factors.find_factors,
    "Forecast wear": wear.forecast_wear,
    "Predict design lives": wear.predict_design_lives,
    "Rate bearings and oils": lubrication.rate_bearings,
    "Rate gears": lubrication.rate_gears,
    "Assess fatigue": fatigue.assess_fatigue,
    "Advise on replacement": decisions.advise_replacement,
    "Rank the watchlist": decisions.rank_watchlist,
    "Forecast spares": decisions.forecast_spares,
}


def nightly(run: Run, step: Step) -> None:
    with workers(run) as spread:
        night, intake = step("Read the inbox", partial(ingest, run, spread))
        findings = []
        for name, analysis in ANALYSES.items():
            findings.append(step(name, partial(analysis, night)))
            night = night.after(findings[-1])
            findings[-1] = replace(findings[-1], tables={})
    tables = step("Account for every row", partial(settle_accounts, run, night, intake, findings))
    del night
    feeds_postgres = postgres_answers(run)
    step("Write the release", partial(write_release, run, tables))
    step("Switch to the release", partial(switch_release, run))
    if feeds_postgres:
        step("Copy to PostgreSQL", partial(feed_postgres, run, tables))
