"""What a layout is, and the means by which it changes a table."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import polars as pl

from transforms.records.formats.grid import ROW, exact
from transforms.records.result import SOURCE_COLUMN, Assumption
from transforms.records.tables.headers import HeaderMatcher
from transforms.records.tables.table import Origin, TextTable


@dataclass(frozen=True)
class Layout:
    """`reshape` gives None unless the layout is plain, or is named and has what it `needs`.

    `condense` works on the typed records, where several rows make one.
    """

    name: str
    kinds: tuple[str, ...]
    needs: str
    reshape: Callable[[TextTable, HeaderMatcher], TextTable | None]
    condense: (
        Callable[[pl.DataFrame, TextTable, HeaderMatcher], tuple[pl.DataFrame, TextTable]] | None
    ) = None


class Cells(NamedTuple):
    """A column's text, and the values that are known to be numbers."""

    text: pl.Series
    numbers: pl.Series

    @classmethod
    def under(cls, table: TextTable, header: str) -> "Cells":
        text, numbers = table.text(header), table.numbers(header)
        return cls(text, text.clear(len(text)).cast(pl.Float64) if numbers is None else numbers)

    @classmethod
    def of(cls, table: TextTable, value: pl.Series | str | float | None) -> "Cells":
        """A value for each row of the table, or one for all."""
        if not isinstance(value, pl.Series):
            value = pl.Series([value]).new_from_index(0, table.cells.height)
        is_numeric = value.dtype.is_numeric()
        numbers = (value if is_numeric else value.clear(len(value))).cast(pl.Float64)
        text = value.cast(pl.String)
        return cls(text.str.strip_suffix(".0") if is_numeric else text, numbers)

    def where(self, is_own: pl.Series, other: "Cells") -> "Cells":
        is_own = is_own.fill_null(False)
        return Cells(
            *(own.zip_with(is_own, theirs) for own, theirs in zip(self, other, strict=True))
        )


class Piece(NamedTuple):
    """The records that one column gives, in the rows where it `has_record`."""

    header: str
    has_record: pl.Series
    fields: Mapping[str, Cells]


def with_layout(table: TextTable, layout: str, text: str) -> TextTable:
    """The table, with the assumption that it has this layout."""
    return replace(table.assuming(Assumption("layout", text)), layout=layout)


def with_fields(
    table: TextTable,
    fields: Mapping[str, Cells],
    instead_of: Collection[str] = (),
    units: Mapping[str, str | None] | None = None,
    headers: Mapping[str, str] | None = None,
) -> TextTable:
    """Gives each field a column of its own, in place of the columns that it was made of.

    It is headed by the field's name, unless `headers` says which column of the file it is.
    """
    places = {header: at for header, at in table.places.items() if header not in instead_of}
    cells, origins, made = table.cells, dict(table.origins), set(table.made)
    for name, (text, numbers) in fields.items():
        header, place = (headers or {}).get(name, name), f"made {name}"
        while places.get(header, place) != place:
            header += "'"
        places[header], origins[name] = place, Origin((header,), (units or {}).get(name))
        cells = cells.with_columns(text.alias(place), numbers.alias(exact(place)))
        made |= {header} if name not in (headers or {}) else set()
    written = {header: table.written.get(header, header) for header in places}
    return replace(
        table, places=places, written=written, cells=cells, origins=origins, made=frozenset(made)
    )


def with_cells(table: TextTable, header: str, cells: Cells) -> TextTable:
    place = table.places[header]
    changed = table.cells.with_columns(cells.text.alias(place), cells.numbers.alias(exact(place)))
    return replace(table, cells=changed)


def with_origins(table: TextTable, **origins: Origin) -> TextTable:
    return replace(table, origins={**table.origins, **origins})


def stacked(
    table: TextTable,
    pieces: Sequence[Piece],
    instead_of: Collection[str],
    units: Mapping[str, str | None] | None = None,
) -> TextTable:
    """A row for each record of each piece. It has the other cells of the row that it came from."""
    names = [*dict.fromkeys(name for piece in pieces for name in piece.fields)]
    spent = [column for h in instead_of for column in (table.places[h], exact(table.places[h]))]
    rest, empty = replace(table, cells=table.cells.drop(spent, strict=False)), Cells.of(table, None)
    read_from = {
        name: {each.fields.get(name, empty).text.name for each in pieces} for name in names
    }
    headers = {
        name: min(own) for name, own in read_from.items() if len(own) == 1 and own <= {*instead_of}
    }
    tables = [
        with_fields(
            rest,
            {name: piece.fields.get(name, empty) for name in names},
            instead_of,
            units,
            headers,
        )
        for piece in pieces
    ]
    cells = pl.concat(
        each.cells.with_columns(pl.lit(piece.header).alias(SOURCE_COLUMN)).filter(piece.has_record)
        for each, piece in zip(tables, pieces, strict=True)
    )
    return replace(tables[0], cells=cells.sort(ROW, maintain_order=True))


def rejecting(table: TextTable, is_bad: pl.Series, header: str, reason: str) -> TextTable:
    """The table without these rows."""
    is_bad = is_bad.fill_null(False)
    if not is_bad.any():
        return table
    rejected = table.as_rejected(is_bad, header, reason)
    cells = table.cells.filter(~is_bad)
    return replace(table, cells=cells, rejected=pl.concat([table.rejected, rejected]))
