"""Rows that give one name more than once."""

import polars as pl

from transforms.frames.labels import folded
from transforms.frames.origin import ORIGIN
from transforms.night import Findings, rejections
from transforms.records.kinds.kind import Kind


def without_copies(
    records: pl.DataFrame, kind: Kind, where: pl.Expr | bool = True
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The records less those that only repeat an earlier one, and those repeats as ignored rows."""
    content = pl.struct(
        folded(pl.col(each.name)) if each.type == "label" else each.name for each in kind.fields
    )
    marked = records.sort(ORIGIN).with_columns(is_copy=~content.is_first_distinct() & where)
    copies = marked.filter("is_copy").select(*ORIGIN, why=pl.lit("repeating an earlier one"))
    return marked.filter(~pl.col("is_copy")).drop("is_copy"), copies


def one_per_name(records: pl.DataFrame, kind: Kind) -> tuple[pl.DataFrame, Findings]:
    """One record for each name. Where rows of one name differ, none is believed."""
    name = " and ".join(kind.identity)
    distinct, copies = without_copies(records, kind)
    clashes = pl.struct(folded(pl.col(each)) for each in kind.identity).is_duplicated()
    reason = (
        f"Another row gives this {name} other values, and nothing says which are right. "
        "Keep one row, or give each a name of its own."
    )
    rejected = rejections(distinct.filter(clashes), kind.identity[0], reason)
    return distinct.filter(~clashes), Findings(rejected=[rejected], ignored=[copies])
