"""Short cuts for frames in which equal values stand together, as a log's do once it is in order."""

import polars as pl


def first_of(*groups: str) -> pl.Expr:
    """Whether a row is the first of its run of equal values in these columns."""
    changes = (pl.col(name).ne_missing(pl.col(name).shift()) for name in groups)
    return pl.any_horizontal(changes) | (pl.row_index() == 0)


def distinct(frame: pl.DataFrame, *columns: str) -> pl.DataFrame:
    """The different values of these columns, hashing only the first row of each run."""
    return frame.select(columns).filter(first_of(*columns)).unique()


def on_one_axis(group: pl.Expr, moment: pl.Expr) -> pl.Expr:
    """One integer that orders by group and time. A group has 2³⁹ seconds, or 17,000 years."""
    return group.cast(pl.Int64) * 2**39 + moment.dt.epoch("s")
