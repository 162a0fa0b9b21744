"""To and from the caller's DataFrames. pandas is never imported unless the caller uses it."""

import io
import sys
from typing import Any

import polars as pl

from resurs.errors import Error


def is_pandas(data: object) -> bool:
    return "pandas" in sys.modules and isinstance(data, sys.modules["pandas"].DataFrame)


def as_parquet(data: object) -> bytes:
    """The frame as a file that the reader takes, with every number exact."""
    frame = data.collect() if isinstance(data, pl.LazyFrame) else data
    frame = _from_pandas(frame) if is_pandas(frame) else frame
    if not isinstance(frame, pl.DataFrame):
        raise Error(
            f"resurs.fit takes a pandas or Polars DataFrame, or a file's path, and not a "
            f"{type(data).__name__}. Give a row for each part, with its age and its status."
        )
    if frame.is_empty():
        raise Error(
            "The DataFrame is empty. Give a row for each part, with its age and its status."
        )
    unfit = [name for name, kind in frame.schema.items() if kind.is_nested() or kind == pl.Object]
    if unfit:
        raise Error(f'The column "{unfit[0]}" holds lists or objects. Drop it, or make it text.')
    file = io.BytesIO()
    frame.with_columns(pl.col(pl.Float32, pl.Float64).fill_nan(None)).write_parquet(file)
    return file.getvalue()


def as_pandas(frame: pl.DataFrame) -> Any:
    """Polars' own way needs PyArrow."""
    import pandas as pd

    return pd.DataFrame({column.name: column.to_numpy() for column in frame})


def _from_pandas(frame: Any) -> pl.DataFrame:
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    names = [str(name) for name in frame.columns]
    if twice := [name for name in names if names.count(name) > 1]:
        raise Error(f'The DataFrame has two columns named "{twice[0]}". Rename or drop one.')
    return pl.DataFrame([_column(name, frame.iloc[:, at]) for at, name in enumerate(names)])


def _column(name: str, column: Any) -> pl.Series:
    values = column.to_numpy()
    if values.dtype.kind in "biufMm":
        return pl.Series(
            name,
            values.astype(f"{values.dtype.kind}8[us]") if values.dtype.kind in "Mm" else values,
        )
    cells = [None if gap else cell for cell, gap in zip(values, column.isna(), strict=True)]
    if len({type(cell) for cell in cells if cell is not None}) == 1:
        typed = pl.Series(name, cells, strict=False)
        if typed.dtype != pl.Object:
            return typed
    return pl.Series(name, [None if cell is None else str(cell) for cell in cells], pl.String)
