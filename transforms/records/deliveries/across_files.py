"""Several files of one kind: a record that stands in two of them counts once."""

from collections.abc import Mapping
from dataclasses import dataclass

import polars as pl

from transforms.frames.labels import respellings
from transforms.frames.notes import counted
from transforms.frames.origin import ORIGIN
from transforms.records.kinds import KINDS
from transforms.records.kinds.kind import Kind, extra_columns

ARRIVAL = "arrival"
"""A delivery's place among those of its kind: by run, then last date, then name."""
VINTAGE = "vintage"
"""The same place, but shared by the deliveries that differ in name alone."""
IS_SNAPSHOT = "is_snapshot"
"""Whether a life was made of snapshots, of which other deliveries may hold earlier ones."""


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


@dataclass(frozen=True)
class Merged:
    """The records that count, and the origins of those that a newer delivery repeats."""

    records: pl.DataFrame
    repeated: list[pl.DataFrame]
    warnings: list[str]


def merge_overlaps(records: pl.DataFrame, kind: Kind) -> Merged:
    repeats, warnings = [], []
    if records[ARRIVAL].n_unique() > 1:
        repeated = pl.repeat(False, records.height, eager=True)
        has_id = records[kind.identity[0]].is_not_null() if kind.identity else repeated
        if has_id.any():
            repeated = has_id & _is_outranked(records, kind, kind.identity)
            records = _since_first_snapshot(records, kind)
            warnings = _of_other_assets(records.with_columns(repeated=repeated), kind)
        if has_id.any() and kind.dated_by and "log" in kind.identity:
            # An export that has gained a column starts a new log, but its orders are the same.
            same_order = (kind.identity[0], "asset", kind.dated_by)
            if records["log"].n_unique() > 1:
                repeated |= has_id & _is_outranked(records, kind, same_order)
        if kind.dated_by and not has_id.all():
            repeated |= ~has_id & _stands_in_newer_file(records, kind)
        why = pl.lit("repeated in a newer delivery")
        repeats.append(records.filter(repeated).select(*ORIGIN, why=why))
        records = records.filter(~repeated)
    return Merged(records.drop(ARRIVAL, VINTAGE, IS_SNAPSHOT, strict=False), repeats, warnings)


def _since_first_snapshot(records: pl.DataFrame, kind: Kind) -> pl.DataFrame:
    """With a file for each day, the newest file has a part's life and the oldest its entry age."""
    if IS_SNAPSHOT not in records.columns or not records[IS_SNAPSHOT].any():
        return records
    entry = pl.col("entry_age")
    is_one_life = pl.col(IS_SNAPSHOT).all() & (pl.len() == pl.col(ARRIVAL).n_unique())
    first = pl.when(is_one_life.over(kind.identity)).then(entry.min().over(kind.identity))
    return records.with_columns(entry_age=pl.coalesce(first, entry))


def _is_outranked(records: pl.DataFrame, kind: Kind, key: tuple[str, ...]) -> pl.Series:
    """Where nothing but their names tells two files apart, a final row comes after an open one."""
    is_final = pl.lit(0) if kind.is_final is None else kind.is_final.fill_null(False).cast(pl.Int64)
    rank = (pl.col(VINTAGE).cast(pl.Int64) * 2 + is_final) * 2**31 + pl.col(ARRIVAL)
    return records.select(pl.col(ARRIVAL) != rank.max().over(key) % 2**31).to_series()


def _of_other_assets(records: pl.DataFrame, kind: Kind) -> list[str]:
    """One number on two machines may be a correction, or two sites that count alike."""
    if "asset" not in records.columns or "asset" in kind.identity:
        return []
    key = [*kind.identity, "asset"]
    rows = records.select(*key, "source", "source_row", "repeated").drop_nulls("asset")
    winners = rows.filter(~pl.col("repeated"))
    lost = (
        rows.filter("repeated")
        .join(winners, on=key, how="anti", nulls_equal=True)
        .join(winners.unique(kind.identity), on=kind.identity, nulls_equal=True, suffix="_newer")
    )
    if lost.is_empty():
        return []
    name, first = kind.identity[0], lost.sort("source", "source_row").row(0, named=True)
    cure = "each site a [sources] glob" if "log" in kind.identity else f"each a {name}"
    return [
        f"Left out as repeats, though a newer file has their {name} on another asset: "
        f"{counted(lost.height, 'row')}. The first is {first['source']}, row "
        f"{first['source_row']}, against {first['source_newer']}. If they are no corrections, "
        f"give {cure} of its own."
    ]


def _stands_in_newer_file(records: pl.DataFrame, kind: Kind) -> pl.Series:
    """Equal rows within one file all count: the nth of them is matched with the nth elsewhere."""
    cells = [name for name in kind.schema if name != "source_row"]
    cells += ["log", *extra_columns(records)]
    return (
        records.with_row_index("row")
        .select(ARRIVAL, row=pl.col("row").min().over(cells))
        .with_columns(nth=pl.int_range(pl.len()).over("row", ARRIVAL))
        .select(pl.col(ARRIVAL) < pl.col(ARRIVAL).max().over("row", "nth"))
        .to_series()
    )
