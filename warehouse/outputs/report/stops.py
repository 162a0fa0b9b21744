"""The work lists that the page holds."""

import polars as pl

from warehouse.outputs.work_list import work_lists
from warehouse.releases.contents import ReleaseContents

_MOST_DAYS, _MOST_ROWS = 8, 5_000


def stop_listings(contents: ReleaseContents) -> dict[str, pl.DataFrame]:
    """The very next stop, and the first ones after it that have work."""
    lists = work_lists(contents)
    days = lists.days.filter((pl.row_index() == 0) | (pl.col("n_rows") > 0)).head(_MOST_DAYS)
    parts, store = (
        frame.join(days, on="stop_on", how="semi", maintain_order="left").head(_MOST_ROWS)
        for frame in (lists.parts, lists.store)
    )
    totals = lists.store.group_by("stop_on").agg(pl.col("lacking").sum(), n_cohorts=pl.len())
    days = days.join(totals, on="stop_on", how="left", maintain_order="left")
    return {"stop_days": days, "stop_parts": parts, "stop_store": store}
