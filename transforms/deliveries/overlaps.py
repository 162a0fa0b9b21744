"""Several files of one kind: a record that stands in two of them counts once."""

from collections.abc import Mapping

import polars as pl

from transforms.kinds import KINDS
from transforms.kinds.kind import EXTRA, Kind
from transforms.labels import respellings
from transforms.night import ORIGIN

ARRIVAL = "arrival"
"""A delivery's place among those of its kind: by run, then last date, then name."""


def unify_labels(records: Mapping[str, pl.DataFrame]) -> dict[str, pl.DataFrame]:
    """One spelling for each cohort, mode and the like, across all kinds."""
    homes: dict[str, list[str]] = {}
    for name, frame in records.items():
        for field in KINDS[name].fields:
            if field.type == "label" and not frame.is_empty():
                homes.setdefault(field.name, []).append(name)
    unified = dict(records)
    for column, kinds in homes.items():
        if usual := respellings(pl.concat([records[name][column] for name in kinds])):
            for name in kinds:
                unified[name] = unified[name].with_columns(pl.col(column).replace(usual))
    return unified


def merge_overlaps(records: pl.DataFrame, kind: Kind) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The records that count, and the origins of those that a newer delivery repeats."""
    repeated = pl.repeat(False, records.height, eager=True)
    if records[ARRIVAL].n_unique() > 1:
        has_id = records[kind.identity[0]].is_not_null() if kind.identity else repeated
        if has_id.any():
            is_older = pl.col(ARRIVAL) < pl.col(ARRIVAL).max().over(kind.identity)
            repeated = has_id & records.select(is_older).to_series()
        if kind.dated_by and not has_id.all():
            repeated |= ~has_id & _stands_in_newer_file(records, kind)
    why = pl.lit("repeated in a newer delivery")
    return records.filter(~repeated).drop(ARRIVAL), records.filter(repeated).select(
        *ORIGIN, why=why
    )


def _stands_in_newer_file(records: pl.DataFrame, kind: Kind) -> pl.Series:
    """Equal rows within one file all count: the nth of them is matched with the nth elsewhere."""
    cells = [name for name in kind.schema if name != "source_row"]
    cells += ["log", *(name for name in records.columns if name.startswith(EXTRA))]
    return (
        records.with_row_index("row")
        .select(ARRIVAL, row=pl.col("row").min().over(cells))
        .with_columns(nth=pl.int_range(pl.len()).over("row", ARRIVAL))
        .select(pl.col(ARRIVAL) < pl.col(ARRIVAL).max().over("row", "nth"))
        .to_series()
    )
