"""Between frames and the models' arrays: what is null in one is NaN in the other."""

import numpy as np
import polars as pl

from models.arrays import Array


def numbers(frame: pl.DataFrame, column: str) -> Array:
    """The column for a model."""
    return frame[column].cast(pl.Float64).to_numpy()


def arrays(frame: pl.DataFrame, *columns: str | pl.Expr) -> list[Array]:
    """These columns, as a model's arguments."""
    return [frame.select(each).to_series().cast(pl.Float64).to_numpy() for each in columns]


def as_column(values: Array) -> pl.Series:
    """A model's result, with null for whatever is not finite."""
    return pl.Series(values=np.where(np.isfinite(values), values, np.nan), nan_to_null=True)


def as_columns(**columns: Array) -> list[pl.Series]:
    """Several results, each under its name."""
    return [as_column(values).alias(name) for name, values in columns.items()]
