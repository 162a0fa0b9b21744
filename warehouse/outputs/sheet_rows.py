"""Puts frames' rows below the headers of a finished workbook.

XlsxWriter takes the cells one by one in Python, which for a large plant takes a sixth of the run.
Here Polars writes a column's XML at once.
"""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import BinaryIO
from zipfile import ZIP_DEFLATED, ZipFile

import polars as pl
from polars.datatypes import DataTypeClass
from xlsxwriter.utility import xl_col_to_name

_MOST_CHARACTERS = 32_767
_DAY_OF_1970 = 25_569
_FIRST_SOUND_DAY = date(1900, 3, 1)  # Excel has no earlier year, and takes 1900 for a leap year.
_UNWRITABLE = (*range(9), *range(11, 32), 0xFFFE, 0xFFFF)
_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"} | {chr(n): f"_x{n:04X}_" for n in _UNWRITABLE}

Styles = Mapping[DataTypeClass, int]
"""The number of the cell format for text, dates and times."""


def write_with_rows(
    path: Path, book: BinaryIO, frames: Sequence[pl.DataFrame], styles: Styles
) -> None:
    """Copies the book. Its sheets have a header in row 1, and leave room for their frames."""
    sheets = {f"xl/worksheets/sheet{n}.xml": frame for n, frame in enumerate(frames, 1)}
    with ZipFile(book) as source, ZipFile(path, "w", ZIP_DEFLATED, compresslevel=2) as target:
        for name in source.namelist():
            content = source.read(name)
            if name in sheets:
                content = _filled(content.decode(), sheets[name], styles).encode()
            target.writestr(name, content)


def _filled(sheet: str, frame: pl.DataFrame, styles: Styles) -> str:
    cells = (
        pl.concat_str(pl.lit(f'<c r="{xl_col_to_name(index)}'), "_row", _cell(column, styles))
        for index, column in enumerate(frame)
    )
    row = pl.concat_str(
        pl.format('<row r="{}">', "_row"), *cells, pl.lit("</row>"), ignore_nulls=True
    )
    numbered = frame.with_columns(_row=pl.row_index().add(2).cast(pl.String))
    rows: str = numbered.select(row.str.join("")).item()
    last_row = frame.height + sheet.count("</row>")
    extent = f'<dimension ref="A1:{xl_col_to_name(frame.width - 1)}{last_row}"/>'
    return re.sub("<dimension [^>]*>", extent, sheet).replace("</row>", f"</row>{rows}", 1)


def _cell(column: pl.Series, styles: Styles) -> pl.Expr:
    """What follows a cell's address; null for an empty cell."""
    value = pl.col(column.name)
    if column.dtype == pl.String:
        return _text(value, styles)
    if column.dtype == pl.Boolean:
        return pl.format('" t="b"><v>{}</v></c>', value.cast(pl.UInt8))
    if not column.dtype.is_temporal():
        return pl.format('"><v>{}</v></c>', value)
    serial = value.dt.epoch("ms") / 86_400_000 + _DAY_OF_1970
    return (
        pl.when(value.dt.date() < _FIRST_SOUND_DAY)
        .then(_text(value.cast(pl.String), styles))
        .otherwise(pl.format(f'" s="{styles[column.dtype.base_type()]}"><v>{{}}</v></c>', serial))
    )


def _text(value: pl.Expr, styles: Styles) -> pl.Expr:
    """A string cell, which Excel never evaluates. Text that looks like an escape is escaped."""
    plain = value.str.head(_MOST_CHARACTERS).str.replace_all("_(x[0-9a-fA-F]{4})", "_x005F_${1}")
    opening = f'" s="{styles[pl.String]}" t="inlineStr"><is><t xml:space="preserve">'
    return pl.format(opening + "{}</t></is></c>", plain.str.replace_many(_ESCAPES))
