"""Deals the plant's records into batches, so that memory for the work does not grow with it.

A batch holds whole positions and whole cohorts, so its lives are those that the plant as one
batch would give.
"""

from collections.abc import Iterator

import numpy as np
import polars as pl

from transforms.frames.ordering import number_among
from transforms.lifetimes.positions import Placed

ROWS_PER_BATCH = 400_000


def deal(placed: Placed, listed: pl.DataFrame) -> Iterator[tuple[pl.DataFrame, pl.DataFrame]]:
    """Events with their places, and records of `lives`. There is always at least one batch."""
    if placed.events.height + listed.height <= ROWS_PER_BATCH:
        yield placed.take(np.ones(placed.kin.height, dtype=bool)), listed
        return
    of_kin, of_listed = _batch_numbers(placed.kin, listed["cohort"])
    for batch in np.union1d(of_kin, of_listed):
        yield placed.take(of_kin == batch), listed.filter(of_listed == batch)


def _batch_numbers(kin: pl.DataFrame, listed: pl.Series) -> tuple[np.ndarray, np.ndarray]:
    """Cohorts that have shared a position stay together."""
    from scipy.sparse import coo_array, csgraph

    cohort = pl.col("cohort")
    if kin["cohort"].has_nulls():
        kin = kin.with_columns(pl.coalesce(cohort, cohort.max().over("place"), "usual"))
    names = pl.concat([kin["cohort"].unique(), listed.unique()]).unique().sort()
    of_kin, of_listed = (
        each.select(number_among(cohort, names).cast(pl.Int32)).to_series().to_numpy()
        for each in (kin, listed.to_frame())
    )
    # Each cohort of a place is linked to any one of them.
    place = kin["place"].to_numpy()
    one_of_place = np.empty(place.max(initial=0) + 1, dtype=np.int32)
    one_of_place[place] = of_kin
    shares = np.flatnonzero(one_of_place[place] != of_kin)
    links = np.ones(len(shares)), (of_kin[shares], one_of_place[place[shares]])
    n_groups, group = csgraph.connected_components(coo_array(links, (len(names),) * 2), False)
    rows = np.bincount(group[of_kin], kin["n_events"].to_numpy(), n_groups)
    rows = rows + np.bincount(group[of_listed], minlength=n_groups)
    even_size = rows.sum() / np.ceil(rows.sum() / ROWS_PER_BATCH)
    batch = ((np.cumsum(rows) - rows) // even_size).astype(np.int32)[group]
    return batch[of_kin], batch[of_listed]
