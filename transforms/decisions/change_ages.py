"""The ages at which each part should be changed, under its own risk."""

import numpy as np
import polars as pl

from models.arrays import Array
from models.early_change import is_riskier, riskier_from
from models.laws import Law
from models.replacement import best_replacement
from transforms.analyses.fits.governing import part_laws
from transforms.frames.conversion import arrays, as_columns, numbers
from transforms.night import Night

_RATIO_STEP = 0.05  # In ln hazard. Rounding to it moves a cheapest age by 2 % at most.
_LAWS_PER_BATCH = 5_000
_PARTS_PER_BATCH = 50_000

EXTRA_COST = pl.col("failure_cost") - pl.col("planned_cost")


def own_laws(parts: pl.DataFrame, night: Night) -> Law:
    return part_laws(night.table("fits"), parts["cohort"]).times(numbers(parts, "own_ratio"))


def with_change_ages(parts: pl.DataFrame, night: Night) -> pl.DataFrame:
    """For parts that wear out. They come with their cohort's row of `replacement_policy`.

    own_ratio       the part's hazard over its cohort's, rounded
    own_rate        the best long-run cost rate under that hazard
    cheapest_age    the age that gives this rate, where a planned change pays
    required_age    the critical life, where there are no costs or the cohort demands it
    *_wait          the later age until which that change must wait, if it is to lower the risk.
                    It is infinite if no age will do, and null if there is no need to wait
    riskier         whether the part is clearly riskier than a new one today
    """
    steps = (pl.col("hazard_ratio").log() / _RATIO_STEP).round()
    parts = _with_own_best(parts.with_columns(own_ratio=(steps * _RATIO_STEP).exp()), night)
    policy = pl.col("policy")
    parts = parts.with_columns(
        cheapest_age=pl.when(policy == "replace_at_age").then("own_age"),
        required_age=pl.when(policy.is_null() | pl.col("demands_reliability")).then(
            "critical_life"
        ),
    )
    span = pl.col("age_per_day") * pl.col("horizon_days")
    # The cheapest age allows for a new part's early failures already. So it stands as the date
    # until it comes within the horizon, where the watchlist compares the two chances.
    near = pl.when(pl.col("cheapest_age") <= pl.col("age") + span).then("cheapest_age")
    # Past the cheapest age a hazard that falls again may no longer repay a change.
    repaying = pl.col("own_rate") / EXTRA_COST * (1 - 1e-6)
    given = arrays(parts, "age", span, near, "required_age", repaying)
    laws = own_laws(parts, night)
    batches = [
        (laws.take(which), [each[which] for each in given])
        for which in np.array_split(np.arange(len(parts)), len(parts) // _PARTS_PER_BATCH + 1)
    ]
    return parts.hstack(pl.concat(night.map_batches(_waits, batches)))


def _with_own_best(parts: pl.DataFrame, night: Night) -> pl.DataFrame:
    """The best age is sought once for all the parts that share a cohort and a rounded ratio."""
    key = ["cohort", "own_ratio"]
    usual = pl.col("own_ratio") == 1
    kinds = (
        parts.filter(~usual, pl.col("policy").is_not_null())
        .select(*key, "planned_cost", "failure_cost")
        .unique(key, maintain_order=True)
    )
    laws, costs = own_laws(kinds, night), arrays(kinds, "planned_cost", "failure_cost")
    batches = [
        (laws.take(which), costs[0][which], costs[1][which])
        for which in np.array_split(np.arange(len(kinds)), len(kinds) // _LAWS_PER_BATCH + 1)
    ]
    found = kinds.select(key).hstack(pl.concat(night.map_batches(_best, batches)))
    return parts.join(found, on=key, how="left", maintain_order="left").with_columns(
        own_age=pl.when(usual).then("best_age").otherwise("own_age"),
        own_rate=pl.when(usual).then("best_rate").otherwise("own_rate"),
    )


def _best(batch: tuple[Law, Array, Array]) -> pl.DataFrame:
    best = best_replacement(*batch)
    return pl.DataFrame(as_columns(own_age=best.age, own_rate=best.cost_rate))


def _waits(batch: tuple[Law, list[Array]]) -> pl.DataFrame:
    laws, (age, span, cheapest, required, repaying) = batch
    return pl.DataFrame(
        {
            "cheapest_wait": _wait(laws, age, span, cheapest, repaying),
            "required_wait": _wait(laws, age, span, required, np.zeros(len(age))),
            "riskier": is_riskier(laws, age, span),
        },
        nan_to_null=True,
    )


def _wait(laws: Law, age: Array, span: Array, target: Array, least_hazard: Array) -> Array:
    first = riskier_from(laws, target, span, least_hazard)
    # A part may have lived through a risky age, and be safer again.
    again = riskier_from(laws, np.where(age > first, age, np.nan), span, least_hazard)
    wait = np.where(again > age, again, first)
    return np.where(wait > target, wait, np.nan)
