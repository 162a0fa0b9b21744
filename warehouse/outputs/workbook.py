"""resurs.xlsx: the watchlist and the summary tables, for those who work in Excel."""

import io
from pathlib import Path

import polars as pl
from polars.datatypes import DataTypeClass
from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from warehouse.catalogue import TABLES
from warehouse.outputs.sheet_rows import write_with_rows
from warehouse.releases.contents import ReleaseContents

MOST_ROWS = 5_000

_FIRST = ("watchlist", "spares_forecast", "replacement_policy", "life_indicators", "life_fits")
_DETAIL = {
    "lifetimes",
    "life_curves",
    "remaining_life",
    "load_cycles",
    "load_transitions",
    "repair_curves",
    "indicator_history",
}
_NUMBER_FORMATS: dict[DataTypeClass, str] = {
    pl.Date: "yyyy-mm-dd",
    pl.Datetime: "yyyy-mm-dd hh:mm",
    pl.String: "@",
}
_WIDEST = 70


def write_workbook(path: Path, contents: ReleaseContents) -> None:
    names = dict.fromkeys([*_FIRST, *(name for name in TABLES if name not in _DETAIL)])
    shown = [name for name in names if name == "watchlist" or contents.tables[name].height]
    tables = {name: contents.tables[name] for name in shown}
    tables["meanings"] = _meanings(shown, contents)
    frames = [table.head(MOST_ROWS) for table in tables.values()]
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"title": f"resurs: {contents.plant_name}, as of {contents.as_of}"})
        header = book.add_format({"bold": True, "bg_color": "#E8EDF2", "bottom": 1})
        formats = {
            kind: book.add_format({"num_format": code}) for kind, code in _NUMBER_FORMATS.items()
        }
        for (name, table), frame in zip(tables.items(), frames, strict=True):
            sheet = book.add_worksheet(name)
            _lay_out(sheet, frame, header, formats)
            if table.height > MOST_ROWS:
                rest = (
                    f"These are the first {MOST_ROWS:,} of {table.height:,} rows. All are in "
                    f"the table {name} of resurs.duckdb, and in parquet/{name}.parquet."
                )
                sheet.write_string(MOST_ROWS + 1, 0, rest, header)
    write_with_rows(path, content, frames, {kind: each.xf_index for kind, each in formats.items()})


def _meanings(names: list[str], contents: ReleaseContents) -> pl.DataFrame:
    rows: list[tuple[str | None, ...]] = [
        (None, None, None, f"As of {contents.as_of}, run {contents.run_id}. Empty means unknown.")
    ]
    for name in names:
        rows.append((name, None, None, TABLES[name].comment))
        rows += [
            (name, each.name, each.unit or None, each.meaning) for each in TABLES[name].columns
        ]
    schema = dict.fromkeys(("table", "column", "unit", "meaning"), pl.String)
    return pl.DataFrame(rows, schema, orient="row")


def _lay_out(
    sheet: Worksheet, frame: pl.DataFrame, header: Format, formats: dict[DataTypeClass, Format]
) -> None:
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, frame.height, frame.width - 1)
    for index, column in enumerate(frame):
        if column.dtype == pl.String:
            longest = max(map(len, column.drop_nulls()), default=0)
        else:
            longest = 16 if column.dtype == pl.Datetime else 11
        width = min(max(longest, len(column.name) + 3) + 1, _WIDEST)
        sheet.set_column(index, index, width, formats.get(column.dtype.base_type()))
        sheet.write_string(0, index, column.name, header)
