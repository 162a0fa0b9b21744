"""What a part's failure weighs, beside the chance that it happens."""

import polars as pl

from transforms.night import Night

_CLASSES = {"A": 4.0, "B": 2.0, "C": 1.0}

CLASS_WEIGHT = pl.col("criticality").replace_strict(_CLASSES, default=1.0, return_dtype=pl.Float64)
"""What the criticality alone says. A part without one counts as C."""


def weight(parts: pl.DataFrame, night: Night) -> pl.Expr:
    """The cost of a part's failure, over the median `failure_cost` of the plant's cohorts.

    `parts` has the plant's `cohort` and `criticality`. A part without a cost takes its class's.
    """
    rated = pl.when(pl.col("criticality").is_in(_CLASSES)).then(CLASS_WEIGHT)
    kinds = parts.select("cohort", "criticality").unique()
    cohorts = kinds.group_by("cohort").agg(level=rated.max())
    costed = night.with_settings(cohorts, "failure_cost").drop_nulls("failure_cost")
    if costed.is_empty():
        return CLASS_WEIGHT
    by_class = CLASS_WEIGHT.replace_strict(_class_costs(costed), return_dtype=pl.Float64)
    return pl.coalesce("failure_cost", by_class) / pl.lit(costed["failure_cost"].median())


def _class_costs(costed: pl.DataFrame) -> dict[float, float]:
    """The median cost of each class's cohorts, but never more than that of a higher class.

    A class without a costed cohort is scaled from the others by 4 : 2 : 1. No class's cost rises
    faster than the cost that raises it, so a dearer cohort never loses ground to another.
    """
    if costed["level"].is_not_null().any():
        costed = costed.drop_nulls("level")
    cost, level = pl.col("failure_cost"), pl.col("level").fill_null(1.0)
    unit = costed.select((cost / level).median()).item()
    medians = dict(costed.group_by(level).agg(cost.median()).iter_rows())
    costs: dict[float, float] = {}
    for each in _CLASSES.values():
        scaled = min([unit * each, *(costs[above] * each / above for above in costs)])
        costs[each] = min([medians.get(each, scaled), *costs.values()])
    return costs
