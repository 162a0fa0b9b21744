"""Columns that may be unknown: to and from the models' arrays, and into a note's words."""

import polars as pl

from models.arrays import Array
from transforms.notes import note_if


def arrays(frame: pl.DataFrame, *columns: str | pl.Expr) -> list[Array]:
    """These columns for a model, with NaN for null."""
    return [frame.select(each).to_series().cast(pl.Float64).to_numpy() for each in columns]


def known(values: Array) -> pl.Series:
    """A model's result as a column, with null for NaN and infinity."""
    series = pl.Series(values, dtype=pl.Float64)
    return pl.select(pl.when(series.is_finite()).then(series)).to_series()


def figure(number: pl.Expr) -> pl.Expr:
    """A number as a sentence gives it: 70, 0.99, 112.5."""
    return number.cast(pl.Float64).round_sig_figs(4).cast(pl.String).str.strip_suffix(".0")


def lacking(*columns: str) -> list[pl.Expr]:
    """For each column, its name in the rows where it is empty."""
    return [note_if(pl.col(name).is_null(), name) for name in columns]


def listed(*names: pl.Expr) -> pl.Expr:
    """Those of the names that are not null, as "a, b and c"; null if there is none."""
    joined = pl.concat_str(names, separator=", ", ignore_nulls=True)
    return pl.when(joined != "").then(joined.str.replace(r", ([^,]*)$", " and ${1}"))


def needs(result: str, *names: pl.Expr) -> pl.Expr:
    """The sentence that asks for whatever is lacking; null where nothing is."""
    return pl.format(f"For {result}, give {{}}.", listed(*names))
