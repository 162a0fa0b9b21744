"""The rows of a table that sum others up, and so are no records."""

import math
import re
from collections.abc import Sequence

import polars as pl

from transforms.records.formats.grid import ROW, is_figure
from transforms.records.tables.numbers import parse_numbers
from transforms.records.vocabulary.languages import key
from transforms.records.vocabulary.lexicon import LEXICON

_SUMS = LEXICON.pattern("patterns.total")
_TOTAL = rf"(?i)^(?:\*+|{_SUMS}(?: ?[:.=].*| \(.*| {LEXICON.pattern('patterns.total_of')} .*)?)$"


def may_have_gaps(header: Sequence[str], layout: str | None) -> bool:
    """In some layouts a star or an empty cell is an open end, and no sign of a total."""
    if layout is not None:
        return layout != "rows"
    words = {*map(key, LEXICON.words("layouts.start", "layouts.survivor_ages"))}
    names = (
        key(each) for cell in header for each in (cell, re.sub(r"[\s_(\[,][^\s_]*$", "", cell))
    )
    return any(name in words for name in names)


def find_totals(cells: pl.DataFrame, names: list[str], has_gaps: bool) -> pl.Series:
    """Rows of numbers beside a word for a total, and a last row that sums the rest."""
    is_word = pl.col(names).str.contains(_TOTAL)
    is_number = pl.col(names).str.contains(r"^[-+]?[0-9][0-9.,'\s]*(?:\p{L}{1,5}\.?)?$|^[-–—]$")
    is_date = pl.col(names).str.contains(r"^[0-9]{1,2}\.[0-9]{1,2}\.[0-9]{2}")
    found = cells.filter(pl.any_horizontal(is_word)).filter(
        pl.all_horizontal((is_word | (is_number & ~is_date)).fill_null(True))
    )
    totals = found.filter(~_is_starred_record(cells, found, names, has_gaps))[ROW]
    rest = cells.filter(~pl.col(ROW).is_in(totals.implode())) if len(totals) else cells
    is_summed = _ends_in_sum(rest.select(names), has_gaps)
    return pl.concat([totals, rest[ROW].tail(1)]) if is_summed else totals


def _is_starred_record(
    cells: pl.DataFrame, found: pl.DataFrame, names: list[str], has_gaps: bool
) -> pl.Expr:
    """SAP stars a total, and leaves its names out. Minitab's star is a missing number."""
    is_star = pl.col(names).str.contains(r"^\*+$").fill_null(False)
    if not found.select(pl.any_horizontal(is_star).any()).item():
        return pl.lit(False)
    others = cells.filter(~pl.col(ROW).is_in(found[ROW].implode())).head(1000)
    is_worded = pl.col(names).str.contains(r"^[^0-9*]|[0-9][-./][0-9]+[-./]").mean() > 0.5
    worded = [each.name for each in others.select(is_worded) if each.any()]
    filled = [each for each in (worded if has_gaps else names) if not others[each].has_nulls()]
    is_whole = pl.all_horizontal(True, *(pl.col(each).is_not_null() for each in filled))
    among_words = pl.any_horizontal(False, *(pl.col(each).str.starts_with("*") for each in worded))
    is_minitab = pl.any_horizontal(is_star) & is_whole
    return is_minitab & ~among_words.fill_null(False)


def _ends_in_sum(cells: pl.DataFrame, has_gaps: bool) -> bool:
    if cells.height < 3:
        return False
    last, above = cells.row(-1), cells.head(-1)
    words = [cell for cell in last if cell and not is_figure(cell)]
    has_gap = any(
        cell is None and not column.has_nulls() for cell, column in zip(last, above, strict=True)
    )
    is_named = any(re.search(rf"(?i)\b(?:{_SUMS})\b", word) for word in words)
    if not (is_named or (has_gap and not has_gaps and not words and cells.height > 3)):
        return False
    columns = (column for cell, column in zip(last, cells, strict=True) if cell and is_figure(cell))
    readings = (parse_numbers(column, mark) for column in columns for mark in ".,")
    return any(
        each[-1] and each.count() > 2 and math.isclose(each[-1], each.head(-1).sum(), rel_tol=1e-6)
        for each in readings
    )
