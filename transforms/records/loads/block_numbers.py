"""The numbers in a load record's blocks, under one decimal mark for each column."""

import polars as pl

from transforms.records.tables.numbers import decide_decimal, parse_numbers
from transforms.records.tables.table import TextTable
from transforms.records.vocabulary.lexicon import LEXICON

_GAPS = LEXICON.words("cells.no_load")
_LARGEST = 1e30
"""Loggers mark an overload with values such as 9.9e37."""


class NumberReader:
    """A column's mark is settled by the first block that needs one, and holds from there on."""

    def __init__(self, decimal: str | None) -> None:
        self._declared = decimal
        self.marks: dict[str, str | None] = {}

    def read(self, table: TextTable, header: str) -> tuple[pl.Series, pl.Series]:
        """The values, null where there is none, and which of those cells are not mere gaps."""
        cells = table.text(header)
        if cells.dtype.is_numeric():
            values = cells.cast(pl.Float64).fill_nan(None)
            is_filled = values.is_not_null()
        elif cells.dtype == pl.String:
            values = self._parse(table, header)
            is_filled = cells.is_not_null()
            if values.null_count() > cells.null_count():
                is_filled &= ~cells.is_in(_GAPS).fill_null(False)
        else:
            values = pl.repeat(None, len(cells), dtype=pl.Float64, eager=True)
            is_filled = cells.is_not_null()
        values = values.set((values.abs() > _LARGEST).fill_null(False), None)
        return values, is_filled & values.is_null()

    def _parse(self, table: TextTable, header: str) -> pl.Series:
        cells = _typed_as_text(table, header)
        mark = self._declared or self.marks.get(header)
        if mark is None and cells.str.contains("[.,]").any():
            others = (_typed_as_text(table, each) for each in table.headers if each != header)
            mark = decide_decimal(cells, others, table.separator)
        self.marks[header] = mark
        values = parse_numbers(cells, mark)
        if values.null_count() > cells.null_count():
            values = parse_numbers(cells.str.replace("^[−–]", "-"), mark)
        if mark and not self._declared:
            # Among decimal points, 1,250 is more likely a slip than a spike of a thousand.
            other = "," if mark == "." else "."
            if cells.str.contains(other, literal=True).any():
                is_odd = cells.str.contains(rf"^[^.,]*[{other}][^.,]*$")
                values = values.set(is_odd.fill_null(False), None)
        return table.preferring_exact(header, values)


def _typed_as_text(table: TextTable, header: str) -> pl.Series:
    """A column of Parquet that has a type of its own holds no text."""
    if table.text(header).dtype != pl.String:
        return pl.Series(header, dtype=pl.String)
    return table.typed_as_text(header)
