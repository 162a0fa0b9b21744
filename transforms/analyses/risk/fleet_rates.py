"""How the parts' own risks, and the errors of past forecasts, change each fleet's demand.

A fleet expects `law_share` times the failures of its law, and more by its history: `own_rate` a day
for the `tested_days` of its horizon, and `later_rate` after them. Their variance gains
`clumping` − 1 times their mean, and `drift` times its square.
"""

import numpy as np
import polars as pl

from transforms.analyses.risk.learning import Lessons, proven
from transforms.analyses.risk.running import SAME_UNIT
from transforms.analyses.risk.timeline import Timeline
from transforms.frames.notes import note_if

# More would blow up the long horizons of a young fleet, whose law expects little.
_MOST_SHARE = 4.0
_MANY_RENEWALS = 0.3  # A mean chance above which replacements fail within the horizon too.

_count, _trust, _horizon = pl.col("count"), pl.col("trust"), pl.col("horizon_days")


def with_rates(
    fleets: pl.DataFrame,
    parts: pl.DataFrame,
    groups: pl.DataFrame,
    lessons: Lessons,
    timeline: Timeline,
) -> pl.DataFrame:
    """Adds those, the `trust` in its history, its `basis`, and the positions without a stint."""
    chances = ("plain", "by_factors", "by_history", "own_count", "usual_count")
    sums = parts.group_by("group").agg(
        *((_count * pl.col(name)).sum().round_sig_figs(10).alias(name) for name in chances),
        n_parts=_count.sum(),
        n_told=(_count * (pl.col("judged") | (pl.col("by_law") & SAME_UNIT))).sum(),
    )
    groups = _with_errors(groups, lessons).with_columns(newcomers=_newcomers(timeline))
    groups = groups.join(sums, on="group", how="left", maintain_order="left")

    # Where age matters, the law gives the demand its course in time, and the history its level.
    plain = pl.col("plain")
    scaled = pl.col("by_law") & (
        ~pl.col("logged") | (pl.col("wears") & (plain < _MANY_RENEWALS * pl.col("n_parts")))
    )
    wanted = (1 - _trust) * pl.col("by_factors") + _trust * scaled * pl.col("by_history")
    by_rate = _trust * (~scaled * pl.col("own_count") + pl.col("newcomers") * _horizon)
    # A good or a bad time passes, so later days lie halfway to the usual rate.
    passing = _trust * ~scaled * (pl.col("usual_count") - pl.col("own_count")) / 2
    cohorts = (
        groups.with_columns(wanted=wanted, by_rate=by_rate, passing=passing)
        .with_columns(size=pl.col("wanted") + pl.col("by_rate") + 1e-300)
        .group_by("cohort")
        .agg(
            pl.sum("plain", "wanted", "by_rate", "passing", "n_told"),
            *(
                (pl.col(name) * pl.col("size")).sum() / pl.sum("size")
                for name in ("clumping", "drift", "trust")
            ),
            pl.first("horizon_days"),
            pl.any("judged"),
        )
    )
    share = (pl.col("wanted") / plain).fill_nan(1).clip(0, _MOST_SHARE)
    own = pl.col("by_rate") + (pl.col("wanted") - _MOST_SHARE * plain).clip(0)
    rates = cohorts.select(
        *("cohort", "n_told", "judged"),
        pl.col("clumping").fill_nan(1),
        pl.col("drift", "trust").fill_nan(0),
        law_share=share,
        own_rate=own / _horizon,
        later_rate=(own + pl.col("passing")) / _horizon,
        tested_days=_horizon,
    )
    by_history = pl.col("mean_life").is_null() & pl.col("judged") & (pl.col("n_listed") > 0)
    return (
        fleets.join(rates, on="cohort", how="left", maintain_order="left")
        .with_columns(
            basis=pl.when(by_history).then(pl.lit("history")).otherwise(pl.lit("life")),
            why_unknown=note_if(~by_history.fill_null(False), pl.col("why_unknown")),
            n_unlisted=pl.col("n_positions") - pl.col("n_told"),
        )
        .drop("n_told", "judged")
    )


def _with_errors(groups: pl.DataFrame, lessons: Lessons) -> pl.DataFrame:
    """A law's own variance stands until its past errors are clearly larger."""
    trust, own, law = groups["trust"].to_numpy(), lessons.of_history, lessons.of_law
    doubted = (1 - trust) * proven(law.evidence)
    thin = 1 / (1 + groups["n_failures"].to_numpy())
    return groups.with_columns(
        clumping=1 + trust * (own.clumping - 1) + doubted * (law.clumping - 1),
        drift=trust * (own.drift + thin) + doubted * law.drift,
    )


def _newcomers(timeline: Timeline) -> np.ndarray:
    """Each group's failures a day at places that no record has shown yet.

    By Good and Turing's rule, they are as frequent as failures that were their place's only one.
    """
    once = timeline.failures.filter("discovers", pl.col("place").is_unique())
    group = timeline.places["group"][once["place"]].to_numpy()
    days = timeline.groups.select((pl.col("until") - pl.col("begins")).clip(1).fill_null(1))
    return np.asarray(np.bincount(group, minlength=len(days)) / days.to_series().to_numpy())
