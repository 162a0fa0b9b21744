"""Names that differ only in case or spaces are one name."""

import polars as pl


def fold(name: str) -> str:
    """The form in which names are compared."""
    return "".join(name.lower().split())


def folded(names: pl.Expr) -> pl.Expr:
    """`fold`, for a column."""
    return names.str.to_lowercase().str.replace_all(r"\s", "")


def respellings(names: pl.Series) -> dict[str, str]:
    """Each rarer spelling of a name, and the commonest one that takes its place."""
    counts = names.drop_nulls().rename("name").value_counts()
    usual = pl.col("name").sort_by("count", "name").last().over(folded(pl.col("name")))
    pairs = counts.select("name", usual=usual).filter(pl.col("name") != pl.col("usual"))
    return dict(pairs.iter_rows())


COHORT_KEY = folded(pl.col("cohort")).alias("cohort_key")
"""Joins a cohort that one input names to the same cohort in another."""
