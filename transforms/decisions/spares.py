"""The step: each cohort's failures to come, and the stock that covers them."""

import numpy as np
import polars as pl

from transforms.analyses.fits.governing import part_laws
from transforms.analyses.risk.cohort_laws import doubt, percent
from transforms.analyses.risk.fleets import UNUSABLE, with_demand
from transforms.frames.conversion import as_columns, numbers
from transforms.frames.notes import join_notes, note_if
from transforms.night import FROM_A_LOG, Findings, Night
from transforms.steps import analysis

_HORIZONS = (30, 90, 365)
_MOST = 0.8  # The share of positions that a log must have shown.
_FEWEST_EVENTS = 1.2  # For each position. With fewer, hardly any has come up twice.
_MANY_PLANNED = 0.1


@analysis(needs=["lives", "fits", "fleets", "part_risks"], gives=["spares_forecast"])
def forecast_spares(night: Night) -> Findings:
    fits = night.table("fits")
    if fits.is_empty():
        return Findings()
    fleets = night.with_settings(night.table("fleets"), "lead_time_days", "stock", "service_level")
    fleets = _with_short_logs(fleets, fits, night).with_columns(caveats=_caveats())
    lead_time = pl.col("lead_time_days")
    horizons = [pl.lit(days, pl.Int64) for days in _HORIZONS]
    cases = pl.concat(
        fleets.with_columns(horizon_days=days) for days in (*horizons, lead_time)
    ).drop_nulls("horizon_days")
    cases = cases.unique(("cohort", "horizon_days"))
    spares, demand = with_demand(cases, fits, night)
    spares = spares.hstack(
        as_columns(spares_needed=demand.quantile(numbers(spares, "service_level")))
    )
    needed = pl.col("spares_needed")
    spares = spares.with_columns(
        shortfall=(needed - pl.col("stock")).clip(0),
        is_lead_time=pl.col("horizon_days").eq_missing(lead_time),
        note=pl.coalesce(
            "why_unknown",
            note_if(needed.is_null(), UNUSABLE),
            "caveats",
        ),
    )
    return Findings({"spares_forecast": spares})


@np.errstate(all="ignore")
def _with_short_logs(fleets: pl.DataFrame, fits: pl.DataFrame, night: Night) -> pl.DataFrame:
    """Adds `short_log`: the positions are known from their failures, and many have had none yet.

    A position long in use shows a failure within T with the chance ∫₀ᵀR / mean life.
    """
    ended = pl.col("status") != "running"
    logs = (
        night.table("lives")
        .lazy()
        .filter(FROM_A_LOG)
        .group_by("cohort")
        .agg(
            days=(pl.col("forecast_from").max() - pl.col("removed_on").min()).dt.total_days(),
            n_found=(ended & pl.col("installed_on").is_null()).sum(),
            n_events=ended.sum(),
        )
        .collect()
    )
    fleets = fleets.join(logs, on="cohort", how="left")
    curves = part_laws(fits, fleets["cohort"])
    watched = numbers(fleets, "days") * numbers(fleets, "pace")
    unseen = curves.reliability(watched) * curves.mean_remaining(watched)
    listed = pl.col("n_listed")
    few_shown = (pl.col("unseen") > (1 - _MOST) * pl.col("mean_life")) | (
        pl.col("n_events") < _FEWEST_EVENTS * listed
    )
    by_failure = pl.col("n_found") > (1 - _MOST) * listed
    return fleets.with_columns(as_columns(unseen=unseen)).with_columns(
        short_log=few_shown & by_failure & pl.col("population").is_null()
    )


def _caveats() -> pl.Expr:
    ageless = pl.col("n_positions") - pl.col("n_aged")
    planned = pl.col("n_removed") / pl.col("n_ended")
    return join_notes(
        note_if(
            pl.col("short_log"),
            "Demand is likely understated: the log is too short to have shown the positions that"
            " have not failed yet. Set the cohort's population.",
        ),
        pl.format("Its log is stale: the horizon starts on {}.", "stale_since"),
        pl.format("Take it as rough: {} (see life_fits).", doubt()),
        note_if(
            pl.col("population") < pl.col("n_listed"),
            "More parts are in service than its population says, and all are counted.",
        ),
        note_if(
            ageless > 0, pl.format("Parts of unknown age, which fail at 1/mean life: {}.", ageless)
        ),
        note_if(
            pl.col("n_idle") > 0,
            pl.format("Parts whose meter stands still, taken to stay idle: {}.", "n_idle"),
        ),
        note_if(
            (planned >= _MANY_PLANNED) & (pl.col("n_ended") > 0),
            pl.format(
                "It counts no planned changes, though {} of lives ended so: they mean fewer"
                " failures, and more parts used.",
                percent(planned),
            ),
        ),
    )
