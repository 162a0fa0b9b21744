"""A date that stands in three columns: the year, the month and the day."""

from dataclasses import replace

import polars as pl

from transforms.records.layouts.layout import Cells, with_fields
from transforms.records.layouts.signs import column_of, headed
from transforms.records.refusals import shown
from transforms.records.tables.dates import holds_clocks
from transforms.records.tables.headers import HeaderMatcher, as_list
from transforms.records.tables.table import TextTable
from transforms.records.vocabulary.languages import key

_PARTS = ("year", "month", "day", "hour", "minute")


def join_dates(table: TextTable, matcher: HeaderMatcher) -> TextTable:
    for field in matcher.kind.fields:
        if field.type not in ("date", "datetime"):
            continue
        if field.name in matcher.settings.columns:
            names = as_list(matcher.settings.columns[field.name])
            headers = [table.require(each, "columns") for each in names] if len(names) > 2 else []
            parts, clocks = _in_order(table, headers[:3], matcher), headers[3:]
        elif field.name == matcher.kind.dated_by and not _has_time(table, matcher, field.name):
            found = [headed(table, matcher, f"layouts.{part}")[:1] for part in _PARTS]
            parts = [each[0] for each in found[:3]] if all(found[:3]) else []
            clocks = headed(table, matcher, "dates.time_header") or [*found[3], *found[4]]
        else:
            continue
        if parts:
            table = _joined(table, field.name, parts, clocks)
    return table


def _has_time(table: TextTable, matcher: HeaderMatcher, field: str) -> bool:
    """Whether the records have a date or an age of their own."""
    dates = column_of(table, matcher, field)
    has_age = matcher.kind.one_of and column_of(table, matcher, "age")
    return bool(has_age or (dates and not holds_clocks(table.text(dates.headers[0]))))


def _in_order(table: TextTable, headers: list[str], matcher: HeaderMatcher) -> list[str]:
    """As year, month and day. They are not three whole dates, of which the first filled counts."""
    samples = [table.text(each).drop_nulls().head(1000) for each in headers]
    is_part = [
        2 * each.str.contains(r"^[^-/:]{1,4}(?:[.,]0)?$|^\p{L}+\.?$").sum() > len(each)
        for each in samples
    ]
    if not (headers and all(is_part)):
        return []
    words = [{*map(key, matcher.lexicon.words(f"layouts.{part}"))} for part in _PARTS[:3]]
    named = [header for each in words for header in headers if key(header) in each]
    if len(named) == 3:
        return named
    return headers[::-1] if samples[2].str.contains("^[0-9]{4}").all() else headers


def _joined(table: TextTable, field: str, parts: list[str], clocks: list[str]) -> TextTable:
    def bare(header: str) -> pl.Expr:
        return pl.lit(table.text(header)).str.replace(r"^([0-9]+)(?:[.,]0+| ?\p{L}\.?)$", "${1}")

    year, month, day = map(bare, parts)
    year = year.str.replace("^[0-4][0-9]$", "20${0}").str.replace("^[5-9][0-9]$", "19${0}")
    stamp = pl.concat_str(year, month, day, separator="-", ignore_nulls=True)
    if clocks:
        minute = bare(clocks[1]).str.zfill(2) if clocks[1:] else pl.lit("00")
        is_whole = holds_clocks(table.text(clocks[0])) and not clocks[1:]
        time = (
            pl.lit(table.text(clocks[0]))
            if is_whole
            else pl.concat_str(bare(clocks[0]), minute, separator=":")
        )
        stamp = pl.concat_str(stamp, time, separator=" ", ignore_nulls=True)
    used = [*parts, *clocks[:2]]
    cells = Cells.of(table, pl.select(stamp.replace("", None)).to_series())
    table = with_fields(table, {field: cells}, used)
    text = f"The date is made of {', '.join(map(shown, used))}."
    return replace(table, decisions=(*table.decisions, text))
