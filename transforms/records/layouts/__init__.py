"""The one stage between a table of text and its typed records, where the table may be reshaped."""

import polars as pl

from transforms.records.layouts import columns, counts_by_age, intervals, shipments, snapshots
from transforms.records.layouts.marked_ages import read_marks
from transforms.records.layouts.split_dates import join_dates
from transforms.records.layouts.undated_events import find_ages_of_events
from transforms.records.refusals import Unreadable, listed, shown
from transforms.records.tables.headers import HeaderMatcher
from transforms.records.tables.table import TextTable

LAYOUTS = (
    shipments.LAYOUT,
    counts_by_age.LAYOUT,
    intervals.LAYOUT,
    columns.LAYOUT,
    snapshots.LAYOUT,
)
"""In the order in which they are tried. A table that has none of them has the layout "rows"."""


def reshape(table: TextTable, matcher: HeaderMatcher) -> TextTable:
    """The table with one record in each row."""
    kind, named = matcher.kind.name, matcher.settings.layout
    possible = [each for each in LAYOUTS if kind in each.kinds]
    if named not in (None, *(names := ["rows", *(each.name for each in possible)])):
        raise Unreadable(
            f"`layout` in resurs.toml is {shown(named or '')}, which is no layout of {kind}. "
            f"Write one of {listed(names)}."
        )
    table = join_dates(table, matcher)
    for layout in possible:
        if named in (None, layout.name) and (reshaped := layout.reshape(table, matcher)):
            table = reshaped
            break
    else:
        for layout in possible:
            if named == layout.name:
                raise Unreadable(
                    f"`layout` in resurs.toml is {shown(named)}, which needs {layout.needs}. "
                    f"Its columns are {listed(table.headers)}."
                )
    if kind == "lives":
        return read_marks(table, matcher)
    return find_ages_of_events(table, matcher) if kind == "events" else table


def condense(
    records: pl.DataFrame, table: TextTable, matcher: HeaderMatcher
) -> tuple[pl.DataFrame, TextTable]:
    """Makes one record of several rows, for the layouts that must have their values to do so."""
    for layout in LAYOUTS:
        is_possible = matcher.kind.name in layout.kinds and table.layout == "rows"
        if layout.condense and is_possible and matcher.settings.layout in (None, layout.name):
            return layout.condense(records, table, matcher)
    return records, table
