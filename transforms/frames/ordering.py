"""Puts long frames in order, and takes the short cuts that an order allows.

Comparing and hashing text is most of the cost of a big plant, so these do it as seldom as they can.
"""

import polars as pl


def number_among(names: pl.Expr, known: pl.Series) -> pl.Expr:
    """Each name's place in `known`, which holds every one of them once."""
    return names.cast(pl.Enum(known)).to_physical()


def by_names(frame: pl.DataFrame, *columns: str) -> pl.DataFrame:
    """The rows in order of these text columns, null first. Equal rows keep their order."""
    if not columns or frame.is_sorted(*columns):
        return frame
    lists = frame.select(pl.col(columns).unique().drop_nulls().sort().implode())
    known = {name: lists[name].item() for name in columns}
    numbers = frame.select(number_among(pl.col(name), known[name]) for name in columns)
    order = numbers.select(pl.arg_sort_by(columns, maintain_order=True)).to_series()
    # Names taken from the short list lie close together in memory, which speeds later steps.
    names = (known[name].gather(numbers[name].gather(order)).alias(name) for name in columns)
    return pl.DataFrame(names).hstack(frame.drop(columns)[order]).select(frame.columns)


def by_number(frame: pl.DataFrame, lead: pl.Expr, *ties: str) -> pl.DataFrame:
    """The rows in order of `lead`, and where that is equal, of `ties`. Nulls come last."""
    keys = frame.select(lead).to_series()
    order = keys.arg_sort(nulls_last=True)
    keys = keys.gather(order)
    repeats = keys.eq_missing(keys.shift())
    tied = repeats | repeats.shift(-1, fill_value=False)
    if tied.any():
        rows = order.filter(tied)
        among = pl.arg_sort_by(pl.lit(keys.filter(tied)), *ties, nulls_last=True)
        rows = rows.gather(frame.select(ties)[rows].select(among).to_series())
        order.scatter(tied.arg_true(), rows)
    return frame[order]


def by_frequency(cells: pl.Series) -> pl.DataFrame:
    """Each `value` with its `count`, the commonest first."""
    return cells.rename("value").value_counts().sort("count", "value", descending=[True, False])


def first_of(*groups: str) -> pl.Expr:
    """Whether a row is the first of its run of equal values in these columns."""
    changes = (pl.col(name).ne_missing(pl.col(name).shift()) for name in groups)
    return pl.any_horizontal(changes) | (pl.row_index() == 0)


def distinct(frame: pl.DataFrame, *columns: str) -> pl.DataFrame:
    """The different values of these columns, hashing only the first row of each run."""
    return frame.select(columns).filter(first_of(*columns)).unique(maintain_order=True)


def on_one_axis(group: pl.Expr, moment: pl.Expr) -> pl.Expr:
    """One integer that orders by group and time. A group has 2³⁹ seconds, or 17,000 years."""
    return group.cast(pl.Int64) * 2**39 + moment.dt.epoch("s")
