"""The levels of one column, cohort by cohort."""

import polars as pl

from transforms.frames.labels import folded

LEAST_FAILURES = 8

_count, _failed, _age, _value = (pl.col(name) for name in ("count", "failed", "age", "value"))
_units, _failures = pl.col("n_units"), pl.col("n_failures")


def with_keys(lives: pl.DataFrame) -> pl.DataFrame:
    """Adds `key`, the folded `value` or null for a blank, and drops the hopeless cohorts.

    Those have too few failures, or a value of its own for most failures, as an identifier has.
    """
    hopeful = (
        lives.lazy()
        .filter(_failed, _value.is_not_null())
        .group_by("cohort_number")
        .agg(_count.sum(), distinct=_value.n_unique())
        .filter(_count >= 2 * LEAST_FAILURES, pl.col("distinct").is_between(2, 0.75 * _count))
        .collect(engine="in-memory")
    )
    lives = lives.filter(pl.col("cohort_number").is_in(hopeful["cohort_number"].implode()))
    keys = (
        lives.select(_value.unique()).with_columns(key=folded(_value)).filter(pl.col("key") != "")
    )
    return lives.join(keys, on="value", how="left", maintain_order="left")


def count_levels(lives: pl.DataFrame) -> pl.DataFrame:
    """A row for each key, the blank too, of the cohorts in which two levels can be `tested`.

    `level` is the commonest spelling. A cohort's first row is its most common tested level.
    """
    failures, log_age = _count * _failed, pl.when(_failed).then(_age.log())
    sums = {
        "n_rows": pl.len(),
        "n_units": _count.sum(),
        "n_failures": failures.sum(),
        "n_running": (_count * pl.col("running")).sum(),
        "n_logged": (_count * pl.col("logged")).sum(),
        "ages": (_count * _age).sum(),
        "log_ages": (_count * log_age).sum(),
        "log_squares": (_count * log_age**2).sum(),
    }
    enough = (_failures >= LEAST_FAILURES) & (pl.col("n_rows") > 1) & pl.col("key").is_not_null()
    return (
        lives.lazy()
        .group_by("cohort_number", "key", "value")
        .agg(**sums, youngest=_age.min(), oldest=_age.max())
        .sort(-_units, "value")
        .group_by("cohort_number", "key")
        .agg(
            pl.col(*sums).sum(),
            pl.col("youngest").min(),
            pl.col("oldest").max(),
            level=_value.first(),
        )
        .with_columns(tested=enough)
        .filter(pl.col("tested").sum().over("cohort_number") >= 2)
        .sort("cohort_number", ~pl.col("tested"), -_units, "key")
        .collect(engine="in-memory")
    )
