"""The one stage between a table of text and its typed records, where the table may be reshaped."""

from collections.abc import Callable

from transforms.records.tables.headers import HeaderMatcher
from transforms.records.tables.table import Table

Layout = Callable[[Table, HeaderMatcher], Table | None]
"""The table with one record in each row, or None if it does not have this layout."""

LAYOUTS: dict[str, Layout] = {}


def reshape(table: Table, matcher: HeaderMatcher) -> Table:
    """By the first layout that the table has. Most tables have one record in a row already."""
    reshaped = (layout(table, matcher) for layout in LAYOUTS.values())
    return next(filter(None, reshaped), table)
