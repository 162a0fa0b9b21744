"""How good a past list was: beside a random order, and beside what a spreadsheet would give."""

from datetime import date

import polars as pl

from transforms.analyses.risk.assessment import Assessment

_TOP = 10  # One part in so many.
_YEAR = 365

_count, _failures = pl.col("count"), pl.col("failures")
_observed = pl.when(pl.col("observed_failures") > 0).then("observed_failures")

TOP_SHARE = pl.col("in_top") / _observed
CHANCE_SHARE = pl.col("by_chance") / _observed
SKILL = pl.when(pl.col("yardstick_error") > 0).then(1 - pl.col("error") / pl.col("yardstick_error"))


def yardstick(assessed: Assessment, cutoff: date) -> pl.Series:
    """Each part's chance by last year's count.

    In a log it is 1 − exp(−h · (n + 2)/(T + 2/m)), for n failures of the position in the last T
    days, and m = (the cohort's mean n + 0.1)/T. A list goes by its failures per part-day.
    """
    timeline, today = assessed.timeline, (cutoff - date(1970, 1, 1)).days
    counts = (
        timeline.failures.filter(pl.col("day") > today - _YEAR)
        .group_by("place")
        .agg(n=_count.sum())
    )
    served = pl.col("end").clip(upper_bound=today) - pl.col("shown").clip(today - _YEAR)
    of_lists = (
        timeline.lives.lazy()
        .remove(pl.col("logged"))
        .join(counts.lazy(), on="place", how="left")
        .group_by("group")
        .agg(rate=pl.sum("n") / (_count * served.clip(0)).sum())
        .collect(engine="in-memory")
    )
    parts = assessed.parts.select("place", "group", "count", "horizon_days")
    n, days = pl.col("n").fill_null(0), (today - pl.col("begins")).clip(1, _YEAR)
    mean_rate = (n.mean().over("cohort") + 0.1) / days
    rate = pl.when("logged").then((n + 2) / (days + 2 / mean_rate) / _count).otherwise("rate")
    return (
        parts.hstack(timeline.groups.select("cohort", "logged", "begins")[parts["group"]])
        .join(counts, on="place", how="left", maintain_order="left")
        .join(of_lists, on="group", how="left", maintain_order="left")
        .select(1 - (-pl.col("horizon_days") * rate.fill_nan(0)).exp())
        .to_series()
    )


def score_sums(parts: pl.DataFrame, by: str) -> pl.DataFrame:
    """For each value of `by`, the sums over its ranked parts from which the three scores follow.

    Parts that tie across the cut share it evenly: the order of a file's rows can betray their fate.
    """
    failed = pl.min_horizontal(_failures, _count)

    def squared_error(chance: pl.Expr) -> pl.Expr:
        return failed * (1 - chance) ** 2 + (_count - failed) * chance**2

    ties = (
        parts.select(
            *(by, "urgency", "count", "failures"),
            error=squared_error(pl.col("failure_probability")),
            yardstick_error=squared_error(pl.col("yardstick")),
        )
        .drop_nulls("urgency")
        .group_by(by, "urgency")
        .sum()
        .sort("urgency", descending=True)
    )
    places, ahead = (_count.sum() / _TOP).ceil(), _count.cum_sum() - _count
    return ties.group_by(by).agg(
        pl.sum("error", "yardstick_error").round_sig_figs(10),
        in_top=(_failures * ((places - ahead) / _count).clip(0, 1)).sum().round(9),
        by_chance=_failures.sum() * places / _count.sum(),
    )
