"""What differs from the release before."""

from collections.abc import Callable
from datetime import date
from typing import Any

import polars as pl

from warehouse.outputs.report.due import count_due
from warehouse.releases.contents import ReleaseContents
from warehouse.releases.writing import read_table

_NOTABLE_SHARE = 0.05
_MOST_LISTED = 200


def changes(contents: ReleaseContents) -> dict[str, Any]:
    if contents.previous is None:
        return {"state": "first"}
    folder = contents.previous
    try:
        return _compared(contents, lambda name: read_table(folder, name))
    except (OSError, pl.exceptions.PolarsError):
        # A damaged or differently shaped old release must not cost the plant its new one.
        return {"state": "unreadable"}


def _compared(contents: ReleaseContents, earlier: Callable[[str], pl.DataFrame]) -> dict[str, Any]:
    now = contents.tables
    runs, fits, sources = earlier("runs"), earlier("life_fits"), earlier("sources")
    if runs.is_empty():
        return {"state": "unreadable"}
    day = runs.sort("run_id")["as_of"][-1]
    cohorts = _cohorts(
        governing_fits(fits, earlier("life_indicators")),
        governing_fits(now["life_fits"], now["life_indicators"]),
    )
    delivered = now["sources"].join(sources, on=("source", "sha256"), how="anti", nulls_equal=True)
    return {
        "state": "compared",
        "as_of": day,
        "n_delivered": delivered.height,
        "failures": [_failures(fits), _failures(now["life_fits"])],
        "overdue": _overdue(earlier("watchlist"), day),
        "rows_rejected": sources["rows_rejected"].sum(),
        "n_cohorts": cohorts.height,
        "cohorts": cohorts.head(_MOST_LISTED).to_dicts(),
    }


def _overdue(watchlist: pl.DataFrame, day: date) -> int | None:
    """Unknown for a release from before `change_by`, which counted by another rule."""
    return count_due(watchlist, day)["overdue"] if "change_by" in watchlist else None


def _failures(fits: pl.DataFrame) -> int:
    return int(fits.filter(mode="all")["n_failures"].sum())


def governing_fits(fits: pl.DataFrame, indicators: pl.DataFrame) -> pl.DataFrame:
    """Each cohort's B10, and the quality of the law behind it."""
    governing = indicators.filter(mode="all").select("cohort", "b10", of_law="quality")
    return (
        fits.filter(mode="all")
        .join(governing, on="cohort", how="left")
        .select("cohort", "age_unit", "n_failures", "b10", quality=pl.coalesce("of_law", "quality"))
    )


def _cohorts(before: pl.DataFrame, now: pl.DataFrame) -> pl.DataFrame:
    """Those that came, went or changed: the lost first, then those whose life fell the most."""

    def differs(column: str) -> pl.Expr:
        return pl.col(column).ne_missing(pl.col(f"{column}_was"))

    shift = pl.when(~differs("age_unit")).then(pl.col("b10") / pl.col("b10_was") - 1)
    lost = pl.col("quality").is_null() | (pl.col("b10").is_null() & differs("b10"))
    return (
        now.join(before, on="cohort", how="full", coalesce=True, suffix="_was")
        .with_columns(shift=pl.when(shift.is_finite()).then(shift))
        .filter(
            differs("quality")
            | differs("n_failures")
            | differs("age_unit")
            | (pl.col("shift").abs() >= _NOTABLE_SHARE)
        )
        .sort(~lost, pl.col("shift").fill_null(0), "cohort")
    )
