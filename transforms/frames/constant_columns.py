"""Spares the memory of columns that are empty, or that have one value in every row.

Most files fill only some of their kind's columns. Polars can hold such a column as one value, and
keeps it so through filters, joins and sorts. It does not find them by itself.
"""

import polars as pl

_FEWEST_ROWS = 10_000  # A shorter frame is not worth the look.


def compacted(frame: pl.DataFrame) -> pl.DataFrame:
    """An equal frame, in less memory."""
    if frame.height < _FEWEST_ROWS:
        return frame

    def same_in(rows: pl.DataFrame) -> list[str]:
        same = rows.select(pl.all().eq_missing(pl.all().first()).all())
        return [column.name for column in same if column.item()]

    plain = frame.select(~pl.selectors.nested())
    likely = same_in(plain.gather_every(frame.height // 100 + 1))
    return frame.with_columns(pl.col(same_in(frame.select(likely))).first())
