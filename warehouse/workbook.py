"""resurs.xlsx: the watchlist and the summary tables, for those who work in Excel."""

import io
from datetime import date
from pathlib import Path

import polars as pl
from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from warehouse.briefing import Briefing
from warehouse.catalogue import TABLES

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
_NUMBER_FORMATS = {"DATE": "yyyy-mm-dd", "TIMESTAMP": "yyyy-mm-dd hh:mm", "VARCHAR": "@"}
_WIDEST = 70
_EXCEL_BEGINS = 1900


def write_workbook(path: Path, briefing: Briefing) -> None:
    names = dict.fromkeys([*_FIRST, *(name for name in TABLES if name not in _DETAIL)])
    shown = [name for name in names if name == "watchlist" or briefing.tables[name].height]
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"title": f"resurs: {briefing.plant_name}, as of {briefing.as_of}"})
        styles = {
            kind: book.add_format({"num_format": code}) for kind, code in _NUMBER_FORMATS.items()
        }
        styles["header"] = book.add_format({"bold": True, "bg_color": "#E8EDF2", "bottom": 1})
        for name in shown:
            frame, sheet = briefing.tables[name], book.add_worksheet(name)
            _fill(
                sheet, frame.head(MOST_ROWS), [each.type for each in TABLES[name].columns], styles
            )
            if frame.height > MOST_ROWS:
                rest = (
                    f"These are the first {MOST_ROWS:,} of {frame.height:,} rows. All are in "
                    f"the table {name} of resurs.duckdb, and in parquet/{name}.parquet."
                )
                sheet.write_string(MOST_ROWS + 1, 0, rest, styles["header"])
        _fill(book.add_worksheet("meanings"), _meanings(shown, briefing), ["VARCHAR"] * 4, styles)
    path.write_bytes(content.getbuffer())


def _meanings(names: list[str], briefing: Briefing) -> pl.DataFrame:
    rows: list[tuple[str | None, ...]] = [
        (None, None, None, f"As of {briefing.as_of}, run {briefing.run_id}. Empty means unknown.")
    ]
    for name in names:
        rows.append((name, None, None, TABLES[name].comment))
        rows += [
            (name, each.name, each.unit or None, each.meaning) for each in TABLES[name].columns
        ]
    schema = dict.fromkeys(("table", "column", "unit", "meaning"), pl.String)
    return pl.DataFrame(rows, schema, orient="row")


def _fill(
    sheet: Worksheet, frame: pl.DataFrame, types: list[str], styles: dict[str, Format]
) -> None:
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, frame.height, frame.width - 1)
    for index, (column, sql_type) in enumerate(zip(frame, types, strict=True)):
        longest = max(map(len, column.drop_nulls()), default=0) if sql_type == "VARCHAR" else 11
        width = max(longest, len(column.name) + 3, 16 if sql_type == "TIMESTAMP" else 0)
        sheet.set_column(index, index, min(width + 1, _WIDEST))
        sheet.write_string(0, index, column.name, styles["header"])
        style = styles.get(sql_type)
        for row, value in enumerate(column, 1):
            if isinstance(value, str):
                _write_text(sheet, row, index, value, styles["VARCHAR"])
            elif isinstance(value, date) and value.year < _EXCEL_BEGINS:
                sheet.write_string(row, index, value.isoformat())
            elif value is not None:
                sheet.write(row, index, value, style)


def _write_text(sheet: Worksheet, row: int, column: int, text: str, style: Format) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter takes such a string for XML of its own. In pieces, it is escaped.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)
