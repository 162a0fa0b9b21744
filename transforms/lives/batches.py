"""Deals the plant's records into batches, so that memory for the work does not grow with it.

A batch holds whole positions and whole cohorts, so its lives are those that the plant as one
batch would give.
"""

from collections.abc import Iterator

import numpy as np
import polars as pl

from transforms.lives.positions import Placed

ROWS_PER_BATCH = 400_000


def deal(placed: Placed, listed: pl.DataFrame) -> Iterator[tuple[pl.DataFrame, pl.DataFrame]]:
    """Events with their places, and records of `lives`. There is always at least one batch."""
    if placed.events.height + listed.height <= ROWS_PER_BATCH:
        yield placed.take(np.ones(placed.events.height, dtype=bool)), listed
        return
    of_kin, of_listed = _batch_numbers(placed.kin, listed["cohort"])
    of_events = of_kin[placed.kin_of]
    for batch in np.union1d(of_kin, of_listed):
        yield placed.take(of_events == batch), listed.filter(of_listed == batch)


def _batch_numbers(kin: pl.DataFrame, listed: pl.Series) -> tuple[np.ndarray, np.ndarray]:
    """Cohorts that have shared a position stay together."""
    from scipy.sparse import coo_array, csgraph

    logged = kin.select(pl.coalesce("cohort", pl.col("cohort").max().over("place"), "usual"))
    names = pl.concat([logged.to_series().unique(), listed.unique()]).unique().sort()
    of_kin, of_listed = (
        each.cast(pl.Enum(names)).to_physical().to_numpy().astype(np.int32)
        for each in (logged.to_series(), listed)
    )
    # Rows of one place stand together in `kin`.
    same_place = np.flatnonzero(np.diff(kin["place"].to_numpy()) == 0)
    links = np.ones(len(same_place)), (of_kin[same_place], of_kin[same_place + 1])
    n_groups, group = csgraph.connected_components(coo_array(links, (len(names),) * 2), False)
    rows = np.bincount(group[of_kin], kin["n_events"].to_numpy(), n_groups)
    rows = rows + np.bincount(group[of_listed], minlength=n_groups)
    even_size = rows.sum() / np.ceil(rows.sum() / ROWS_PER_BATCH)
    batch = ((np.cumsum(rows) - rows) // even_size).astype(np.int32)[group]
    return batch[of_kin], batch[of_listed]
